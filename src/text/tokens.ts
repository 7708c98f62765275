const WORD = /[A-Z0-9]+|[\u0080-\uffff]+/g;
const DIGIT = /\d/;
const DIGITS = /^\d+$/;

/** The words of folded text. An apostrophe joins (O'NEIL is one word); other punctuation and a change of script part. */
export const words = (folded: string): string[] =>
  (folded.includes("'") ? folded.replaceAll("'", "") : folded).match(WORD) ?? [];

export const hasDigit = (word: string): boolean => DIGIT.test(word);

export const isNumeral = (word: string): boolean => DIGITS.test(word);

const isLetter = (word: string | undefined): boolean => word?.length === 1 && word >= "A" && word <= "Z";

/** Joins each run of single letters: K L N SHIPPING becomes KLN SHIPPING. */
export function joinLetters(list: readonly string[]): string[] {
  const joined: string[] = [];
  for (const [at, word] of list.entries()) {
    joined.push(isLetter(word) && isLetter(list[at - 1]) ? joined.pop() + word : word);
  }
  return joined;
}
