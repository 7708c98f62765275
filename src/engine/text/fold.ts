import anyAscii from "any-ascii";

const NOT_PLAIN = /[^ -~]|^ | $| {2}/;
const NOT_ASCII = /[\u0080-\uffff]/;
const TO_TRANSLITERATE = /[^\p{ASCII}\p{Script=Han}]+/gu;
const UNTIDY_SPACE = /[^\S ]| {2}/;
const SPACES = /\s+/g;

/** Where letter-by-letter transliteration differs from the way people write a word in Latin letters. */
const RESPELLINGS: [RegExp, string][] = [
  [/[οό][υύ]/g, "ou"],
  [/([αε])[υύ](?=[θκξπστφχψς])/g, "$1f"],
  [/([αε])[υύ]/g, "$1v"],
  [/ь(?=[её])/g, "y"],
  [/[ъьーっッ\p{Cf}]/gu, ""],
];

function transliterate(text: string): string {
  let respelt = text.toLowerCase();
  for (const [pattern, replacement] of RESPELLINGS) respelt = respelt.replace(pattern, replacement);
  return anyAscii(respelt);
}

/**
 * Upper-case ASCII with single spaces, punctuation kept. Han characters stay as they are, because many of them share
 * one Latin spelling.
 */
export function fold(text: string): string {
  if (!NOT_PLAIN.test(text)) return text.toUpperCase();
  const ascii = NOT_ASCII.test(text)
    ? text.replaceAll("´", "'").normalize("NFKC").replace(TO_TRANSLITERATE, transliterate)
    : text;
  return (UNTIDY_SPACE.test(ascii) ? ascii.replace(SPACES, " ") : ascii).trim().toUpperCase();
}

/** Whether a folded word is written in Han characters. */
export const isHan = (word: string): boolean => word.charCodeAt(0) > 127;

/** The Mandarin reading of Han characters, in Latin letters. */
export const romanise = (word: string): string => anyAscii(word).toUpperCase();
