import { distance as levenshtein } from "fastest-levenshtein";

/** Where a differing character costs most: 0 evenly, 1 at the left, 2 at the right, 3 in the middle. */
export type Gradient = 0 | 1 | 2 | 3;

/** The most characters that are aligned with each other. Past it, the rest counts as different. */
const LONGEST_ALIGNED = 256;
const WORD_BITS = 32;
const positions = new Int32Array(0x10000);

/**
 * Bit-parallel optimal string alignment, over a[start, endA) of at most 32 characters and b[start, endB).
 * Hyyrö, "A bit-vector algorithm for computing Levenshtein and Damerau edit distances", Nordic J. Computing 10, 2003.
 */
function bitParallelDistance(a: string, b: string, start: number, endA: number, endB: number): number {
  for (let i = start; i < endA; i++) positions[a.charCodeAt(i)]! |= 1 << (i - start);
  const last = 1 << (endA - start - 1);
  let distance = endA - start;
  let up = -1;
  let down = 0;
  let diagonal = 0;
  let previous = 0;
  for (let j = start; j < endB; j++) {
    const equal = positions[b.charCodeAt(j)]!;
    const swapped = ((~diagonal & equal) << 1) & previous;
    diagonal = (((equal & up) + up) ^ up) | equal | down | swapped;
    const rises = down | ~(diagonal | up);
    const falls = diagonal & up;
    if (rises & last) distance++;
    else if (falls & last) distance--;
    const shifted = (rises << 1) | 1;
    up = (falls << 1) | ~(diagonal | shifted);
    down = shifted & diagonal;
    previous = equal;
  }
  for (let i = start; i < endA; i++) positions[a.charCodeAt(i)] = 0;
  return distance;
}

/**
 * The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into the other. Where both
 * differ over more than 32 characters, a swap counts as two edits.
 */
export function editDistance(a: string, b: string): number {
  if (a.length > b.length) return editDistance(b, a);
  let start = 0;
  let endA = a.length;
  let endB = b.length;
  while (start < endA && a.charCodeAt(start) === b.charCodeAt(start)) start++;
  while (start < endA && a.charCodeAt(endA - 1) === b.charCodeAt(endB - 1)) {
    endA--;
    endB--;
  }
  if (start === endA) return endB - start;
  if (endA - start <= WORD_BITS) return bitParallelDistance(a, b, start, endA, endB);
  const limit = start + LONGEST_ALIGNED;
  const aligned = levenshtein(a.slice(start, Math.min(endA, limit)), b.slice(start, Math.min(endB, limit)));
  return aligned + Math.max(0, endB - limit);
}

/** The cost of an edit at a place from 0 (left) to 1 (right). Each gradient averages 1. */
function costAt(place: number, gradient: Gradient): number {
  if (gradient === 1) return 1.5 - place;
  if (gradient === 2) return 0.5 + place;
  return 1.5 - Math.abs(2 * place - 1);
}

let rowBefore = new Float64Array(LONGEST_ALIGNED + 1);
let rowAbove = new Float64Array(LONGEST_ALIGNED + 1);
let row = new Float64Array(LONGEST_ALIGNED + 1);

/** The edit distance, with each edit priced by where it stands. */
export function gradedDistance(a: string, b: string, gradient: Gradient): number {
  if (gradient === 0 || a.length > LONGEST_ALIGNED || b.length > LONGEST_ALIGNED) return editDistance(a, b);
  const span = a.length + b.length;
  for (let i = 0; i <= a.length; i++) {
    const spare = rowBefore;
    rowBefore = rowAbove;
    rowAbove = row;
    row = spare;
    for (let j = 0; j <= b.length; j++) {
      const cost = costAt((i + j - 1) / span, gradient);
      let best = i + j === 0 ? 0 : Infinity;
      if (i > 0) best = rowAbove[j]! + cost;
      if (j > 0) best = Math.min(best, row[j - 1]! + cost);
      if (i > 0 && j > 0) best = Math.min(best, rowAbove[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : cost));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        best = Math.min(best, rowBefore[j - 2]! + cost);
      }
      row[j] = best;
    }
  }
  return row[b.length]!;
}

/** From 0 to 1: the share of the longer text that needs no edit. */
export function editSimilarity(a: string, b: string, gradient: Gradient = 0): number {
  if (a === b) return 1;
  return Math.max(0, 1 - gradedDistance(a, b, gradient) / Math.max(a.length, b.length));
}

/** Any two words have letters in common. This takes a similarity up to one half to 0, and leaves one from 0.75 alone. */
export const aboveChance = (similarity: number): number =>
  similarity >= 0.75 ? similarity : Math.max(0, (similarity - 0.5) * 3);

/** A bit for each letter or digit that the text holds. */
export function letterMask(text: string): number {
  let mask = 0;
  for (let i = 0; i < text.length; i++) mask |= 1 << (text.charCodeAt(i) & 31);
  return mask;
}

export function bitCount(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** A lower bound of the edit distance, from two letter masks. It rules out most pairs of words at almost no cost. */
export const fewestEdits = (maskA: number, maskB: number): number =>
  Math.max(bitCount(maskA & ~maskB), bitCount(maskB & ~maskA));
