import { isAbjad, isHan, romanise } from "../../text/fold.ts";
import { memoise } from "../../text/memo.ts";
import { phoneticCodeOnce } from "../../text/phonetic.ts";
import { plainSpelling } from "../../text/spelling.ts";
import { spellingsOf, type Term } from "../lexicon.ts";
import { MOST_WORDS } from "./word.ts";

export const MOST_KEY_TOKENS = 6;
const MOST_CODES = 6;
export const LONGEST_CODED = 40;

/** One code for the spellings of a text, whatever its spaces. */
export const soundOfWhole = (text: string): string =>
  phoneticCodeOnce(plainSpelling(text.replaceAll(" ", "").slice(0, LONGEST_CODED)));

export const soundOf = memoise(soundOfWhole);

/** A key term's own code, and one for each EK rule that names it. */
export const codesOf = (term: Term, code: (text: string) => string): string[] =>
  term.groups.length === 0 ? [code(term.text)] : [...new Set(spellingsOf(term).map(code))].slice(0, MOST_CODES);

/** The words as one, so that it does not matter where a value has its spaces. Han characters give their sound. */
export function joinedKey(terms: readonly Term[]): string {
  let joined = "";
  for (const { text } of terms) {
    if (joined.length >= LONGEST_CODED) break;
    joined += isHan(text) || isAbjad(text) ? romanise(text) : text;
  }
  return joined;
}

/** One term for each run of Han characters: alone, a character is far too common to be a key. */
export function joinHanTerms(terms: Term[]): Term[] {
  if (!terms.some((term) => isHan(term.text))) return terms;
  const joined: Term[] = [];
  for (const term of terms.slice(0, MOST_WORDS)) {
    const last = joined.at(-1);
    const continues = last && isHan(last.text) && isHan(term.text) && last.groups.length + term.groups.length === 0;
    if (continues) joined[joined.length - 1] = { ...last, text: last.text + term.text };
    else joined.push(term);
  }
  return joined;
}
