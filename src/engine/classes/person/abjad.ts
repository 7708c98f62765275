// Arabic, Persian and Hebrew leave out most vowels. Their words stay in their own script, which says so.

import { fold } from "../../text/fold.ts";
import { lazily, writtenList } from "../../text/word-lists.ts";

export const HAS_ABJAD = /[\u05d0-\u05ea\u0621-\u06d3\ufb1d-\ufdff\ufe70-\ufefc]/;
const WORD = /([\u05d0-\u05ea]+|[\u0621-\u064a\u066e-\u06d3]+)/;
/** Vowel points, the stretching stroke, and the marks of ג׳ and צ׳. */
const MARKS = /(?=[\u0591-\u06ff])\p{Mn}|[\u05f3\u0640]|(?<=[\u05d0-\u05ea])['’]/gu;

export const arabicNames = lazily(
  () => new Map(writtenList("names", "arabic").map((entry) => entry.split("=") as [string, string])),
);

/** Letter by letter, Muhammad and Mahmud or Hasan and Husayn look like a slip. So `names` get their Latin form. */
function spell(written: string, names: ReadonlyMap<string, string> | undefined): string {
  const word = written
    .replace(/[أإآٱ]/g, "ا")
    .replace(/[ىیئے]/g, "ي")
    .replace(/[ةۀہھ]/g, "ه")
    .replace(/ؤ/g, "و")
    .replace(/ک/g, "ك");
  const known = names?.get(word);
  if (known) return known;
  // In Abdollahi and Fathollahi, what looks like the article is part of Allah.
  if (word.includes("الله")) return word;
  if (word.startsWith("عبدال")) return `ABD ${spell(word.slice(3), names)}`;
  return word.startsWith("ال") && word.length > 4 ? `AL ${names?.get(word.slice(2)) ?? word.slice(2)}` : word;
}

/** As `fold`, for repaired text that has such words. */
export const foldAroundAbjad = (text: string, names?: ReadonlyMap<string, string>): string =>
  text
    .normalize("NFKC")
    .replace(MARKS, "")
    .split(WORD)
    .map((piece, at) => (at % 2 === 1 ? spell(piece, names) : fold(piece)))
    .filter(Boolean)
    .join(" ");
