// TF-IDF over words and the letter groups inside them, so that a typing slip or a lost space costs only a part.
// Salton and Buckley, "Term-weighting approaches in automatic text retrieval", 1988.
import type { LearnedComparison } from "../../schema/learned-model.ts";
import { fnvStep } from "../text/fnv.ts";
import { hasDigit, words } from "../text/tokens.ts";

const GRAM = 3;
export const MOST_WORDS = 60;
/** The part of a word's weight that only the whole word has. Its letter groups share the rest. */
const WHOLE_WORD = 0.2;
const SHORT_WORD = 4;
/** A word with a digit is a model or a number in a series, and so what tells similar things apart. */
const WITH_DIGIT = 2.5;

/** Features by rising hash, each followed by its weight. The weights' squares add up to 1. */
export type WordVector = number[];

export const wordsOf = (standard: string): string[] => words(standard.toUpperCase()).slice(0, MOST_WORDS);

function hashOf(text: string, from: number, to: number, seed: number): number {
  let hash = seed;
  for (let at = from; at < to; at++) hash = fnvStep(hash, text.charCodeAt(at));
  return hash >>> 2;
}

export function wordWeights(commonWords: LearnedComparison["commonWords"] = []): Map<string, number> {
  return new Map(commonWords.flatMap(({ words: list, weight }) => list.split(" ").map((word) => [word, weight])));
}

export const wordVector = (standard: string, weightOf: ReadonlyMap<string, number>): WordVector =>
  vectorOf(wordsOf(standard), weightOf);

export function vectorOf(list: string[], weightOf: ReadonlyMap<string, number>): WordVector {
  const joined = list.join("");
  const squares = new Map<number, number>();
  const add = (feature: number, square: number) => squares.set(feature, Math.max(square, squares.get(feature) ?? 0));
  const letters: number[] = [];
  for (const word of list) {
    const square = (weightOf.get(word) ?? 1) ** 2 * (hasDigit(word) ? WITH_DIGIT : 1);
    add(hashOf(word, 0, word.length, 1), square * WHOLE_WORD);
    const ofLetter = (square * (1 - WHOLE_WORD)) / Math.max(word.length, SHORT_WORD);
    for (let at = 0; at < word.length; at++) letters.push(ofLetter);
  }
  for (let at = 0; at + GRAM <= joined.length; at++) {
    add(hashOf(joined, at, at + GRAM, 2), Math.min(letters[at]!, letters[at + GRAM - 1]!));
  }
  let total = 0;
  for (const square of squares.values()) total += square;
  const vector: WordVector = [];
  for (const feature of Int32Array.from(squares.keys()).sort())
    vector.push(feature, Math.sqrt(squares.get(feature)! / total));
  return vector;
}

/** From 0 to 1. */
export function cosine(a: WordVector, b: WordVector): number {
  let sum = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const difference = a[i]! - b[j]!;
    if (difference === 0) sum += a[i + 1]! * b[j + 1]!;
    if (difference <= 0) i += 2;
    if (difference >= 0) j += 2;
  }
  return sum;
}

/** A value's words with a digit, and all its words joined, in which a code is found however it is spaced. */
export function codesOf(standard: string): { codes: string[]; joined: string } {
  const list = wordsOf(standard);
  return { codes: list.filter(hasDigit), joined: list.join("") };
}

type Coded = ReturnType<typeof codesOf>;
const hasOwnCode = (a: Coded, b: Coded): boolean => a.codes.some((code) => !b.joined.includes(code));

/** Each has a model or a number that the other lacks, as two of one series do. */
export const areSiblings = (a: Coded, b: Coded): boolean => hasOwnCode(a, b) && hasOwnCode(b, a);
