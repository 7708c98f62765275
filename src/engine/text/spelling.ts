import { letterMask } from "./metrics.ts";

const SHORTEST_RESPELT = 4;

/** A word with none of `letters` cannot hold the pattern. Looking is much quicker than replacing nothing. */
const respelling = (pattern: RegExp, replacement: string, letters?: string) => ({
  pattern,
  replacement,
  mask: letters ? letterMask(letters) : -1,
  probe: new RegExp(pattern.source),
});

/** Spellings that languages and transliterations use for one sound, in the order in which they are evened out. */
const SAME_SOUNDS = [
  respelling(/^MAC(?=...)/, "MC", "C"),
  respelling(/([AOU])E(?!$)/g, "$1", "E"),
  respelling(/(?<=..[OE])FF$/, "V", "F"),
  respelling(/PH/g, "F", "P"),
  respelling(/SCH/g, "SH", "C"),
  respelling(/TCH/g, "CH", "C"),
  respelling(/DJ/g, "D", "J"),
  respelling(/DT|TH/g, "T", "T"),
  respelling(/KH|CH(?=[LR])|CK|C(?![EHIY])|Q/g, "K", "KCQ"),
  respelling(/X/g, "KS", "X"),
  respelling(/W/g, "V", "W"),
  respelling(/Z/g, "S", "Z"),
  respelling(/^YE/, "E", "Y"),
  respelling(/(?<=[AEIOU])H$/, "", "H"),
  respelling(/(?<=[AEIY])J$|IE$|Y/g, "I", "JEY"),
  respelling(/(.)\1+/g, "$1"),
];
const LATIN_WORD = /^[A-Z]{1,64}$/;

/**
 * One spelling for words that differ only in how a sound is written: MUELLER and MULLER, SARA and SARAH, PHILIP and
 * FILIP. Short words and words with digits are left alone, since there every character counts.
 */
export function plainSpelling(word: string): string {
  if (word.length < SHORTEST_RESPELT || !LATIN_WORD.test(word)) return word;
  let plain = word;
  let letters = letterMask(word);
  for (const { pattern, replacement, mask, probe } of SAME_SOUNDS) {
    if ((letters & mask) === 0 || !probe.test(plain)) continue;
    plain = plain.replace(pattern, replacement);
    letters = letterMask(plain);
  }
  return plain;
}

const VOWEL_OR_REPEAT = /[AEIOUWY]|(.)(?=\1)/g;

export const consonantsOf = (word: string): string => word.replace(VOWEL_OR_REPEAT, "");
