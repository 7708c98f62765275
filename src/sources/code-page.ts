import { analyse } from "chardet";
import iconv from "iconv-lite";

const WESTERN = ["àâçéèêëîïôùûüœ", "äöüßé", "áéíñóúüªº", "áàâãçéêíóôõúªº", "àçèéíïòóúùì", "åäöéü", "æøåé"];

/** Code pages of Latin script with the special letters of each language that they serve. The first wins a tie. */
const LATIN_PAGES: [encoding: string, alphabets: string[]][] = [
  ["windows-1252", [...WESTERN, "äöõüšž"]],
  ["windows-1250", ["áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ", "äöüß"]],
  ["windows-1254", ["çğıİöşüâ"]],
  // Icelandic has the bytes of Turkish, which is the commoner.
  ["windows-1252", ["áðéíóúýþæö"]],
  ["windows-1257", ["ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"]],
  ["macintosh", WESTERN],
  ["cp850", WESTERN],
];

type WidePage = [encoding: string, everyday: RegExp];

/** Pages of two bytes a character, with the first bytes of their signs, syllables and common Han characters. */
const SHIFT_JIS: WidePage = ["Shift_JIS", /^[\x81-\x83\x88-\x98][^]/];
const WIDE_PAGES: WidePage[] = [
  ["EUC-KR", /^[\xa1\xa3\xb0-\xc8][\xa1-\xfe]/],
  ["GB18030", /^[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/],
  ["EUC-JP", /^[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]/],
  ["Big5", /^[\xa1\xa4-\xc6][^]/],
  SHIFT_JIS,
];

const WORD = /^(?:\p{Lu}*|\p{Lu}?\p{Ll}+|[\p{Lo}\p{M}]+)$/u;
const PLAUSIBLE = 0.8;
const SIGNS = /^[\s‘“„«¿¡€§©–—•]+|[\s’”“»…€°®™²³–—]+$|[\s’´–—]|^[£¥µ×½¼¾·]$/gu;
const SAMPLE_WORDS = 2000;

/** Whether a word's special letters all come from one language, with no capital in its middle. */
function isPlausible(word: string, alphabets: string[]): boolean {
  const letters = word.replace(SIGNS, "");
  const special = letters.match(/\P{ASCII}/gu) ?? [];
  if (special.length > 3 && special.length === letters.length) return false;
  if (/\p{Ll}(?=\P{ASCII})\p{Lu}/u.test(letters)) return false;
  return alphabets.some((alphabet) =>
    special.every((letter) => alphabet.includes(letter) || alphabet.includes(letter.toLowerCase())),
  );
}

function bestLatinPage(words: Buffer[]): { encoding: string; share: number } {
  const scored = LATIN_PAGES.map(([encoding, alphabets]) => {
    const decoded = words.map((word) => iconv.decode(word, encoding));
    const shareIn = (some: string[]) => decoded.filter((word) => isPlausible(word, some)).length / words.length;
    const share = shareIn(alphabets);
    // Words that one language explains are a little likelier than words that each need another.
    return { encoding, share, score: share + Math.max(...alphabets.map((alphabet) => shareIn([alphabet]))) / 100 };
  });
  return scored.reduce((best, page) => (page.score > best.score ? page : best));
}

const shareOf = <Item>(items: Item[], test: (item: Item) => boolean): number =>
  items.filter(test).length / Math.max(1, items.length);

/** The share of the characters beyond ASCII that are everyday ones of a two-byte page. 0 where it cannot read them. */
function everydayShare(sample: Buffer, [encoding, everyday]: WidePage): number {
  // The sample may end within a character.
  const text = iconv.decode(sample, encoding).slice(0, -1);
  if (text.includes("\uFFFD")) return 0;
  const characters = (text.match(/\P{ASCII}/gu) ?? []).slice(0, SAMPLE_WORDS);
  return shareOf(characters, (character) => everyday.test(iconv.encode(character, encoding).toString("latin1")));
}

/** Its second bytes are often ASCII letters, so it can pass for Latin script. But then letters would be left over. */
function isShiftJis(sample: Buffer): boolean {
  if (everydayShare(sample, SHIFT_JIS) < PLAUSIBLE) return false;
  const words = iconv.decode(sample, SHIFT_JIS[0]).match(/[A-Za-z]{0,200}\P{ASCII}[\P{ASCII}A-Za-z]*/gu) ?? [];
  return shareOf(words, (word) => /\P{ASCII}{2}/u.test(word) || word.length === 1) >= PLAUSIBLE;
}

/** chardet's order, without the pages that give drawing characters, rare characters or capitals within words. */
function bestOtherPage(sample: Buffer, words: string[]): string | undefined {
  const text = Buffer.from(` ${words.join(" ")} `, "latin1");
  const ranked = analyse(text)
    .map(({ name }) => name.replace("ISO-8859-7", "windows-1253").replace("ISO-8859-8", "windows-1255"))
    .filter((name) => !/^(UTF|ASCII|ISO-2022|ISO-8859-[129]$|windows-125[02478])/.test(name))
    .filter((name) => iconv.encodingExists(name));
  const readable = ranked.filter((name) => !iconv.decode(text, name).includes("\uFFFD"));
  const readsWell = (name: string): boolean => {
    const wide = WIDE_PAGES.find(([encoding]) => encoding === name);
    if (wide) return everydayShare(sample, wide) >= PLAUSIBLE;
    const decoded = iconv.decode(text, name).trim().split(" ");
    return readable.includes(name) && shareOf(decoded, (word) => WORD.test(word.replace(SIGNS, ""))) >= PLAUSIBLE;
  };
  const widePages = WIDE_PAGES.map(([encoding]) => encoding);
  const best = [...ranked, ...widePages].find(readsWell) ?? readable[0];
  // Big5 reads most text of the narrower pages too, while they read hardly any of its own.
  return best === "Big5" ? (widePages.find(readsWell) ?? best) : best;
}

/**
 * The likeliest legacy encoding of some bytes. chardet needs running text and often errs on a table with a few accented
 * names, so it is asked only where the words are plainly not in Latin script.
 */
export function guessCodePage(sample: Buffer): string {
  if (isShiftJis(sample)) return SHIFT_JIS[0];
  const words = (sample.toString("latin1").match(/[@-{}~\x80-\xff]{1,200}/g) ?? [])
    .filter((word) => /[\x80-\xff]/.test(word))
    .slice(0, SAMPLE_WORDS);
  const latin = bestLatinPage(words.map((word) => Buffer.from(word, "latin1")));
  const all = words.join("");
  const highShare = all.replace(/[^\x80-\xff]/g, "").length / all.length;
  return latin.share < PLAUSIBLE && highShare > 0.55
    ? (bestOtherPage(sample, words) ?? latin.encoding)
    : latin.encoding;
}
