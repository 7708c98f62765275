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

function bestOtherPage(words: string[]): string | undefined {
  const text = Buffer.from(` ${words.join(" ")} `, "latin1");
  return analyse(text)
    .map(({ name }) => name.replace("ISO-8859-7", "windows-1253").replace("ISO-8859-8", "windows-1255"))
    .filter((name) => !/^(UTF|ASCII|ISO-2022|ISO-8859-[129]$|windows-125[02478])/.test(name))
    .find((name) => iconv.encodingExists(name) && !iconv.decode(text, name).includes("\uFFFD"));
}

/**
 * The likeliest legacy encoding of some bytes. chardet needs running text and often errs on a table with a few accented
 * names, so it is asked only where the words are plainly not in Latin script.
 */
export function guessCodePage(sample: Buffer): string {
  const words = (sample.toString("latin1").match(/[@-{}~\x80-\xff]{1,200}/g) ?? [])
    .filter((word) => /[\x80-\xff]/.test(word))
    .slice(0, SAMPLE_WORDS);
  const latin = bestLatinPage(words.map((word) => Buffer.from(word, "latin1")));
  const all = words.join("");
  const highShare = all.replace(/[^\x80-\xff]/g, "").length / all.length;
  return latin.share < 0.8 && highShare > 0.55 ? (bestOtherPage(words) ?? latin.encoding) : latin.encoding;
}
