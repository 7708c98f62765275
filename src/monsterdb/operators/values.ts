import { compareNumber, LosslessNumber } from "lossless-json";
import {
  canonical,
  type Document,
  isDocument,
  isList,
  isNumeric,
  type Numeric,
  toDouble,
} from "../../store/collections/document.ts";
import { MAX_NESTING } from "../limits.ts";
import { invalid } from "../mistakes.ts";
import { Pattern } from "./pattern.ts";

export { setField } from "../../sources/values.ts";
export * from "../../store/collections/document.ts";

export const isNil = (value: unknown): value is null | undefined => value === undefined || value === null;

/** In MongoDB's order. */
const KINDS = ["missing", "null", "number", "string", "object", "array", "bool", "date", "regex"] as const;
export type Kind = (typeof KINDS)[number];

export function kindOf(value: unknown): Kind {
  if (typeof value === "string") return "string";
  if (isNumeric(value)) return "number";
  if (isNil(value)) return value === null ? "null" : "missing";
  if (typeof value === "boolean") return "bool";
  if (isList(value)) return "array";
  if (value instanceof Date) return "date";
  return value instanceof Pattern ? "regex" : "object";
}

/** A value as a message shows it. */
export function shown(value: unknown): string {
  const text = value === undefined ? "nothing" : value instanceof Pattern ? `/${value.source}/` : canonical(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

export function compare(a: unknown, b: unknown): number {
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return KINDS.indexOf(kind) - KINDS.indexOf(kindOf(b));
  if (a instanceof LosslessNumber || b instanceof LosslessNumber) return compareNumber(String(a), String(b));
  if (isList(a) && isList(b)) {
    for (let at = 0; at < Math.min(a.length, b.length); at++) {
      const order = compare(a[at], b[at]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  if (isDocument(a) && isDocument(b)) return compare(sortedFields(a), sortedFields(b));
  return (a as string) < (b as string) ? -1 : (a as string) > (b as string) ? 1 : 0;
}

const sortedFields = (document: Document) => Object.entries(document).sort(([a], [b]) => (a < b ? -1 : 1));

export const equal = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === "object" && typeof b === "object" && compare(a, b) === 0) || (isNil(a) && isNil(b));

/** Roughly the bytes that a value takes. */
export function sizeOf(value: unknown, depth = 0): number {
  if (typeof value === "string") return 8 + value.length;
  if (typeof value !== "object" || value === null) return 8;
  if (value instanceof LosslessNumber) return 8 + value.value.length;
  if (depth > MAX_NESTING) throw invalid(`a value is nested more than ${MAX_NESTING} levels deep`);
  let size = 16;
  if (isList(value)) for (const item of value) size += sizeOf(item, depth + 1);
  else if (isDocument(value)) for (const key of Object.keys(value)) size += key.length + sizeOf(value[key], depth + 1);
  return size;
}

export function omit(document: Document, ...keys: string[]): Document {
  return Object.fromEntries(Object.entries(document).filter(([key]) => !keys.includes(key)));
}

const isWhole = (value: Numeric): boolean => /^-?\d+$/.test(String(value));

/** A sum or a product. Whole numbers stay exact past the reach of a double. */
export function calculate(a: Numeric, sign: "+" | "*", b: Numeric): Numeric {
  const result = sign === "+" ? toDouble(a) + toDouble(b) : toDouble(a) * toDouble(b);
  if (!Number.isFinite(result)) throw invalid(`${shown(a)} ${sign} ${shown(b)} is too large for a number`);
  const isExact = typeof a === "number" && typeof b === "number" && Math.abs(result) <= Number.MAX_SAFE_INTEGER;
  if (isExact || !isWhole(a) || !isWhole(b)) return result;
  const [x, y] = [BigInt(String(a)), BigInt(String(b))];
  const exact = sign === "+" ? x + y : x * y;
  return Number.isSafeInteger(Number(exact)) ? Number(exact) : new LosslessNumber(String(exact));
}

const DATA_TAGS = new Set(["$binary", "$ref", "$id", "$db", "$date", "$oid"]);

/** Whether a document is `{$operator: …}`, which `{$ref, $id}` and `{$binary}` are not. */
export const isOperation = (value: unknown): value is Document =>
  isDocument(value) && Object.keys(value).some((key) => key.startsWith("$") && !DATA_TAGS.has(key));

export function listFor(operator: string, value: unknown): unknown[] {
  if (!isList(value)) throw invalid(`${operator} needs a list, not ${shown(value)}`);
  return value;
}

export function documentFor(operator: string, value: unknown): Document {
  if (!isDocument(value)) throw invalid(`${operator} needs a document, not ${shown(value)}`);
  return value;
}

export function numberFor(operator: string, value: unknown): number {
  if (!isNumeric(value)) throw invalid(`${operator} needs a number, not ${shown(value)}`);
  return toDouble(value);
}

export function integerFor(operator: string, value: unknown): number {
  if (!Number.isInteger(value)) throw invalid(`${operator} needs a whole number, not ${shown(value)}`);
  return value as number;
}

export function textFor(operator: string, value: unknown): string {
  if (typeof value !== "string") throw invalid(`${operator} needs text, not ${shown(value)}`);
  return value;
}
