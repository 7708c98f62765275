// The standard text of a person's name: words with single spaces, and a comma where the name had one.

import { fold } from "../../text/fold.ts";
import { repair } from "../../text/repair.ts";
import { words } from "../../text/tokens.ts";
import { lazily, wordList, writtenList } from "../../text/word-lists.ts";
import { isPlaceholder } from "../placeholder.ts";
import { REAL_NAMES } from "./word-lists.ts";

const PLAIN_NAME = /^[A-Z]+(?: [A-Z]+)*$/;
/** After a full name M.D. is a degree. In "Smith, M.D." it is initials. */
const DOTTED_DEGREE =
  /\b(?:PH\. ?D|D\. ?PHIL|[BM]\. ?SC|(?<=[A-Z][.,]? [A-Z'-]{2,40},? )(?:M\. ?D|M\.B\.A|D\.D\.S|C\.P\.A)(?=\.?(?:,|$)))\b/g;

/** Short forms that only their marks tell from initials or other words. */
const MARKED_FORMS: [RegExp, string][] = [
  [/(?<=[A-Z]\.?,? )V\. ?D\b|\bV\/D\b/g, "VD"],
  [/\bMA\.(?= ?[A-Z])|(?<=JOSE )MA\./g, "MARIA "],
  // Son, daughter or wife of, in India and Malaysia.
  [/ (?:[SDW]\/O|A\/[LP])\b/g, " "],
  // The Arabic article, as it is spoken before some letters: Az-Zahrawi.
  [/\b[AE]([DNRSTZ]H?)-(?=\1[A-Z]{3})/g, "AL "],
  [/(?<=[^ -~]{2}) ?(?:先生|女士|小姐|样|殿|님|씨)$|(?<=[^ -~]) ?(?:SAN|SAMA)$/g, ""],
];

export function tidy(folded: string): string {
  if (PLAIN_NAME.test(folded)) return folded;
  let text = folded.replace(DOTTED_DEGREE, (degree) => words(degree).join(""));
  for (const [form, plain] of MARKED_FORMS) text = text.replace(form, plain);
  const parts = text.split(",").map((part) => words(part).join(" "));
  return parts.filter(Boolean).join(", ");
}

/** Arabic names that are written joined or apart. Apart, the part that tells two brothers from each other stands alone. */
const COMPOUNDS: [RegExp, string][] = [
  [/\bABD[AEOU]{0,2} ?(?:[AEU]L )?[AU]?LL?AH?\b/g, "ABDULLAH"],
  [/\bABD ?(?:[AEIU]|OU)(?:L|([RSNZ])(?= ?\1)) ?(?![AE]L |L(?:[EO]|A(?!T))|AYE)(?=[A-Z]{3})/g, "ABDUL "],
  [/\bABD(?: (?![AE]L\b)|[EU](?=RA|SA))(?=[A-Z]{4})/g, "ABDUL "],
  [/\bALAA?E?DD(?:I|EE)NE?\b/g, "ALAA UDDIN"],
  [/(?<=[A-Z]{3})(?<!GER) ?(?:[AEU]D ?D|[EU]L ?D|AL D|ALD(?!INE)|(?<=[HR])ED)(?:I|EE)NE?\b/g, " UDDIN"],
];
const NO_PART = /\b(?:UNKNOWN|[FL]NU|NM[NI])\b,? ?/g;
const MAY_NEED_MORE = /ABD|D(?:I|EE)N|UNKNOWN|[FL]NU|NM[NI]/;

const standIns = wordList("stand-ins", "person", "customer");
const nobodyWords = wordList("stand-ins", "nobodyWords");
const newborn = lazily(() => new RegExp(`(?:^|, )(?:${writtenList("stand-ins", "newborn").join("|")})\\b`));
/** The first three letters of each word that a stand-in may start with, so that most names need one look-up. */
const standInStarts = lazily(() => {
  const texts = [...standIns(), ...nobodyWords(), ...writtenList("stand-ins", "newborn")];
  return new Set(texts.map((text) => text.slice(0, 3)));
});

/** Whether a name stands for nobody: John Doe, Unknown Male 2, Baby Girl Ross. Alone, Doe and Male are surnames. */
function isStandIn(standard: string): boolean {
  const hasComma = standard.includes(",");
  if (!hasComma && !standInStarts().has(standard.slice(0, 3))) return false;
  const spoken = hasComma ? standard.split(", ").reverse().join(" ") : standard;
  const bare = spoken.replace(/ ?\d+$/, "");
  if (standIns().has(bare) || newborn().test(standard)) return true;
  return (bare.includes(" ") || bare !== spoken) && bare.split(" ").every((word) => nobodyWords().has(word));
}

const ARABIC_WORD = /[\u0621-\u06d3]+/g;
const arabicNames = lazily(
  () => new Map(writtenList("names", "arabic").map((entry) => entry.split("=") as [string, string])),
);

/** Letter by letter, Muhammad and Mahmud or Hasan and Husayn look like a slip. So common names get their Latin form. */
function spellArabic(written: string): string {
  const word = written
    .replace(/[\u064b-\u0652\u0640]/g, "")
    .replace(/[أإآ]/g, "ا")
    .replace(/[ىیئ]/g, "ي")
    .replace(/ة/g, "ه")
    .replace(/ک/g, "ك");
  const known = arabicNames().get(word);
  if (known) return known;
  if (word.startsWith("عبدال")) return `ABD ${spellArabic(word.slice(3))}`;
  return word.startsWith("ال") && word.length > 4 ? `AL ${arabicNames().get(word.slice(2)) ?? word.slice(2)}` : word;
}

/** What folding would lose. */
const beforeFolding = (raw: string): string =>
  /[ª\u0621-\u06d3]/.test(raw)
    ? repair(raw)
        .replace(/\bM\.?ª/g, "Maria ")
        .replace(ARABIC_WORD, spellArabic)
    : raw;

/** The standard text, or undefined for a placeholder or a stand-in. */
export function standardName(raw: string): string | undefined {
  const folded = fold(beforeFolding(raw));
  if (isPlaceholder(folded, REAL_NAMES)) return undefined;
  let standard = tidy(folded);
  if (isStandIn(standard)) return undefined;
  if (!MAY_NEED_MORE.test(standard)) return standard;
  for (const [compound, apart] of COMPOUNDS) standard = standard.replace(compound, apart);
  return standard.replace(NO_PART, "").replace(/,? $/, "") || undefined;
}
