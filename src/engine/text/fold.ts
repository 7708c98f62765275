import anyAscii from "any-ascii";
import { simplify } from "./han.ts";
import { repair, withoutLatex } from "./repair.ts";

/** Anything but printable ASCII with single spaces, and the marks that may start an entity or LaTeX. */
const NOT_PLAIN = /[^ -[\]-z|}~]|&[^ ]|^ | $| {2}/;
const LATEX = /[\\{]/;
const HAN = /\p{Script=Han}+/gu;
const NOT_ASCII = /[\u0080-\uffff]/;
const TO_TRANSLITERATE = /[^\p{ASCII}\p{Script=Han}가-힣]+/gu;
const UNTIDY_SPACE = /[^\S ]| {2}/;
const NOT_LATIN = /[^À-ɏ]/;
const SPACES = /\s+/g;

/** Where letter-by-letter transliteration differs from the way people write a word in Latin letters. */
const RESPELLINGS: [RegExp, string | ((found: string) => string)][] = [
  [/^μπ/g, "b"],
  [/^ντ/g, "d"],
  [/[οό][υύ]/g, "ou"],
  [/([αε])[υύ](?=[θκξπστφχψς])/g, "$1f"],
  [/([αε])[υύ]/g, "$1v"],
  [/ь(?=[её])/g, "y"],
  // Kana as passports spell them: しょう is SHO, ティ is TI, and a long vowel is written once.
  [
    /(?<=[おこごそぞとどのほぼぽもよょろオコゴソゾトドノホボポモヨョロ])[うウおオ](?![えエ])|(?<=[ゆゅユュ])[うウ]/g,
    "",
  ],
  [/[ぁ-ヴ][ゃゅょャュョ]/g, (pair) => anyAscii(pair).replace(/(?<=h|j)iy|i(?=y)/, "")],
  [
    /[ぁ-ヴ][ぁぃぅぇぉァィゥェォ]/g,
    (pair) =>
      anyAscii(pair)
        .replace(/^u/, "w")
        .replace(/[aeiou](?=.)/, ""),
  ],
  [/[ъьーっッ\p{Cf}]/gu, ""],
];

const INDIC = /[\u0900-\u0d7f]/;
/** The scripts of India share one layout, each in a block of 128. These are places in a block. */
const placeOf = (letter = ""): number => (INDIC.test(letter) ? letter.charCodeAt(0) & 0x7f : -1);
const INDIC_SPELLINGS: Record<number, string> = { 0x02: "n", 0x1a: "ch", 0x1b: "chh", 0x36: "sh", 0x37: "sh" };
const NUKTA = 0x3c;
const VIRAMA = 0x4d;
/** After another consonant, these keep their A at the end too: Krishna, Aditya, Chandra. */
const SPOKEN_LAST = [0x23, 0x28, 0x2f, 0x30, 0x35];

/** A consonant with no vowel sign carries an A, which northern languages do not speak at the end of a word. */
function spellIndic(run: string): string {
  const letters = Array.from(run).filter((letter) => placeOf(letter) !== NUKTA);
  const spelt = letters.map((letter, at) => {
    const [place, next] = [placeOf(letter), placeOf(letters[at + 1])];
    const endsCluster = placeOf(letters[at - 1]) === VIRAMA && SPOKEN_LAST.includes(place);
    const isBare = next < 0 ? letter >= "\u0b00" || endsCluster : next < 0x3e || next > 0x57;
    return (INDIC_SPELLINGS[place] ?? letter) + (place >= 0x15 && place <= 0x39 && isBare ? "a" : "");
  });
  return spelt.join("");
}

function transliterate(text: string): string {
  if (!NOT_LATIN.test(text)) return anyAscii(text.toLowerCase());
  let respelt = INDIC.test(text) ? spellIndic(text) : text.toLowerCase();
  for (const [pattern, replacement] of RESPELLINGS) respelt = respelt.replace(pattern, replacement as string);
  return anyAscii(respelt);
}

/**
 * Upper-case ASCII with single spaces, punctuation kept. Garbled text is repaired first. Han characters (in their
 * simplified form) and hangul stay, because in Latin letters different ones look the same or like a slip.
 */
export function fold(text: string): string {
  if (!NOT_PLAIN.test(text)) return text.toUpperCase();
  const mended = repair(LATEX.test(text) ? withoutLatex(text) : text);
  const ascii = NOT_ASCII.test(mended)
    ? mended.replaceAll("´", "'").normalize("NFKC").replace(TO_TRANSLITERATE, transliterate).replace(HAN, simplify)
    : mended;
  return (UNTIDY_SPACE.test(ascii) ? ascii.replace(SPACES, " ") : ascii).trim().toUpperCase();
}

/** Whether a folded word is written in Han characters or hangul, where each character is a syllable. */
export const isHan = (word: string): boolean => word.charCodeAt(0) >= 0x2e80;

/** Whether a word is in Hebrew or Arabic script. Only people's names keep those. */
export const isAbjad = (word: string): boolean => word.charCodeAt(0) >= 0x5d0 && word.charCodeAt(0) < 0x700;

/** The Mandarin reading of Han characters, or the Revised Romanisation of hangul, in Latin letters. */
export const romanise = (word: string): string => anyAscii(word).replace(/['`]/g, "").toUpperCase();
