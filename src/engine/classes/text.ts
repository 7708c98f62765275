import { ratio } from "fuzzball";
import porter from "talisman/stemmers/porter.js";
import { fold } from "../text/fold.ts";
import { memoise } from "../text/memo.ts";
import type { Gradient } from "../text/metrics.ts";
import { splitHan, words, wordSet } from "../text/tokens.ts";
import { defineClass } from "./define-class.ts";
import { plainTerm } from "./lexicon.ts";
import { isPlaceholder } from "./placeholder.ts";
import { Alignment, type Side } from "./words/alignment.ts";
import { MOST_KEY_TOKENS, soundOf, soundOfWhole } from "./words/keys.ts";
import { RESPELT, typoLikeness } from "./words/likeness.ts";
import { type Variant, variantOf } from "./words/variants.ts";
import { MOST_WORDS, type Word, wordOf } from "./words/word.ts";

const STOP_WORDS = wordSet(`
  A AN AND ARE AS AT BE BY FOR FROM IN IS IT OF ON OR THAT THE THIS TO WITH DE DEL DER DES DIE DAS DU EL EN ET LA LE LES
  MIT UND VAN VON`);
const STEMMABLE = /^[A-Z]{4,24}$/;
/** The most words of a text that are compared. */
const MOST_COMPARED = 2000;
const ORDER_SAMPLE = 200;
/** What is left of the score where each text has a number or model code that the other lacks. */
const OTHER_CODE = 0.69;
/** The same where each names its own part, size, side or colour. */
const OTHER_VARIANT = 0.5;
const MOST_BESIDE_VARIANT = 2;
const SHORTEST_CODE = 5;
const CHANCE_OVERLAP = 0.12;

interface TextWord extends Word, Variant {
  weight: number;
}

interface Passage {
  text: string;
  /** Each word once, in order. */
  words: TextWord[];
  /** For each word, the codes that it makes with a neighbour. */
  joins: string[][];
  /** The words and those codes. */
  present: Set<string>;
  weight: number;
}

/** Porter, "An algorithm for suffix stripping", Program 14(3), 1980. */
const stem = (word: string): string => (STEMMABLE.test(word) ? porter(word.toLowerCase()).toUpperCase() : word);

/** Longer words are rarer, and codes with digits rarest. */
const wordFor = memoise((text): TextWord => {
  const word = wordOf(plainTerm(text), STOP_WORDS.has(text), stem);
  const size = word.han ? 3 : Math.min(text.length, 7);
  return Object.assign(word, variantOf(text), { weight: word.linking ? 0.5 : word.hasDigit ? 3 + size : 1 + size });
});

const alignment = new Alignment<TextWord>({
  likeness(a, b, gradient) {
    if (a.han && b.han) return 0;
    if (a.spelling === b.spelling || (a.number !== undefined && a.number === b.number)) return RESPELT;
    if ((a.variant & b.variant) !== 0) return 0;
    return a.hasDigit || b.hasDigit || a.linking || b.linking ? 0 : typoLikeness(a, b, gradient, 0.74);
  },
  asInitials: () => 0,
});

function parse(text: string): Passage {
  const all = splitHan(text.split(" ", MOST_COMPARED)).slice(0, MOST_COMPARED).map(wordFor);
  const joins = new Map<string, string[]>(all.map((word) => [word.term.text, []]));
  for (let at = 1; at < all.length; at++) {
    const [before, word] = [all[at - 1]!, all[at]!];
    const joined = before.term.text + word.term.text;
    // KX TG6700 is KXTG6700, but 1 23 is not 123.
    if (before.hasDigit === word.hasDigit && !(word.hasDigit && joined.length > SHORTEST_CODE)) continue;
    joins.get(before.term.text)!.push(joined);
    joins.get(word.term.text)!.push(joined);
  }
  const distinct = [...new Map(all.map((word) => [word.term.text, word])).values()];
  return {
    text,
    words: distinct,
    joins: [...joins.values()],
    present: new Set([...joins.keys(), ...[...joins.values()].flat()]),
    weight: distinct.reduce((sum, word) => sum + word.weight, 0),
  };
}

/** Sorts one text's words into those that the other has, and the first few that it lacks. */
class Sieve {
  readonly rest: TextWord[] = [];
  shared = 0;
  sharesCode = false;

