// A name in hangul against Latin letters. Few Koreans follow the official romanisation: 박도경 is Do-Kyung Park.

import { romanise } from "../../text/fold.ts";
import { memoise } from "../../text/memo.ts";

const FIRST_SYLLABLE = 0xac00;
/** For each jamo, in Unicode's order, the ways to write it. The most usual comes first. */
const spellings = (list: string): string[][] => list.split(" ").map((jamo) => jamo.split("|"));
const ONSETS = spellings("K|G KK|GG|K N D|T TT|DD R|L||N M B|P PP|BB S|SH SS|S  J|CH|Z JJ CH K T P H");
const VOWELS = spellings(
  "A|AH AE|E|AI YA YAE U|EO|O|OU|UH|AU E|AE YU|YEO|YO|YOU YE|AE|E|YAE O|OH WA WAE OI|OE|WE YO OO|U|WOO|OU|WU WO|WEO|UO WE WI|UI|WEE YOO|YU|YOU|U EU|U|OO EE|UI|EUI|I I|EE|YI|Y",
);
const CODAS = spellings(" K|G|CK K K N N N T L|R K M L L L P L M P|B P T|S T NG T T K T P T");
/** Surnames whose usual spelling does not follow from their sound. */
const SURNAMES: Record<string, string[]> = {
  이: ["LEE", "RHEE", "RI", "LI"],
  박: ["PARK"],
  임: ["LIM", "RIM"],
  노: ["NOH", "ROH", "RO"],
  안: ["AHN"],
  조: ["CHO"],
  유: ["YOO", "RYU"],
  서: ["SEO"],
  허: ["HEO", "HUR"],
  손: ["SON", "SOHN"],
  백: ["BAEK", "PAIK"],
  신: ["SHIN"],
  심: ["SHIM"],
};

export const isHangul = (text: string): boolean => /^[가-힣]{2,5}$/.test(text);

function jamoOf(syllable: string): string[][] {
  const code = syllable.charCodeAt(0) - FIRST_SYLLABLE;
  return [ONSETS[Math.floor(code / 588)]!, VOWELS[Math.floor(code / 28) % 21]!, CODAS[code % 28]!];
}

const anySpelling = (syllable: string): string =>
  jamoOf(syllable)
    .map((ways) => `(?:${ways.join("|")})`)
    .join("");

const usualSpelling = (syllable: string): string =>
  jamoOf(syllable)
    .map(([usual]) => usual)
    .join("")
    .replace(/^OO/, "WOO");

/** Matches the Latin spellings of a name, without spaces and with the surname first or last. */
export const latinPattern = memoise((hangul): RegExp => {
  const [surname, ...given] = Array.from(hangul);
  const family = `(?:${[anySpelling(surname!), ...(SURNAMES[surname!] ?? [])].join("|")})`;
  const rest = given.map(anySpelling).join("");
  return new RegExp(`^(?:${family}${rest}|${rest}${family})$`);
}, 1024);

/** The usual spelling of the surname, and the given name as it is usually and officially spelt. */
export function latinParts(hangul: string): { surname: string; given: string[] } {
  const [surname, ...given] = Array.from(hangul);
  return {
    surname: SURNAMES[surname!]?.[0] ?? usualSpelling(surname!),
    given: [given.map(usualSpelling).join(""), romanise(given.join(""))],
  };
}
