// Undoes what files and programs do to text on its way: a wrong encoding, HTML entities and LaTeX.

import { createRequire } from "node:module";

/** What Windows-1252 shows for the bytes 0x80 to 0x9F. Latin-1 leaves them as control characters. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** What Mac Roman shows for the bytes 0x80 to 0xBF. They follow √ in the accented letters of western Europe. */
const MAC_ROMAN = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø";
const TAIL = `[\x80-\xbf${WINDOWS_1252}]`;
const GARBLED = new RegExp(`(?:[Â-ß]${TAIL}|[à-ï]${TAIL}{2}|[ð-ô]${TAIL}{3})+`, "g");
const MAY_BE_GARBLED = new RegExp(`[Â-ô]${TAIL}|Ã |√`);
const LATIN_OR_MARK = /^[\u0300-\u0308\xa0-\u021f\u1e00-\u1eff\u2000-\u2122\ufeff\ufffd]$/;
const MOST_ROUNDS = 3;

const byteOf = (character: string): number =>
  WINDOWS_1252.includes(character) ? 0x80 + WINDOWS_1252.indexOf(character) : character.charCodeAt(0);

/** Real text can look like UTF-8, as JOSÉ’S and Fuß“ do. It would give one letter of another script inside a word. */
function decodeRun(run: string, at: number, text: string): string {
  const decoded = Buffer.from(Array.from(run, byteOf)).toString();
  if (decoded.includes("\ufffd") && !run.includes("ï¿½")) return run;
  const inWord = /[A-Za-z]/.test(text.charAt(at - 1) + text.charAt(at + run.length));
  return decoded.length === 1 && inWord && !LATIN_OR_MARK.test(decoded) ? run : decoded;
}

const decodeOnce = (text: string): string =>
  text
    .replace(GARBLED, decodeRun)
    // The no-break space that ends à was made a plain one, or the text was put in lower case.
    .replace(/(?<=[a-z])Ã /g, "à")
    .replace(/ã[¡-¼]/g, (pair) => String.fromCharCode(pair.charCodeAt(1) + 0x40))
    .replace(/√(.)/g, (pair, tail: string) =>
      MAC_ROMAN.includes(tail) ? String.fromCharCode(0xc0 + MAC_ROMAN.indexOf(tail)) : pair,
    );

const ENTITY = /&#?\w{2,32};/g;
let entities: typeof import("entities/decode") | undefined;

/** Text that was put in upper case afterwards has &EACUTE; for &Eacute;. */
function decodeEntity(entity: string): string {
  entities ??= createRequire(import.meta.url)("entities/decode") as typeof import("entities/decode");
  const decoded = entities.decodeHTMLStrict(entity);
  return decoded === entity ? entities.decodeHTMLStrict(entity.toLowerCase()).replace(/^&.+;$/, entity) : decoded;
}

/** Text without HTML entities, and with UTF-8 that was read as another encoding put right, also several times over. */
export function repair(text: string): string {
  let mended = text;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = mended;
    if (mended.includes("&")) mended = mended.replace(ENTITY, decodeEntity);
    if (MAY_BE_GARBLED.test(mended)) mended = decodeOnce(mended);
    if (mended === before) break;
  }
  return mended;
}

const LATEX_LETTER = /\\(ss|ae|AE|oe|OE|aa|AA|[oOlLij])(?![A-Za-z])(?:\{\}| (?=[a-z]))?/g;
const LATEX_ACCENT = /\\(?:["'`^~=.]|[bcdHkruv](?=[{ ]) ?)(?=\{?[A-Za-z])/g;
const LATEX_STYLE = /\\(?:(?:emph|text[a-z]{2}|math[a-z]{2,4}|mbox)(?=\{)|(?:em|it|bf|sc|rm|tt) )/g;

/** Text without LaTeX's accents, styles and braces. The letters stay: {\"o} is o. */
export const withoutLatex = (text: string): string =>
  text
    .replace(LATEX_LETTER, (_, letters: string) => letters.replace(/(?<=a)a/i, ""))
    .replace(LATEX_ACCENT, "")
    .replace(LATEX_STYLE, "")
    .replace(/\\(?=[&%$#_])|[{}]/g, "");
