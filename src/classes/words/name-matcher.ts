// What the classes for people's and companies' names share: a value is a list of words, some of them minor.

import type { Gradient } from "../../text/metrics.ts";
import { conflictBetween, describeReading, type Reading, textOf } from "../lexicon.ts";
import type { Matcher } from "../types.ts";
import type { Alignment } from "./alignment.ts";
import { MOST_WORDS, type Word } from "./word.ts";

/** Two long names can agree in every word that is paired, and still differ further on. */
const AGREE_AS_FAR_AS_READ = 85;

export interface Name<Kind> {
  text: string;
  words: Kind[];
  /** A bit for each word that only qualifies the name, such as a legal form, a generation or a particle. */
  minor: number;
  han: boolean;
  reading: Reading;
}

export const isMinor = (name: Name<unknown>, at: number): boolean => ((name.minor >>> at) & 1) === 1;

/** A word is minor where it holds an NR item or `alsoMinor` says so, unless that would leave no other word. */
export function nameOf<Kind extends Word>(
  reading: Reading,
  wordFor: (text: string) => Kind,
  alsoMinor?: (word: Kind, at: number, count: number) => boolean,
): Name<Kind> {
  const { terms, holders } = reading;
  const words = (terms.length > MOST_WORDS ? terms.slice(0, MOST_WORDS) : terms).map((term) => wordFor(term.text));
  let minor = 0;
  let others = 0;
  for (const [at, word] of words.entries()) {
    const holds = holders.length > 0 && holders.includes(word.term.text.split(" ", 1)[0]!);
    if (holds || alsoMinor?.(word, at, words.length)) minor |= 1 << at;
    else others++;
  }
  return { text: textOf(terms), words, minor: others > 0 ? minor : 0, han: words.some((word) => word.han), reading };
}

/** Scores two names whose words `alignment` has just paired, from 0 to 100. With `notes`, it also says why. */
export type NameScorer<Kind> = (a: Name<Kind>, b: Name<Kind>, notes?: string[]) => number;

export function nameScoring<Kind extends Word>(
  alignment: Alignment<Kind>,
  scoreAligned: NameScorer<Kind>,
  gradient: Gradient,
): Pick<Matcher<Name<Kind>>, "compare" | "explain" | "describe" | "marks" | "conflict"> {
  function score(a: Name<Kind>, b: Name<Kind>, notes?: string[]): number {
    if (a.text === b.text) return 100;
    if (a.text > b.text) return score(b, a, notes);
    alignment.align(a.words, b.words, gradient);
    const cut = a.reading.terms.length > MOST_WORDS || b.reading.terms.length > MOST_WORDS;
    return Math.min(scoreAligned(a, b, notes), cut ? AGREE_AS_FAR_AS_READ : 100);
  }
  return {
    compare: (a, b) => score(a, b),
    explain(a, b) {
      if (a.text === b.text) return ["the values are equal"];
      const notes: string[] = [];
      score(a, b, notes);
      return [...alignment.describe(), ...notes];
    },
    describe(name) {
      const minor = name.words.filter((_, at) => isMinor(name, at)).map((word) => word.term.text);
      return [
        ...describeReading(name.reading),
        ...(minor.length > 0 ? [`counts for little: ${minor.join(", ")}`] : []),
      ];
    },
    marks: (name) => name.reading.marks,
    conflict: (a, b) => conflictBetween(a.reading, b.reading),
  };
}
