import { FNV_START, fnvStep } from "./fnv.ts";
import { Tally } from "./tally.ts";

const LONGEST_REMEMBERED = 64;

export function quickHash(text: string): number {
  let hash = FNV_START;
  for (let at = 0; at < text.length; at++) hash = fnvStep(hash, text.charCodeAt(at));
  return hash ^ (hash >>> 15);
}

/**
 * Remembers the answers for up to `limit` short texts that come again. A text has one slot, and takes it only on its
 * second visit: in a Map, the many texts that come once cost more in waits for memory than the others saved. With
 * `mayRest`, it is passed by while it mostly misses.
 */
export function memoise<Answer>(
  work: (text: string) => Answer,
  limit = 32_768,
  { mayRest = false } = {},
): (text: string) => Answer {
  if (limit < 1) return work;
  const slots = 2 ** Math.floor(Math.log2(Math.min(limit, 2 ** 22)));
  /** For each slot, the hashes of its holder and of its latest other visitor. Made at the first call. */
  let hashes: Int32Array | undefined;
  let held: ({ text: string; answer: Answer } | undefined)[];
  const tally = new Tally();
  return (text) => {
    if (text.length > LONGEST_REMEMBERED || (mayRest && !tally.shouldLook())) return work(text);
    if (!hashes) [hashes, held] = [new Int32Array(2 * slots), Array.from({ length: slots }, () => undefined)];
    const hash = quickHash(text);
    const slot = hash & (slots - 1);
    if (hashes[2 * slot] === hash && held[slot]?.text === text) {
      tally.hit();
      return held[slot].answer;
    }
    if (hashes[2 * slot + 1] !== hash) {
      hashes[2 * slot + 1] = hash;
      return work(text);
    }
    // A copy, since a slice would keep alive the whole text that it was cut from.
    const own = JSON.parse(JSON.stringify(text)) as string;
    const answer = work(own);
    hashes[2 * slot] = hash;
    held[slot] = { text: own, answer };
    return answer;
  };
}
