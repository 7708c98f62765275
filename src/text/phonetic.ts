import { doubleMetaphone } from "double-metaphone";
import { memoise } from "./memo.ts";

const LATIN_WORD = /^[A-Z]{3,40}$/;

/**
 * The one or two Double Metaphone codes of a folded word, in lower case. A number, a very short word and a word in Han
 * characters have no sound to go by, and are their own code. Callers share the list, and must not change it.
 */
export const phoneticCodes = memoise((word): string[] => {
  if (!LATIN_WORD.test(word)) return [word];
  const [primary, secondary] = doubleMetaphone(word);
  if (primary === "") return [word];
  return (secondary === primary || secondary === "" ? [primary] : [primary, secondary]).map((code) =>
    code.toLowerCase(),
  );
});
