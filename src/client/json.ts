import { isSafeNumber, LosslessNumber, parse, stringify } from "lossless-json";

/** The exact parser is several times slower, and is needed only for 16 digits or a three-digit exponent. */
const MAY_HOLD_LONG_NUMBER = /[:,[]-?\d(?:[\d.]{15}|[\d.]*[eE][+-]?\d{3})/;

const parseNumber = (digits: string) => (isSafeNumber(digits) ? Number(digits) : new LosslessNumber(digits));

/** Reads the server's JSON, which has no spaces. The server's own reader will not do: a reply nests deeper than its limit. */
export const fromJson = (text: string): unknown =>
  MAY_HOLD_LONG_NUMBER.test(text) ? parse(text, null, { parseNumber }) : JSON.parse(text);

function replace(name: string, value: unknown): unknown {
  if (value instanceof RegExp) return { $regex: value.source, $options: value.flags.replace(/[^ims]/g, "") };
  if (typeof value !== "number" || Number.isFinite(value)) return value;
  throw new TypeError(`${JSON.stringify(name)} is ${value}, which JSON cannot hold.`);
}

/** A `bigint` and a `LosslessNumber` keep every digit. */
export const toJson = (value: unknown): string => stringify(value, replace) ?? "null";
