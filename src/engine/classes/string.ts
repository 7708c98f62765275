import { fold } from "../text/fold.ts";
import { aboveChance, editDistance, editSimilarity, fewestEdits, type Gradient, letterMask } from "../text/metrics.ts";
import { phoneticCodeOnce, phoneticCodes } from "../text/phonetic.ts";
import { defineClass } from "./define-class.ts";
import { isPlaceholder } from "./placeholder.ts";
import { LONGEST_CODED, MOST_KEY_TOKENS } from "./words/keys.ts";
import { MOST_WORDS } from "./words/word.ts";

/** Words, and the signs that change a meaning: A+ and A-, C#, -5. */
const WORD_OR_SIGN = /[A-Z0-9]+|[\u0080-\uffff]+|\+|(?<=[A-Z])(?:#|-$)|^-(?=\d)/g;
const PLAIN = /^[A-Z0-9]+(?: [A-Z0-9]+)*$/;
const RESPACED = 97;
const REORDERED = 88;
/** With no key in common, scores above this are squeezed in under 90. */
const SQUEEZED_FROM = 85;

interface Text {
  text: string;
  joined: string;
  words: string[];
  mask: number;
}

const tidy = (folded: string): string =>
  PLAIN.test(folded) ? folded : (folded.replaceAll("'", "").match(WORD_OR_SIGN) ?? []).join(" ");

/** The share of both texts' characters that stand in words which both have. */
function sharedWords(a: Text, b: Text): number {
  let shared = 0;
  let taken = 0;
  for (const word of a.words) {
    let at = b.words.indexOf(word);
    while (at >= 0 && (taken >>> at) & 1) at = b.words.indexOf(word, at + 1);
    if (at < 0) continue;
    taken |= 1 << at;
    shared += word.length;
  }
  return (2 * shared) / (a.joined.length + b.joined.length);
}

function shareKeyWord(a: Text, b: Text): boolean {
  for (let at = 0; at < a.words.length && at < MOST_KEY_TOKENS; at++) {
    const place = b.words.indexOf(a.words[at]!);
    if (place >= 0 && place < MOST_KEY_TOKENS) return true;
  }
  return false;
}

function compare(a: Text, b: Text, gradient: Gradient): number {
  if (a.mask === b.mask && a.joined === b.joined) return RESPACED;
  const byWords = a.words.length + b.words.length > 2 ? REORDERED * sharedWords(a, b) : 0;
  const longer = Math.max(a.text.length, b.text.length);
  const atLeast = Math.max(fewestEdits(a.mask, b.mask), Math.abs(a.text.length - b.text.length));
  if (2 * atLeast >= longer) return byWords;
  const byLetters = Math.min(99, 100 * aboveChance(editSimilarity(a.text, b.text, gradient)));
  if (byLetters <= SQUEEZED_FROM || shareKeyWord(a, b)) return Math.max(byWords, byLetters);
  return SQUEEZED_FROM + 0.3 * (byLetters - SQUEEZED_FROM);
}

export const matchString = defineClass<Text>({
  standardise(raw) {
    const folded = fold(raw);
    return isPlaceholder(folded) ? undefined : tidy(folded);
  },
  parse(text) {
    const joined = text.replaceAll(" ", "");
    return { text, joined, words: text.split(" ", MOST_WORDS), mask: letterMask(joined) };
  },
  compare,
  keyParts: (text) => ({
    tokens: text.split(" ", MOST_KEY_TOKENS).map(phoneticCodes),
    whole: text.includes(" ") ? [phoneticCodeOnce(text.replaceAll(" ", "").slice(0, LONGEST_CODED))] : [],
  }),
  describe: () => [],
  explain: (a, b) =>
    a.joined === b.joined
      ? ["only the spaces differ"]
      : [
          `edits from one to the other: ${editDistance(a.text, b.text)}`,
          `characters in words that both have: ${Math.round(100 * sharedWords(a, b))}%`,
        ],
});

export default { compares: "a short label or place", role: "label", create: matchString } as const;
