// A value's bigrams, its pairs of neighbouring characters, hashed into 64 bits. Those bits say in a few instructions
// that two values have little in common, where reading and comparing them would take microseconds.
import { bitCount } from "./text/metrics.ts";

/** The 32-bit integers that one value takes. */
export const BIGRAM_WORDS = 2;
const EDGE = 0;
const BAR = 0x7c;

/** Writes the bits of `bytes[from..to]` as number `at` of `into`. Lists, and text that is not ASCII, overlap with everything. */
export function writeBigramBits(bytes: Uint8Array, from: number, to: number, into: Int32Array, at: number): void {
  let low = 0;
  let high = 0;
  for (let next = from, last = EDGE; next <= to; next++) {
    const byte = next < to ? bytes[next]! : EDGE;
    if (next < to && (byte < 0x20 || byte >= BAR)) {
      low = high = -1;
      break;
    }
    const bit = Math.imul((last << 8) | byte, 0x9e3779b1) >>> 26;
    low |= (1 - (bit >> 5)) << bit;
    high |= (bit >> 5) << bit;
    last = byte;
  }
  into[BIGRAM_WORDS * at] = low;
  into[BIGRAM_WORDS * at + 1] = high;
}

/** The percentage of the bits of the value with fewer that the other has too, so that a part overlaps with its whole. */
export function overlapAt(left: Int32Array, a: number, right: Int32Array, b: number): number {
  const aLow = left[BIGRAM_WORDS * a]!;
  const aHigh = left[BIGRAM_WORDS * a + 1]!;
  const bLow = right[BIGRAM_WORDS * b]!;
  const bHigh = right[BIGRAM_WORDS * b + 1]!;
  const smaller = Math.min(bitCount(aLow) + bitCount(aHigh), bitCount(bLow) + bitCount(bHigh));
  return (100 * (bitCount(aLow & bLow) + bitCount(aHigh & bHigh))) / smaller;
}

const both = new Int32Array(2 * BIGRAM_WORDS);

export function overlapOf(a: string, b: string): number {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  writeBigramBits(left, 0, left.length, both, 0);
  writeBigramBits(right, 0, right.length, both, 1);
  return overlapAt(both, 0, both, 1);
}