  sift(passage: Passage, { present }: Passage): void {
    this.rest.length = this.shared = 0;
    this.sharesCode = false;
    for (let at = 0; at < passage.words.length; at++) {
      const word = passage.words[at]!;
      let found = present.has(word.term.text);
      for (const joined of passage.joins[at]!) found ||= present.has(joined);
      if (found) this.shared += word.weight;
      else if (this.rest.length < MOST_WORDS) this.rest.push(word);
      this.sharesCode ||= found && word.hasDigit && word.letters.length >= SHORTEST_CODE;
    }
  }
}

const pairedWeight = (side: Side<TextWord>): number =>
  side.words.reduce((sum, word, at) => sum + word.weight * side.likeness[at]!, 0);

const hasLoneCode = (side: Side<TextWord>): boolean => side.words.some((word, at) => word.hasDigit && side.isFree(at));

const loneVariants = (side: Side<TextWord>): number =>
  side.words.reduce((kinds, word, at) => (side.isFree(at) ? kinds | word.variant : kinds), 0);

/** Between texts that differ in much else, such words are seldom about the same thing. */
const variantsDiffer = (): boolean =>
  Math.max(alignment.a.unpaired, alignment.b.unpaired) <= MOST_BESIDE_VARIANT &&
  (loneVariants(alignment.a) & loneVariants(alignment.b)) !== 0;

const left = new Sieve();
const right = new Sieve();

const codesDiffer = (): boolean =>
  !left.sharesCode && !right.sharesCode && hasLoneCode(alignment.a) && hasLoneCode(alignment.b);

function compare(a: Passage, b: Passage, gradient: Gradient): number {
  if (a.text > b.text) return compare(b, a, gradient);
  left.sift(a, b);
  right.sift(b, a);
  alignment.align(left.rest, right.rest, gradient);
  const coverA = (left.shared + pairedWeight(alignment.a)) / a.weight;
  const coverB = (right.shared + pairedWeight(alignment.b)) / b.weight;
  // One text often says more than the other, so the better covered counts a little more.
  const overlap = 0.55 * Math.max(coverA, coverB) + 0.45 * Math.min(coverA, coverB);
  if (!(overlap > CHANCE_OVERLAP)) return 0;
  let score = 99 * Math.min(overlap, (overlap - CHANCE_OVERLAP) * 1.5);
  if (variantsDiffer()) return score * OTHER_VARIANT;
  if (codesDiffer()) score *= OTHER_CODE;
  if (score <= 80) return left.sharesCode || right.sharesCode ? (2 * score + 80) / 3 : score;
  // Only among texts with much the same words does their order matter.
  const inOrder = ratio(a.text.slice(0, ORDER_SAMPLE), b.text.slice(0, ORDER_SAMPLE), { full_process: false }) / 100;
  return 80 + (score - 80) * inOrder;
}

export const matchText = defineClass<Passage>({
  standardise(raw) {
    const folded = fold(raw);
    return isPlaceholder(folded) ? undefined : words(folded.replaceAll("&", " AND ")).join(" ");
  },
  parse,
  compare,
  keyParts(text) {
    const heaviest = [...new Set(text.split(" ", MOST_COMPARED))].map(wordFor);
    const telling = heaviest.filter((word) => !word.linking).sort((a, b) => b.weight - a.weight);
    return {
      tokens: (telling.length > 0 ? telling : heaviest)
        .slice(0, MOST_KEY_TOKENS)
        .map((word) => [soundOf(word.han ? word.term.text : word.spelling)]),
      whole: [soundOfWhole(text)],
    };
  },
  describe: (passage) => [`different words: ${passage.words.length}`],
  explain(a, b, gradient) {
    compare(a, b, gradient);
    const shared = a.words.filter((word) => b.present.has(word.term.text)).length;
    const codes = codesDiffer() ? ["the numbers or model codes differ"] : [];
    const variants = variantsDiffer() ? ["each names its own part, size, side or colour"] : [];
    return [`words in both: ${shared}`, ...alignment.describe(), ...codes, ...variants];
  },
});

export default { compares: "a title or description", role: "text", create: matchText } as const;
