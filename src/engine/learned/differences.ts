// How two like names of things differ. A slip or a word left out is how one thing gets written twice; another number,
// size or direction is how two things of one series get told apart.
import { createRequire } from "node:module";
import type { Difference } from "../../schema/learned-model.ts";
import { editDistance } from "../text/metrics.ts";
import { hasDigit, isNumeral, numberIn, wordSet } from "../text/tokens.ts";
import type lists from "./marks.json";

const { linking, sorts } = createRequire(import.meta.url)("./marks.json") as typeof lists;

export const LINKING_WORDS = wordSet(linking);
const NUMBER_WITH_UNIT = /^\d+([A-Z]{1,3})$/;
const SHORTEST = { part: 3, slipped: 4, twiceSlipped: 8, code: 5 };

/** A word that picks one of a series. Two marks of one sort exclude each other. */
interface Mark {
  sort: string;
  meaning: string;
}

const LISTED = new Map(
  Object.entries(sorts).flatMap(([sort, list]) =>
    list.split(" ").flatMap((group) => {
      const spellings = group.split("=");
      return spellings.map((word): [string, Mark] => [word, { sort, meaning: spellings[0]! }]);
    }),
  ),
);

/** Keys leave such a word out, but a holding is not the company that it holds. */
export const isHolding = (word: string): boolean => LISTED.get(word)?.sort === "holding";

function markOf(word: string): Mark | undefined {
  if (LISTED.has(word)) return LISTED.get(word);
  // L is a size more often than fifty.
  if (word.length === 1 && /[A-HJ-UW-Z]/.test(word)) return { sort: "size", meaning: word };
  const number = numberIn(word);
  if (number !== undefined && word.length <= SHORTEST.code) return { sort: "number", meaning: number };
  return hasDigit(word) ? { sort: NUMBER_WITH_UNIT.exec(word)?.[1] ?? "code", meaning: word } : undefined;
}

export interface NameWords {
  words: string[];
  marks: (Mark | undefined)[];
  /** In which a word is found however it is spaced. */
  joined: string;
}

export const nameWords = (words: string[]): NameWords => ({ words, marks: words.map(markOf), joined: words.join("") });

/** Whether some neighbouring words make up this one, or this one and its neighbours make up a word. */
function isRespaced(at: number, { words }: NameWords, other: NameWords): boolean {
  const word = words[at]!;
  if (!other.joined.includes(word)) return false;
  if (word.length >= SHORTEST.code && !isNumeral(word)) return true;
  const [before, after] = [(words[at - 1] ?? "") + word, word + (words[at + 1] ?? "")];
  return other.words.some(
    (each, place) =>
      (before !== word && each.includes(before)) ||
      (after !== word && each.includes(after)) ||
      (each !== word && word.startsWith(each) && other.words.slice(place).join("").startsWith(word)),
  );
}

/** The places of the words that the other name lacks. */
const ownWords = (name: NameWords, other: NameWords): number[] =>
  [...name.words.keys()].filter((at) => {
    const mark = name.marks[at];
    if (other.words.includes(name.words[at]!) || isRespaced(at, name, other)) return false;
    if (mark && other.marks.some((each) => each?.meaning === mark.meaning)) return false;
    return !LINKING_WORDS.has(name.words[at]!) || (mark !== undefined && at > 0);
  });

function isSlip(a: string, b: string, isCommon: (word: string) => boolean): boolean {
  if (a.length > b.length) return isSlip(b, a, isCommon);
  if (a.length >= SHORTEST.part && b.startsWith(a)) return true;
  if (b.length < SHORTEST.slipped || (isCommon(a) && isCommon(b))) return false;
  return editDistance(a, b) <= (a.length >= SHORTEST.twiceSlipped ? 2 : 1);
}

/** Whether a model code of one name is a word of the other, or some of its words in a row. */
const hasCodeOf = (a: NameWords, b: NameWords): boolean =>
  a.words.some(
    (word, at) =>
      a.marks[at]?.sort === "code" &&
      word.length >= SHORTEST.code &&
      b.words.some((_, from) => [1, 2, 3, 4].some((count) => b.words.slice(from, from + count).join("") === word)),
  );

/** Two words that are both common in the data are two words, however alike they are spelt. */
export function differenceOf(a: NameWords, b: NameWords, isCommon: (word: string) => boolean): Difference {
  const [ofA, ofB] = [ownWords(a, b), ownWords(b, a)];
  const shareCode = hasCodeOf(a, b) || hasCodeOf(b, a);
  if (ofA.some((x) => a.marks[x] && ofB.some((y) => b.marks[y]?.sort === a.marks[x]!.sort))) {
    return shareCode ? "otherMarkSameCode" : "otherMark";
  }
  const unexplained = (name: NameWords, own: number[], other: NameWords, others: number[]) =>
    own.filter((x) => {
      const word = name.words[x]!;
      return !others.some((y) => !(name.marks[x] && other.marks[y]) && isSlip(word, other.words[y]!, isCommon));
    });
  const [left, right] = [unexplained(a, ofA, b, ofB), unexplained(b, ofB, a, ofA)];
  if (shareCode && left.length + right.length > 0) return "sameCode";
  if (left.length > 0 && right.length > 0) return "otherWords";
  if (left.some((at) => a.marks[at]) || right.some((at) => b.marks[at])) return "moreMarks";
  return left.length + right.length > 0 ? "moreWords" : "slips";
}
