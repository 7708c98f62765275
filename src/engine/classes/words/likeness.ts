import { aboveChance, editSimilarity, fewestEdits, type Gradient } from "../../text/metrics.ts";
import type { Word } from "./word.ts";

/** From here up, two words are surely one word, and share a key. */
export const SURELY_ALIKE = 0.9;
export const RESPELT = 0.95;

/** How alike two words are as typed, from 0 to just under `SURELY_ALIKE`. Up to `floor` edit similarity counts as 0. */
export function typoLikeness(a: Word, b: Word, gradient: Gradient, floor: number): number {
  const longer = Math.max(a.letters.length, b.letters.length);
  const shorter = Math.min(a.letters.length, b.letters.length);
  if (Math.max(longer - shorter, fewestEdits(a.mask, b.mask)) >= (1 - floor) * longer) return 0;
  const similarity = editSimilarity(a.letters, b.letters, gradient);
  if (similarity <= floor) return 0;
  // Steep at first and flat near the top, so that one slip in a long word still ranks above two.
  return similarity < 0.75 ? aboveChance(similarity) : 0.895 - 2.3 * (1 - similarity) ** 2;
}

/** Whether `short` is how `long` starts, and long enough to say so. */
export const isClipped = (short: Word, long: Word): boolean =>
  short.letters.length >= 3 && (short.mask & ~long.mask) === 0 && long.letters.startsWith(short.letters);
