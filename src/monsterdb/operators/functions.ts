// The expression operators that are functions of their evaluated arguments.
import { isNumber, LosslessNumber } from "lossless-json";
import { Problem } from "../../problem.ts";
import { MAX_DOCUMENT_SIZE } from "../limits.ts";
import { invalid, pick } from "../mistakes.ts";
import { accumulate, ACCUMULATORS } from "./accumulators.ts";
import { DATE_FUNCTIONS, dateFor, readDate, taggedDate } from "./dates.ts";
import { LIST_FUNCTIONS } from "./list-functions.ts";
import { MINGO_FUNCTIONS } from "./mingo.ts";
import {
  calculate,
  compare,
  documentFor,
  equal,
  isDocument,
  isList,
  isNil,
  isNumeric,
  kindOf,
  listFor,
  numberFor,
  type Numeric,
  shown,
  textFor,
  toDouble,
} from "./values.ts";

export type Signature = [fewest: number, most: number, apply: (given: unknown[]) => unknown];

export const isTruthy = (value: unknown): boolean => !isNil(value) && value !== false && value !== 0;

/** Text holds a part, and a list holds an item. */
export const contains = (whole: unknown, part: unknown): boolean =>
  isList(whole)
    ? whole.some((item) => equal(item, part))
    : typeof whole === "string" && typeof part === "string" && whole.includes(part);

export function typeNameOf(value: unknown): string {
  if (isDocument(value) && "$binary" in value) return "binData";
  if (!isNumeric(value)) return kindOf(value);
  if (!/^-?\d+$/.test(String(value))) return "double";
  return value === (toDouble(value) | 0) ? "int" : "long";
}

/** Beside a computed date or a `{$date}`, text is read as a date. Missing equals null. */
function order(values: unknown[]): number {
  const [a, b] = values.map((value) => taggedDate(value) ?? value);
  const against = (other: unknown, value: unknown) =>
    other instanceof Date && typeof value === "string" ? (readDate(value) ?? value) : (value ?? null);
  return Math.sign(compare(against(b, a), against(a, b)));
}

function toText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (!["string", "number", "bool"].includes(kindOf(value))) throw invalid(`${shown(value)} cannot become text`);
  return String(value);
}

function toNumber(value: unknown): Numeric {
  if (isNumeric(value)) return value;
  if (typeof value === "boolean" || value instanceof Date) return Number(value);
  const text = typeof value === "string" ? value.trim().replace(/^\+?(-?)0*(?=\d)/, "$1") : "";
  if (!isNumber(text) || !Number.isFinite(Number(text))) throw invalid(`${shown(value)} is not a number`);
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? new LosslessNumber(text) : Number(text);
}

function toWhole(value: unknown): Numeric {
  const number = toNumber(value);
  return /^-?\d+$/.test(String(number)) ? number : Math.trunc(toDouble(number));
}

const CONVERSIONS: Record<string, (value: unknown) => unknown> = {
  string: toText,
  bool: isTruthy,
  int: toWhole,
  long: toWhole,
  double: (value) => toDouble(toNumber(value)),
  decimal: toNumber,
  date: (value) => dateFor(value),
};

const converting = (type: string): Signature => [1, 1, ([value]) => (isNil(value) ? null : CONVERSIONS[type]!(value))];

function convert([settings]: unknown[]): unknown {
  const { input, to, onError, onNull = null } = documentFor("$convert", settings);
  const conversion = pick(CONVERSIONS, textFor("$convert", to), "type");
  try {
    return isNil(input) ? onNull : conversion(input);
  } catch (error) {
    if (onError === undefined || !(error instanceof Problem)) throw error;
    return onError;
  }
}

/** Dates count in milliseconds: a date and a number give a date, and two dates their distance. */
function add(name: string, terms: unknown[], signs: (at: number) => number): unknown {
  if (terms.some(isNil)) return null;
  let dates = 0;
  const amounts = terms.map((term, at) => {
    if (isNumeric(term)) return calculate(term, "*", signs(at));
    const date = readDate(term);
    if (!date) throw invalid(`${name} needs numbers or dates, not ${shown(term)}`);
    dates += signs(at);
    return date.getTime() * signs(at);
  });
  const total = amounts.reduce((a, b) => calculate(a, "+", b), 0);
  if (dates !== 0 && dates !== 1) throw invalid(`${name} cannot take ${shown(terms)}`);
  return dates === 1 ? dateFor(total) : total;
}

function multiply(factors: unknown[]): unknown {
  if (factors.some(isNil)) return null;
  for (const factor of factors) numberFor("$multiply", factor);
  return (factors as Numeric[]).reduce((a, b) => calculate(a, "*", b), 1);
}

