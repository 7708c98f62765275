// Philips, "The Double Metaphone search algorithm", C/C++ Users Journal 18(6), 2000.
import { doubleMetaphone } from "double-metaphone";
import { memoise } from "./memo.ts";

const LATIN_WORD = /^[A-Z]{3,40}$/;

function codesOf(word: string): string[] {
  if (!LATIN_WORD.test(word)) return [word];
  const [primary, secondary] = doubleMetaphone(word);
  if (primary === "") return [word];
  const codes = secondary === primary || secondary === "" ? [primary] : [primary, secondary];
  return codes.map((code) => code.toLowerCase());
}

/**
 * The one or two Double Metaphone codes of a folded word, in lower case. A number, a very short word and a word in Han
 * characters have no sound to go by, and are their own code. Callers share the list, and must not change it.
 */
export const phoneticCodes = memoise(codesOf);

/** The first code, for text that seldom comes again and would only push words out of the memo. */
export const phoneticCodeOnce = (text: string): string =>
  (LATIN_WORD.test(text) && doubleMetaphone(text)[0].toLowerCase()) || text;
