import { quickHash } from "./text/memo.ts";
import { Tally } from "./text/tally.ts";
import { hashText } from "./hash.ts";

/** A slot is one line of the processor's cache: the text's hash, how many numbers it has, and those numbers. */
const SLOT_WIDTH = 8;
const MOST_SLOTS = 2 ** 22;

/**
 * Remembers the short lists of numbers that up to `limit` texts give, outside the heap. Kept as objects, they cost the
 * garbage collector as much as they saved. A text is known by 53 bits of hash, as a key is, and its slot by other bits.
 */
export function memoiseNumbers(work: (text: string) => number[], limit: number): (text: string) => number[] {
  if (limit < 1) return work;
  const slotCount = 2 ** Math.floor(Math.log2(Math.min(limit, MOST_SLOTS)));
  let table: Float64Array | undefined;
  const tally = new Tally();
  return (text) => {
    if (!tally.shouldLook()) return work(text);
    const slots = (table ??= new Float64Array(SLOT_WIDTH * slotCount));
    const start = SLOT_WIDTH * (quickHash(text) & (slotCount - 1));
    const name = hashText(text) + 1;
    if (slots[start] === name) {
      tally.hit();
      const known: number[] = [];
      for (let at = 0; at < slots[start + 1]!; at++) known.push(slots[start + 2 + at]!);
      return known;
    }
    const numbers = work(text);
    if (numbers.length > SLOT_WIDTH - 2) return numbers;
    slots[start] = name;
    slots[start + 1] = numbers.length;
    for (let at = 0; at < numbers.length; at++) slots[start + 2 + at] = numbers[at]!;
    return numbers;
  };
}
