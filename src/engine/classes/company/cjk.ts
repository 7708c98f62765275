// Chinese, Japanese and Korean names have no spaces. The listed words are cut out, and what is left is the brand.

import { isHan } from "../../text/fold.ts";
import { repair } from "../../text/repair.ts";
import { lazily, wordList, writtenList } from "../../text/word-lists.ts";

const LISTS = ["fillers", "trades", "places", "sisters"];
const listed = wordList("companies", ...LISTS);
const places = wordList("companies", "places");
const LONGEST_LISTED = 10;
const AFTER_PLACE = "市省";

/** Legal forms as they are written in brackets. Folding has made (株) of ㈱. */
const BRACKETED: Record<string, string> = {
  株: "株式会社",
  有: "有限会社",
  同: "合同会社",
  资: "合资会社",
  医: "医疗法人",
  주: "주식회사",
  유: "유한회사",
  사: "사단법인",
  재: "재단법인",
};
const BRACKETED_FORM = new RegExp(`(?:\\(|^)([${Object.keys(BRACKETED).join("")}])\\)|\\(([株有주])$`, "g");

export const withLongForms = (folded: string): string =>
  folded.replace(BRACKETED_FORM, (_, form?: string, last?: string) => ` ${BRACKETED[form ?? last!]} `);

const KATAKANA = /[ァ-ヺｦ-ﾟ]/;
const listedKatakana = lazily(() => {
  const all = LISTS.flatMap((list) => writtenList("companies", list)).filter((word) => KATAKANA.test(word));
  return new RegExp(all.sort((a, b) => b.length - a.length).join("|"), "g");
});

/** Katakana is cut before folding, which would make one Latin word of a brand and its trade. */
export const spaceKatakana = (raw: string): string =>
  KATAKANA.test(raw) ? repair(raw).normalize("NFKC").replace(listedKatakana(), " $& ") : raw;

function listedAt(run: string, at: number): string | undefined {
  for (let end = Math.min(run.length, at + LONGEST_LISTED); end > at + 1; end--) {
    if (listed().has(run.slice(at, end))) return run.slice(at, end);
  }
  return undefined;
}

function cut(run: string): string[] {
  const found: string[] = [];
  let start = 0;
  for (let at = 0; at < run.length;) {
    const word = listedAt(run, at);
    if (!word) at++;
    else {
      found.push(run.slice(start, at), word);
      at += word.length;
      // 深圳市 is 深圳.
      if (at < run.length && places().has(word) && AFTER_PLACE.includes(run[at]!)) at++;
      start = at;
    }
  }
  return [...found, run.slice(start)].filter(Boolean);
}

/** The words, with each run of Han or hangul cut anew. `joins` says which words may be part of a run. */
export function segment(words: readonly string[], joins: (word: string) => boolean = isHan): readonly string[] {
  if (!words.some(isHan)) return words;
  const runs: string[] = [];
  for (const [at, word] of words.entries()) {
    runs.push(at > 0 && joins(word) && joins(words[at - 1]!) ? runs.pop() + word : word);
  }
  return runs.flatMap((run) => (isHan(run) && !run.includes(" ") ? cut(run) : run));
}

export const isPlace = (word: string): boolean => places().has(word);
