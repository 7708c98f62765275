// 53-bit hashes, held as doubles. Stores keep them, so a change here needs every key to be made again.
import { FNV_START, fnvStep } from "./text/fnv.ts";

const LOW_RANGE = 2 ** 32;
const HIGH_MASK = 2 ** 21 - 1;

export function scramble(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

function finish(low: number, high: number): number {
  const mixedLow = scramble(low ^ Math.imul(high, 0x9e3779b1));
  return (scramble(high + mixedLow) & HIGH_MASK) * LOW_RANGE + (mixedLow >>> 0);
}

export function hashText(text: string): number {
  let low = FNV_START;
  let high = 0x2545f491;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    low = fnvStep(low, unit);
    high = Math.imul(high ^ unit, 0x5bd1e995);
    high ^= high >>> 15;
  }
  return finish(low, high);
}

/** The hash of two hashes, or whole numbers, in this order. */
export function hashBoth(a: number, b: number): number {
  const low = scramble((a >>> 0) + 0x7f4a7c15) + (b >>> 0);
  const high = Math.imul(a / LOW_RANGE, 0x27d4eb2f) + ((b / LOW_RANGE) >>> 0) + scramble((b >>> 0) ^ 0x165667b1);
  return finish(low | 0, high | 0);
}
