// A term is a value as an index holds it: equal values have one term, and numbers and texts keep their order.
// Terms are stored, so this encoding must not change.
import { createHash } from "node:crypto";
import { canonical, isNumeric, toDouble } from "./document.ts";

const TAG = { several: 0, other: 1, number: 2, text: 3 } as const;
const KEPT_CHARACTERS = 64;
const DIGEST_BYTES = 20;
const AFTER_ANY_ENDING = Buffer.alloc(2 * KEPT_CHARACTERS + DIGEST_BYTES + 1, 0xff);

/** Marks a document with several values in a field: one of them may meet a lower bound, and another the upper. */
export const SEVERAL_VALUES = Buffer.of(TAG.several);

export const digestOf = (value: unknown): Buffer =>
  createHash("sha256").update(canonical(value)).digest().subarray(0, DIGEST_BYTES);

function numberTerm(number: number): Buffer {
  const term = Buffer.alloc(9, TAG.number);
  term.writeDoubleBE(number + 0, 1);
  if (number < 0) for (let at = 1; at < term.length; at++) term[at] = ~term[at]!;
  else term[1] = term[1]! | 0x80;
  return term;
}

const textTerm = (text: string): Buffer =>
  Buffer.concat([Buffer.of(TAG.text), Buffer.from(text.slice(0, KEPT_CHARACTERS), "utf16le").swap16()]);

/** The part of a term that has the value's order. */
const orderedPart = (value: unknown): Buffer =>
  typeof value === "string" ? textTerm(value) : isNumeric(value) ? numberTerm(toDouble(value)) : Buffer.of(TAG.other);

const fitsWhole = (value: unknown): boolean =>
  typeof value === "string"
    ? value.length < KEPT_CHARACTERS
    : typeof value === "number" || (isNumeric(value) && canonical(value) === String(toDouble(value)));

export const termOf = (value: unknown): Buffer =>
  fitsWhole(value) ? orderedPart(value) : Buffer.concat([orderedPart(value), digestOf(value)]);

export interface TermRange {
  low: Buffer;
  high: Buffer;
}

/** Holds the terms of all values between two numbers or two texts, and of all texts that start with `to`. */
export function termRange(from: unknown, to: unknown): TermRange {
  const tag = orderedPart(from ?? to).subarray(0, 1);
  return {
    low: from === undefined ? tag : orderedPart(from),
    high: Buffer.concat([to === undefined ? tag : orderedPart(to), AFTER_ANY_ENDING]),
  };
}

/** What `documents.key` holds for the term of an `_id`. */
export function keyIn(collectionId: number, term: Buffer): Buffer {
  const prefix = Buffer.alloc(4);
  prefix.writeInt32BE(collectionId);
  return Buffer.concat([prefix, term]);
}
