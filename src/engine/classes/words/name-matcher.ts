// What the classes for people's and companies' names share: a value is a list of words, some of them minor.

import type { Gradient } from "../../text/metrics.ts";
import { conflictBetween, describeReading, type Lexicon, type Placement, type Reading } from "../lexicon.ts";
import type { Matcher } from "../types.ts";
import type { Alignment } from "./alignment.ts";
import { MOST_WORDS, type Word } from "./word.ts";

/** Two long names can agree in every word that is paired, and still differ further on. */
const AGREE_AS_FAR_AS_READ = 85;

export interface Name<Kind> {
  text: string;
  words: Kind[];
  /** Whether it has more words than those. */
  cut: boolean;
  /** A bit for each word that only qualifies the name, such as a legal form, a generation or a particle. */
  minor: number;
  han: boolean;
  /** Absent where no rule changed or marked it. */
  reading: Reading | undefined;
  /** The name with each ER term of several words taken apart again, if it has one. */
  apart: Name<Kind> | undefined;
}

/** What a class of names adds to the shared parts. */
export interface NameClass<Kind extends Word> {
  alignment: Alignment<Kind>;
  placement: Placement;
  /** Makes the words that are compared out of those that the rules read. */
  regroup?(texts: readonly string[], lexicon: Lexicon): readonly string[];
  /** Whether a word that holds no NR item is minor all the same. */
  alsoMinor(words: Kind[], at: number, holdsAny: boolean): boolean;
  /** Scores two names whose words `alignment` has just paired, from 0 to 100. With `notes`, it also says why. */
  scoreAligned(a: Name<Kind>, b: Name<Kind>, notes?: string[]): number;
}

export const isMinor = (name: Name<unknown>, at: number): boolean => ((name.minor >>> at) & 1) === 1;

/** Gives the function that reads a name from its standardised words, by the rules unless it is `literal`. */
export function nameReader<Kind extends Word>(
  kind: NameClass<Kind>,
  lexicon: Lexicon,
  wordFor: (text: string) => Kind,
): (list: readonly string[], literal?: boolean) => Name<Kind> {
  const wordsFor = (texts: readonly string[]) => texts.slice(0, MOST_WORDS).map(wordFor);

  function nameOf(texts: readonly string[], words: Kind[], reading?: Reading): Name<Kind> {
    const holders = reading?.holders ?? [];
    let minor = 0;
    let anyOther = false;
    let han = false;
    for (let at = 0; at < words.length; at++) {
      const holds = holders.length > 0 && holders.includes(texts[at]!.split(" ", 1)[0]!);
      if (holds || kind.alsoMinor(words, at, holders.length > 0)) minor |= 1 << at;
      else anyOther = true;
      han ||= words[at]!.han;
    }
    const cut = texts.length > words.length;
    return { text: texts.join(" "), words, cut, minor: anyOther ? minor : 0, han, reading, apart: undefined };
  }

  function regrouped(texts: readonly string[], words: Kind[], reading?: Reading): Name<Kind> {
    const groups = kind.regroup?.(texts, lexicon) ?? texts;
    return nameOf(groups, groups === texts ? words : wordsFor(groups), reading);
  }

  return (list, literal) => {
    const words = wordsFor(list);
    if (literal || (words.length === list.length && words.every((word) => word.inert))) return regrouped(list, words);
    const reading = lexicon.read(list, kind.placement);
    const texts = reading.terms.map((term) => term.text);
    const name = regrouped(texts, wordsFor(texts), reading);
    if (texts.some((text) => text.includes(" "))) {
      const apart = name.text.split(" ");
      name.apart = regrouped(apart, wordsFor(apart), reading);
    }
    return name;
  };
}

export function nameScoring<Kind extends Word>(
  kind: NameClass<Kind>,
  gradient: Gradient,
): Pick<Matcher<Name<Kind>>, "compare" | "explain" | "describe" | "marks" | "conflict"> {
  function score(a: Name<Kind>, b: Name<Kind>, notes?: string[]): number {
    if (a.text > b.text) return score(b, a, notes);
    kind.alignment.align(a.words, b.words, gradient);
    return Math.min(kind.scoreAligned(a, b, notes), a.cut || b.cut ? AGREE_AS_FAR_AS_READ : 100);
  }
  const scoreApart = (a: Name<Kind>, b: Name<Kind>, notes?: string[]): number =>
    a.apart || b.apart ? score(a.apart ?? a, b.apart ?? b, notes) : 0;

  return {
    compare: (a, b) => (a.text === b.text ? 100 : Math.max(score(a, b), scoreApart(a, b))),
    explain(a, b) {
      if (a.text === b.text) return ["the values are equal"];
      const notes: string[] = [];
      (scoreApart(a, b) > score(a, b) ? scoreApart : score)(a, b, notes);
      return [...kind.alignment.describe(), ...notes];
    },
    describe(name) {
      const lines = name.reading ? describeReading(name.reading) : [`read as: ${name.text}`];
      const minor = name.words.filter((_, at) => isMinor(name, at)).map((word) => word.term.text);
      return minor.length > 0 ? [...lines, `counts for little: ${minor.join(", ")}`] : lines;
    },
    marks: (name) => name.reading?.marks ?? "",
    conflict: (a, b) => a.reading && b.reading && conflictBetween(a.reading, b.reading),
  };
}
