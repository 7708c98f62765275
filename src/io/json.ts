import { isSafeNumber, LosslessNumber, parse, stringify } from "lossless-json";
import { messageOf, Problem } from "../problem.ts";
import { MAX_NESTING, NESTED_TOO_DEEPLY } from "./limits.ts";
import { countLineEnds } from "./values.ts";

/** A double holds any number of 15 digits with a two-digit exponent. A false alarm inside a string only costs time. */
const MAY_LOSE_DIGITS = /(?:^|[:,[])\s*-?\d(?:[\d.]{15}|[\d.]*[eE][+-]?\d{3})/;

const parseKeepingDigits = (text: string): unknown =>
  parse(text, null, {
    parseNumber: (digits) => (isSafeNumber(digits) ? Number(digits) : new LosslessNumber(digits)),
    onDuplicateKey: ({ newValue }) => newValue,
  });

const tooDeep = (): Problem => new Problem(422, `the JSON is ${NESTED_TOO_DEEPLY}`);

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (levels === 0) return true;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (typeof item === "object" && isDeeperThan(item, levels - 1)) return true;
  }
  return false;
}

export interface Place {
  line: number;
  column: number;
}

/** `JSON.parse` often leaves the position out, so the slower parser is asked for it. */
function explain(text: string, error: unknown, start: Place): Problem {
  let message = messageOf(error);
  try {
    parseKeepingDigits(text);
  } catch (located) {
    if (located instanceof RangeError) return tooDeep();
    if (/ at position \d+$/.test(messageOf(located))) message = messageOf(located);
  }
  const [, cause = message, position = "0"] = /^(.*) at position (\d+)/s.exec(message) ?? [];
  const before = text.slice(0, Number(position));
  const lineStart = Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1;
  const column = before.length - lineStart + (lineStart === 0 ? start.column : 1);
  const line = start.line + countLineEnds(before);
  return new Problem(400, `invalid JSON at line ${line}, column ${column}: ${cause.replace(/\r|\n/g, "\\n")}`);
}

/** Parses JSON that begins at `start` in a larger text. */
export function parseJsonAt(text: string, start: Place): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw explain(text, error, start);
  }
  if (text.length > 2 * MAX_NESTING && isDeeperThan(value, MAX_NESTING)) throw tooDeep();
  return MAY_LOSE_DIGITS.test(text) ? parseKeepingDigits(text) : value;
}

/** Like `JSON.parse`, but a number that a double cannot hold becomes a `LosslessNumber`. */
export const parseJson = (text: string): unknown =>
  parseJsonAt(text.startsWith("\uFEFF") ? text.slice(1) : text, { line: 1, column: 1 });

/** Like `JSON.stringify`, but a `LosslessNumber` is written as it came. */
export function stringifyJson(value: unknown): string {
  const text = JSON.stringify(value ?? null);
  return text.includes('"isLosslessNumber":true') ? (stringify(value) ?? text) : text;
}
