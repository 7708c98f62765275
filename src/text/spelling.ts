const SHORTEST_RESPELT = 4;

/** Spellings that languages and transliterations use for one sound, in the order in which they are evened out. */
const SAME_SOUNDS: [RegExp, string][] = [
  [/^MAC(?=...)/, "MC"],
  [/([AOU])E(?!$)/g, "$1"],
  [/(?<=..[OE])FF$/, "V"],
  [/PH/g, "F"],
  [/SCH/g, "SH"],
  [/TCH/g, "CH"],
  [/DJ/g, "D"],
  [/DT|TH/g, "T"],
  [/KH|CH(?=[LR])|CK|C(?![EHIY])|Q/g, "K"],
  [/X/g, "KS"],
  [/W/g, "V"],
  [/Z/g, "S"],
  [/^YE/, "E"],
  [/(?<=[AEIOU])H$/, ""],
  [/(?<=[AEIY])J$|IE$|Y/g, "I"],
  [/(.)\1+/g, "$1"],
];
const LATIN_WORD = /^[A-Z]{1,64}$/;

/**
 * One spelling for words that differ only in how a sound is written: MUELLER and MULLER, SARA and SARAH, PHILIP and
 * FILIP. Short words and words with digits are left alone, since there every character counts.
 */
export function plainSpelling(word: string): string {
  if (word.length < SHORTEST_RESPELT || !LATIN_WORD.test(word)) return word;
  let plain = word;
  for (const [pattern, replacement] of SAME_SOUNDS) plain = plain.replace(pattern, replacement);
  return plain;
}

const VOWEL_OR_REPEAT = /[AEIOUWY]|(.)(?=\1)/g;

export const consonantsOf = (word: string): string => word.replace(VOWEL_OR_REPEAT, "");
