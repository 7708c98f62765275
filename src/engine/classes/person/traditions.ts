// Names that reach Latin letters from another script, where each language spells them in its own way. The tables are in
// mapset/words/sounds.json. They apply only to a name that looks like one of theirs, since CH is one sound in
// Tchernychev and another in Chruschtschow, and neither in Christine.

import { isAbjad, romanise } from "../../text/fold.ts";
import { memoise } from "../../text/memo.ts";
import { outliner, soundReader, type Sounds } from "../../text/sounds.ts";
import { lazily, writtenList } from "../../text/word-lists.ts";
import { arabicNames } from "./abjad.ts";
import { isKorean, isPinyin, isWadeGiles } from "./known-names.ts";

export interface Tradition {
  name: string;
  /** Its bit in a word's cues. */
  cue: number;
  /** Whether a name with a cue is one of these. Where this is given, both names must be. */
  fits?: (words: readonly string[]) => boolean;
  /** Whether the words of two names are better left as they are written. */
  keepsApart?(words: readonly string[]): boolean;
  soundsOf(words: readonly string[]): Sounds[];
  outline(sounds: Sounds): string;
}

const rows = (table: string): string[] => writtenList("sounds", table);
const reader = (table: string) => lazily(() => soundReader(rows(table)));

/** `script` reads the words that are not in Latin letters. */
function byTable(table: string, script = table): Tradition["soundsOf"] {
  const [latin, own] = [reader(table), reader(script)];
  return (words) => words.map((word) => (isAbjad(word) ? own : latin)()(word));
}

const [pinyin, wadeGiles] = [reader("pinyin"), reader("wadeGiles")];
const hanSurnames = lazily(() => new Map(rows("hanSurnames").map((row) => row.split("=") as [string, string])));
const isCharacter = (word: string): boolean => word >= "\u2e80" && word < "\uac00";

/** Common surnames in Wade–Giles, and rare ones in pinyin. */
const OLD_SURNAME = /^(?:CHANG|CHAO|CHOU|KAO|KUO|TENG)$/;

/** Wade–Giles loses its apostrophes, so its T is pinyin's D or T. In pinyin, Dan and Tan are two names. */
function chineseSounds(words: readonly string[]): Sounds[] {
  const hasOldSurname = words.length === 3 && words.some((word, at) => at !== 1 && OLD_SURNAME.test(word));
  const isPlain = !hasOldSurname && words.every((word) => isCharacter(word) || isPinyin(word));
  const read = !isPlain && words.every((word) => isWadeGiles(word)) ? wadeGiles() : pinyin();
  return words.map((word, at) =>
    read(isCharacter(word) ? (at === 0 && hanSurnames().get(word)) || romanise(word) : word),
  );
}

const koreanSurname = lazily(() => new RegExp(`^(?:${rows("koreanSurnames").join("|")})$`));
const isShort = (words: readonly string[]): boolean => words.length > 1 && words.length < 5;

const CUE = { arabic: 1, hebrew: 2, cyrillic: 4, greek: 8, indic: 16, korean: 32, chinese: 64 };

export const TRADITIONS: readonly Tradition[] = [
  {
    name: "Arabic or Persian",
    cue: CUE.arabic,
    soundsOf: byTable("arabic", "arabicScript"),
    outline: outliner(["bp", "f", "tdsz", "kqgjx$c", "l", "m", "n", "r"]),
  },
  { name: "Hebrew", cue: CUE.hebrew, soundsOf: byTable("hebrew", "hebrewScript"), outline: () => "" },
  {
    name: "Russian or Ukrainian",
    cue: CUE.cyrillic,
    soundsOf: byTable("cyrillic"),
    outline: outliner(["b", "p", "vf", "d", "t", "k", "sz2$jc1xg", "l", "m", "n", "r"]),
  },
  {
    name: "Greek",
    cue: CUE.greek,
    soundsOf: byTable("greek"),
    outline: outliner(["bvf", "p", "d", "t1", "k", "g", "x", "szj", "l", "m", "n", "r"]),
  },
  {
    name: "Indian",
    cue: CUE.indic,
    soundsOf: byTable("indic"),
    outline: outliner(["b", "v", "pf", "d", "t", "k", "g", "c", "jz", "s", "l", "m", "n", "r"]),
  },
  {
    name: "Korean",
    cue: CUE.korean,
    fits: (words) => isShort(words) && words.every((word) => isKorean(word) || koreanSurname().test(word)),
    // Li Kang and Li Gang could be one Korean, but are more likely two Chinese.
    keepsApart: (words) => words.every((word) => isPinyin(word)),
    soundsOf: byTable("korean"),
    outline: outliner(["p", "t", "j", "s", "h", "l", "m", "n", "a", "e", "i", "ouv12"]),
  },
  {
    name: "Chinese",
    cue: CUE.chinese,
    fits: (words) => isShort(words) && words.every((word) => isCharacter(word) || isPinyin(word) || isWadeGiles(word)),
    soundsOf: chineseSounds,
    outline: outliner(["bp", "dt", "gk", "c1jq", "z2", "x", "$", "s", "f", "h", "l", "m", "n", "r", "w", "y", "a"]),
  },
];

const cuePatterns = lazily(() => {
  const each = (["arabic", "cyrillic", "greek", "indic"] as const).map(
    (name) => [CUE[name], new RegExp(rows(`${name}Cues`).join("|"))] as const,
  );
  return { each, any: new RegExp(each.map(([, { source }]) => source).join("|")) };
});
const listedArabic = lazily(() => new Set(arabicNames().values()));

/** A bit for each tradition that a word points to. Most words point to none, and their names cost nothing more. */
export const cuesOf = memoise((word): number => {
  if (isAbjad(word)) return word < "\u0600" ? CUE.hebrew : CUE.arabic;
  if (isCharacter(word)) return CUE.chinese;
  let cues = listedArabic().has(word) ? CUE.arabic : 0;
  if (word.length < 7) {
    if (koreanSurname().test(word)) cues |= CUE.korean;
    if (word.length > 1 && (isPinyin(word, 1) || isWadeGiles(word, 1))) cues |= CUE.chinese;
  }
  const { each, any } = cuePatterns();
  if (any.test(word)) for (const [cue, pattern] of each) if (pattern.test(word)) cues |= cue;
  return cues;
});
