// Arguments are data: JSON, and the looser forms that people type.
import { parseJson } from "../../sources/json.ts";
import { messageOf } from "../../problem.ts";
import { MAX_NESTING } from "../limits.ts";
import { Pattern } from "../operators/pattern.ts";
import { type Document, setField, shown } from "../operators/values.ts";
import { CONSTRUCTORS } from "./constructors.ts";
import type { Scanner } from "./scanner.ts";

/** For each opening quote, the text up to an escape or a quote that closes it. Word processors mix the curly ones. */
const INSIDE_QUOTES = new Map([
  ['"', /[^"\\\n]*/y],
  ["'", /[^'\\\n]*/y],
  ...["“", "”", "„", "″"].map((quote) => [quote, /[^“”″"\\\n]*/y] as const),
  ...["‘", "’"].map((quote) => [quote, /[^‘’'\\\n]*/y] as const),
]);
const ESCAPES = new Map(Object.entries({ n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" }));
const BARE_KEY = /(?:\$\[\w*\]|[\p{L}\p{M}\p{N}_$@.-])+/uy;
const FIELD = /\$[\p{L}\p{M}\p{N}_$.]+/uy;
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const PATTERN = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\/[a-z]*/y;
const WORD = /(?:new\s+)?[\p{L}_][\p{L}\p{N}_]*/uy;
const ORDERING = /^\$(gt|lt)e?$/;
const CONSTANTS = new Map(Object.entries({ true: true, false: false, null: null }));

/** Reads quoted text, if that is what comes next. */
export function readText(scanner: Scanner): string | undefined {
  const inside = INSIDE_QUOTES.get(scanner.peek());
  if (!inside) return undefined;
  const start = scanner.at++;
  let text = "";
  for (;;) {
    text += scanner.match(inside, false);
    const next = scanner.text.charAt(scanner.at++);
    if (next === "" || next === "\n") throw scanner.error("this quote is never closed", start);
    if (next !== "\\") return text;
    const escaped = scanner.match(/u[\da-fA-F]{4}|[^]|/y, false)!;
    if (escaped.length > 1) text += String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    else if (INSIDE_QUOTES.has(escaped) || "\\/".includes(escaped)) text += escaped;
    // Any other escape keeps its backslash, as "\d" in a pattern needs.
    else text += ESCAPES.get(escaped) ?? `\\${escaped}`;
  }
}

const readKey = (scanner: Scanner): string | undefined => readText(scanner) ?? scanner.match(BARE_KEY);

function readFields(scanner: Scanner, closer: string, depth: number): Document {
  const document: Document = {};
  readItems(scanner, closer, () => {
    const start = scanner.at;
    const key = readKey(scanner);
    if (key === undefined) throw scanner.expected(`the name of a field or "${closer}"`);
    if (Object.hasOwn(document, key)) throw scanner.error(`"${key}" is given twice`, start);
    scanner.expect(":");
    setField(document, key, readValue(scanner, depth + 1, ORDERING.test(key)));
  });
  return document;
}

function readItems<T>(scanner: Scanner, closer: string, readItem: () => T): T[] {
  const items: T[] = [];
  while (!scanner.take(closer)) {
    items.push(readItem());
    if (scanner.peek() !== closer) scanner.expect(",", `"," or "${closer}"`);
  }
  return items;
}

/** Reads up to the closing bracket. A single document may stand without its braces. */
export function readArguments(scanner: Scanner): unknown[] {
  const start = scanner.at;
  const startsWithKey = readKey(scanner) !== undefined && scanner.take(":");
  scanner.at = start;
  return startsWithKey ? [readFields(scanner, ")", 0)] : readItems(scanner, ")", () => readValue(scanner, 0));
}

/** `isBound` says that other values will be ordered against it. */
function readValue(scanner: Scanner, depth: number, isBound = false): unknown {
  const first = scanner.peek();
  if (depth > MAX_NESTING) throw scanner.error(`a value is nested more than ${MAX_NESTING} levels deep`);
  if (scanner.take("{")) return readFields(scanner, "}", depth);
  if (scanner.take("[")) return readItems(scanner, "]", () => readValue(scanner, depth + 1, isBound));
  if (first === "/") return readPattern(scanner);
  return readText(scanner) ?? scanner.match(FIELD) ?? readNumber(scanner) ?? readWord(scanner, depth, isBound);
}

function readNumber(scanner: Scanner): unknown {
  const start = scanner.at;
  const written = scanner.match(NUMBER);
  if (written === undefined) return undefined;
  if (/^[+-]?0\d/.test(written)) throw scanner.error(`${written} would lose its leading zero: put it in quotes`, start);
  return parseJson(
    written
      .replace(/^\+/, "")
      .replace(/^(-?)\./, "$10.")
      .replace(/\.(?!\d)/, ""),
  );
}

function readPattern(scanner: Scanner): Pattern {
  const start = scanner.at;
  const written = scanner.match(PATTERN);
  if (written === undefined) throw scanner.error("this pattern is never closed");
  const end = written.lastIndexOf("/");
  try {
    return new Pattern(written.slice(1, end), written.slice(end + 1));
  } catch (error) {
    throw scanner.error(messageOf(error), start);
  }
}

/** `true`, `false` and `null`, and the constructors of MongoDB's shell. */
function readWord(scanner: Scanner, depth: number, isBound: boolean): unknown {
  const start = scanner.at;
  const word = scanner.match(WORD)?.replace(/^new\s+/, "");
  if (word === undefined) throw scanner.expected("a value");
  if (CONSTANTS.has(word)) return CONSTANTS.get(word);
  const construct = CONSTRUCTORS.get(word);
  if (!construct || !scanner.take("(")) {
    throw scanner.error(`${word} is not a value: write "${word}" for text, or $${word} for a field`, start);
  }
  const args = readItems(scanner, ")", () => readValue(scanner, depth + 1));
  const value = construct(args, isBound);
  if (value === undefined) throw scanner.error(`${word} cannot read ${args.map(shown).join(", ") || "nothing"}`, start);
  return value;
}
