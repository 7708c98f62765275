// The second look at two names, as transcriptions of one: which of their words can sound the same, and keys to match.

import { isAbjad, romanise } from "../../text/fold.ts";
import { memoise } from "../../text/memo.ts";
import { canSoundAlike, signsOf, type Sounds } from "../../text/sounds.ts";
import { consonantsOf } from "../../text/spelling.ts";
import { soundOfWhole } from "../words/keys.ts";
import type { Name } from "../words/name-matcher.ts";
import { areManAndWoman, isGiven, type NameWord } from "./likeness.ts";
import { cuesOf, type Tradition, TRADITIONS } from "./traditions.ts";
import { PARTICLES } from "./word-lists.ts";

type PersonName = Name<NameWord>;

const MOST_WORDS = 8;
const LONGEST_RUN = 3;

/** One word, or several that another spelling may have joined. */
interface Run {
  start: number;
  end: number;
  /** A bit for each of its words. */
  covers: number;
  sounds: Sounds;
}

const isWord = ({ start, end }: Run): boolean => end - start === 1;
const textsOf = (name: PersonName): string[] => name.words.map(({ term }) => term.text);

/** The shortest first. None where the name is not of the tradition. */
function runsOf(words: string[], tradition: Tradition): Run[] {
  if (words.length > MOST_WORDS || tradition.fits?.(words) === false) return [];
  const sounds = tradition.soundsOf(words);
  const runs: Run[] = [];
  for (let length = 1; length <= LONGEST_RUN; length++) {
    for (let start = 0, end = length; end <= words.length; start++, end++) {
      if (words.slice(start, end).some((word) => /\d/.test(word))) continue;
      runs.push({ start, end, covers: (1 << end) - (1 << start), sounds: sounds.slice(start, end).flat() });
    }
  }
  return runs;
}

const remembered = new WeakMap<PersonName, Run[][]>();

function runsIn(name: PersonName, tradition: Tradition): Run[] {
  if (!remembered.has(name)) remembered.set(name, []);
  return (remembered.get(name)![TRADITIONS.indexOf(tradition)] ??= runsOf(textsOf(name), tradition));
}

/** Sound must not join two real names: Gary and Jerry Khalil, Salim and Salem. Nor two words of one unvowelled script. */
function areTwoNames(a: NameWord, b: NameWord, { cue, fits }: Tradition, isSyllable: boolean): boolean {
  if (isAbjad(a.term.text) && isAbjad(b.term.text)) return true;
  if (!isGiven(a) || !isGiven(b)) return false;
  if (fits) return !isSyllable;
  if (areManAndWoman(a, b) || (a.cues & b.cues & cue) === 0) return true;
  return a.letters[0] === b.letters[0] && consonantsOf(a.letters) === consonantsOf(b.letters);
}

/** The words of `b`, each spelt as in `a` where the two can sound the same. Undefined where that changes nothing. */
export function respeltAs(a: PersonName, b: PersonName, tradition: Tradition): string[] | undefined {
  const own = runsIn(a, tradition);
  if (own.length === 0 || tradition.keepsApart?.([...textsOf(a), ...textsOf(b)])) return undefined;
  // Half of a given name, or the only word that can be the surname, may be spelt like any short name: Jun, Lee.
  const surnames = a.words.filter(({ cues }) => cues & tradition.cue);
  const isSyllable = (word: NameWord) =>
    (a.words.length > 2 && b.words.length > 2) || (surnames.length === 1 && surnames[0] === word);
  let respelt: string[][] | undefined;
  let [takenA, takenB] = [0, 0];
  function pair(run: Run, theirs: Run, single: boolean): void {
    if (takenA & run.covers || takenB & theirs.covers || !canSoundAlike(run.sounds, theirs.sounds)) return;
    const [word, other] = [a.words[run.start]!, b.words[theirs.start]!];
    const equal = single && word.term.text === other.term.text;
    if (!equal && ((word.han && other.han) || (single && areTwoNames(word, other, tradition, isSyllable(word)))))
      return;
    takenA |= run.covers;
    takenB |= theirs.covers;
    if (equal) return;
    respelt ??= textsOf(b).map((text) => [text]);
    respelt.fill([], theirs.start, theirs.end)[theirs.start] = textsOf(a).slice(run.start, run.end);
  }
  // Word against word first, or Sami Lee would be Sam Lee with a surname to spare.
  for (const single of [true, false]) {
    for (const theirs of runsIn(b, tradition)) {
      for (const run of own) if ((isWord(run) && isWord(theirs)) === single) pair(run, theirs, single);
    }
  }
  return respelt?.flat();
}

const SHORTEST_OUTLINE = 4;
const MOST_PAIRED = 4;

/** Keys that hold whatever the order of the words and the places of the spaces, and where a third word is left out. */
export function soundKeys(all: readonly string[]): string[] {
  let cues = 0;
  for (const word of all) cues |= cuesOf(word);
  if (cues === 0 || all.length > MOST_WORDS) return [];
  const keys: string[] = [];
  for (const tradition of TRADITIONS) {
    if ((cues & tradition.cue) === 0 || tradition.fits?.(all) === false) continue;
    const words = tradition.fits ? all : all.filter((word) => word.length > 1 && !PARTICLES.has(word));
    const outlines = tradition.soundsOf(words).map((sounds) => tradition.outline(sounds));
    const paired = tradition.fits || words.length < 3 ? [] : outlines.slice(0, MOST_PAIRED);
    const joined = [outlines.join("")];
    paired.forEach((first, at) => joined.push(...paired.slice(at + 1).map((second) => first + second)));
    const shortest = SHORTEST_OUTLINE - (tradition.fits ? 1 : 0);
    for (const outline of joined) if (outline.length >= shortest) keys.push(`~${outline.split("").sort().join("")}`);
  }
  return keys;
}

const traditionOf = (unvowelled: string): Tradition => TRADITIONS.find(({ cue }) => cue === cuesOf(unvowelled))!;

/** Whether a word in Latin letters is a reading of one in Arabic or Hebrew script. */
export function isReadingOf(unvowelled: string, latin: string): boolean {
  const [own, theirs] = traditionOf(unvowelled).soundsOf([unvowelled, latin]);
  return canSoundAlike(own!, theirs!);
}

const MOST_SPELLINGS = 48;
const LATIN: Record<string, string[]> = {
  "?": [""],
  $: ["SH"],
  c: ["CH", "TZ"],
  x: ["KH", "H", "CH"],
  h: ["H", ""],
  q: ["K"],
};

/** Some ways to write an unvowelled word in Latin letters, so that it gets the keys of names that show no cue. */
function latinSpellings(word: string): string[] {
  const [sounds] = traditionOf(word).soundsOf([word]);
  let spellings = [""];
  for (const place of sounds!) {
    const signs = signsOf(place);
    const ways = new Set(signs.flatMap((sign) => (/[aiuy]/.test(sign) ? "A" : (LATIN[sign] ?? sign.toUpperCase()))));
    // Keys ignore vowels, and a silent consonant only repeats the place before it.
    const chosen = signs.includes("?") ? [ways.has("A") ? "A" : ""] : [...ways];
    spellings = chosen.flatMap((way) => spellings.map((start) => start + way)).slice(0, MOST_SPELLINGS);
  }
  return spellings;
}

const MOST_UNVOWELLED_CODES = 8;
export const unvowelledCodes = memoise((word) =>
  [...new Set([romanise(word), ...latinSpellings(word)].map(soundOfWhole))].slice(0, MOST_UNVOWELLED_CODES),
);
