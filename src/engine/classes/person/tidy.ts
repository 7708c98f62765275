// The standard text of a person's name: words with single spaces, and a comma where the name had one.

import { fold } from "../../text/fold.ts";
import { repair } from "../../text/repair.ts";
import { words } from "../../text/tokens.ts";
import { lazily, wordList, writtenList } from "../../text/word-lists.ts";
import { isPlaceholder } from "../placeholder.ts";
import { arabicNames, foldAroundAbjad, HAS_ABJAD } from "./abjad.ts";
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
  [/\bABD ?(?:[AEIU]|OU)(?:L|([RSNZ])(?= ?\1)) ?(?![AE]L |L(?:[EO]|A(?!T))|AYE)(?=[A-Z\u0621-\u06d3]{3})/g, "ABDUL "],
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

/** `fold`, but for what that would lose of a name. */
export function foldName(raw: string): string {
  if (!/[^ -~]/.test(raw)) return fold(raw);
  const text = repair(raw).replace(/\bM\.?ª/g, "Maria ");
  return HAS_ABJAD.test(text) ? foldAroundAbjad(text, arabicNames()) : fold(text);
}

/** The standard text, or undefined for a placeholder or a stand-in. */
export function standardName(raw: string): string | undefined {
  const folded = foldName(raw);
  if (isPlaceholder(HAS_ABJAD.test(folded) ? fold(raw) : folded, REAL_NAMES)) return undefined;
  let standard = tidy(folded);
  if (isStandIn(standard)) return undefined;
  if (!MAY_NEED_MORE.test(standard)) return standard;
  for (const [compound, apart] of COMPOUNDS) standard = standard.replace(compound, apart);
  return standard.replace(NO_PART, "").replace(/,? $/, "") || undefined;
}
