// Which words are real names. Two real names are two people, where any other word so close would be a slip of the pen.

import { plainSpelling } from "../../text/spelling.ts";
import { lazily, wordList, writtenList } from "../../text/word-lists.ts";

/** What a word is known as, one bit each. */
export const KNOWN = { male: 1, female: 2, given: 3, surname: 4, pinyin: 8 };

/** Ways to write one sound in the names of India, the Arab world, Japan and the Netherlands. */
const SAME_SOUNDS = /EE|O[OU]|AA|KSH|^SHR|[BD]H|IJ(?![AEIOU])/g;
const PLAIN_SOUNDS: Record<string, string> = { EE: "I", OO: "U", OU: "U", AA: "A", KSH: "X", SHR: "SR", IJ: "Y" };

/** MAJEED as MAJID, LAKSHMI as LAXMI and SATOU as SATO. */
export const evenSounds = (word: string): string =>
  word.length < 5 ? word : word.replace(/OU$/, "O").replace(SAME_SOUNDS, (sound) => PLAIN_SOUNDS[sound] ?? sound[0]!);

const SYLLABLE = "(?:[CSZ]H|[BCDFGHJ-NP-TW-Z])(?:I?AO|[IU]?ANG?|U?AI|I?ONG|[EI]NG?|UN|OU|EI|I[AEU]|U[AEIO]|[AEIOU])";
const PINYIN = new RegExp(`^(?:${SYLLABLE}){1,2}$`);
/** Many names of other languages could be pinyin too: Lina, Dante. */
const SURELY_PINYIN = /ZH|X[IU]|Q[IU](?![EI])|NG(?![AEIOU])|AO|UO|HUI|HUA|WEI|YU/;

const KOREAN = /^(?:(?:[CS]H|[BDGHJKMNRST])?[WY]?(?:EO|AE|EU|OO|EE|OU|[AEIOU])(?:NG|[KLMN])?){2}$/;

/** Tests for a word of one syllable, or of at most two. */
function syllables(syllable: string): (word: string, most?: 1 | 2) => boolean {
  const patterns = [1, 2].map((most) => new RegExp(`^(?:${syllable}){1,${most}}$`));
  return (word, most = 2) => word.length < 14 && patterns[most - 1]!.test(word);
}

/** CHIN and JAN are Wade–Giles: pinyin has QIN and RAN. */
const NOT_PINYIN = "(?:[CSZ]H|[GHK])I(?:[AEU]|N(?![AEIOU]))|[JQX][AEO]";

export const isPinyin = syllables(`(?!${NOT_PINYIN})${SYLLABLE}|[LN]V|AN|AI|AO|OU|ER`);
export const isWadeGiles = syllables(
  "(?:[CS]H|HS|T[SZ]|S[SZ]|[FHJ-NPSTWY])(?:I?AO|[IU]?ANG?|U?[AE]I|I?UNG|[EI]NG?|I?EN|UN|OU|[IU]?EH|IH|I[AU]|U[AIO]|[AEIOU])|AN|AI|ERH|^I$",
);
export const isKorean = syllables(
  "(?:[CS]H|KK|[BDGHJKLMNPRST])?[WY]?(?:EO|AE|EUI?|OO|EE|OU|UI|O[EI]|[AEIOU])(?:NG|CK|[HKLMNP])?",
);

/** Whether a word is one or two syllables of Chinese, or two of Korean. */
export const isSyllabic = (word: string): boolean => word.length < 14 && (PINYIN.test(word) || KOREAN.test(word));

export const eastAsianSurnames = wordList("names", "eastAsianSurnames");

const listed = lazily(() => {
  const kinds = new Map<string, number>();
  const lists = { male: KNOWN.male, female: KNOWN.female, either: KNOWN.given, surnames: KNOWN.surname };
  for (const [list, kind] of Object.entries(lists)) {
    for (const name of writtenList("names", list)) kinds.set(name, (kinds.get(name) ?? 0) | kind);
  }
  return kinds;
});

/** The given names by their plain spelling, so that CLARA speaks for KLARA. */
const respelt = lazily(() => {
  const kinds = new Map<string, number>();
  for (const [name, kind] of listed()) {
    const spelling = plainSpelling(evenSounds(name));
    kinds.set(spelling, (kinds.get(spelling) ?? 0) | (kind & KNOWN.given));
  }
  return kinds;
});

export const isListedName = (word: string): boolean => listed().has(word);

/** The bits of `KNOWN` for a word. */
export function knownAs(word: string, spelling: string): number {
  const kind = listed().get(word) ?? respelt().get(spelling) ?? 0;
  return SURELY_PINYIN.test(word) && PINYIN.test(word) ? kind | KNOWN.pinyin : kind;
}