/** mingo's own would read `$&` in the replacement, and build text of any length. */
const replacing = (name: string, most: number): Signature => [
  1,
  1,
  ([settings]) => {
    const { input, find, replacement } = documentFor(name, settings);
    if ([input, find, replacement].some(isNil)) return null;
    const [text = "", old = "", fresh = ""] = [input, find, replacement].map((value) => textFor(name, value));
    let replaced = 0;
    return text.replaceAll(old, () => {
      if (++replaced > most) return old;
      if (replaced * fresh.length > MAX_DOCUMENT_SIZE) throw invalid(`${name} makes too long a text`);
      return fresh;
    });
  },
];

/** mingo's own splits surrogate pairs, and searches all of `chars` for each character. */
const trimming = (name: string, left: boolean, right: boolean): Signature => [
  1,
  1,
  ([settings]) => {
    const { input, chars } = documentFor(name, settings);
    if (isNil(input)) return null;
    const [letters, unwanted] = [Array.from(textFor(name, input)), new Set(textFor(name, chars ?? "\0"))];
    const stays = (letter: string) => !unwanted.has(letter) && !(isNil(chars) && letter.trim() === "");
    const [from, to] = [letters.findIndex(stays), letters.findLastIndex(stays) + 1];
    return from < 0 ? "" : letters.slice(left ? from : 0, right ? to : undefined).join("");
  },
];

function indexOfCodePoint([text, part, from = 0, to = Infinity]: unknown[]): number | null {
  if (isNil(text)) return null;
  const start = Math.max(0, numberFor("$indexOfCP", from));
  const within = Array.from(textFor("$indexOfCP", text)).slice(start, numberFor("$indexOfCP", to)).join("");
  const at = within.indexOf(textFor("$indexOfCP", part));
  return at < 0 ? -1 : start + Array.from(within.slice(0, at)).length;
}

const upper: Signature = [1, 1, ([value]) => toText(value ?? "").toUpperCase()];
const lower: Signature = [1, 1, ([value]) => toText(value ?? "").toLowerCase()];

const ofOneArgument = (functions: Record<string, (argument: unknown) => unknown>) =>
  Object.entries(functions).map(([name, apply]): [string, Signature] => [
    name,
    [1, Infinity, (given) => apply(given.length === 1 && !isList(given[0]) ? given[0] : given)],
  ]);

/** `{$sum: "$list"}` adds the items, and `{$sum: ["$a", "$b"]}` the arguments. */
const overLists = ["$sum", "$avg", "$min", "$max", "$stdDevPop", "$stdDevSamp", "$mergeObjects"].map(
  (name): [string, Signature] => [
    name,
    [0, Infinity, (given) => accumulate(ACCUMULATORS[name]!, given.length === 1 ? given.flat() : given)],
  ],
);

export const FUNCTIONS: Record<string, Signature> = {
  ...Object.fromEntries([...ofOneArgument(MINGO_FUNCTIONS), ...ofOneArgument(DATE_FUNCTIONS), ...overLists]),
  ...LIST_FUNCTIONS,
  $cmp: [2, 2, order],
  $eq: [2, 2, (pair) => order(pair) === 0],
  $ne: [2, 2, (pair) => order(pair) !== 0],
  $gt: [2, 2, (pair) => order(pair) > 0],
  $gte: [2, 2, (pair) => order(pair) >= 0],
  $lt: [2, 2, (pair) => order(pair) < 0],
  $lte: [2, 2, (pair) => order(pair) <= 0],
  $not: [1, 1, ([value]) => !isTruthy(value)],
  $allElementsTrue: [1, 1, ([list]) => listFor("$allElementsTrue", list).every(isTruthy)],
  $anyElementTrue: [1, 1, ([list]) => listFor("$anyElementTrue", list).some(isTruthy)],
  $add: [0, Infinity, (terms) => add("$add", terms, () => 1)],
  $subtract: [2, 2, (terms) => add("$subtract", terms, (at) => (at === 0 ? 1 : -1))],
  $multiply: [0, Infinity, multiply],
  $rand: [1, 1, () => Math.random()],
  $concat: [
    0,
    Infinity,
    (parts) => (parts.some(isNil) ? null : parts.map((part) => textFor("$concat", part)).join("")),
  ],
  $toUpper: upper,
  $upper: upper,
  $toLower: lower,
  $lower: lower,
  $contains: [2, 2, ([whole, part]) => contains(whole, part)],
  $trim: trimming("$trim", true, true),
  $ltrim: trimming("$ltrim", true, false),
  $rtrim: trimming("$rtrim", false, true),
  $indexOfCP: [2, 4, indexOfCodePoint],
  $replaceOne: replacing("$replaceOne", 1),
  $replaceAll: replacing("$replaceAll", Infinity),
  $type: [1, 1, ([value]) => typeNameOf(value)],
  $isNumber: [1, 1, ([value]) => isNumeric(value)],
  $convert: [1, 1, convert],
  $toString: converting("string"),
  $toBool: converting("bool"),
  $toInt: converting("int"),
  $toLong: converting("long"),
  $toDouble: converting("double"),
  $toDecimal: converting("decimal"),
  $toDate: converting("date"),
};
