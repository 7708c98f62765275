// The seven dynamic rules, applied to lists of words. Every match class reads its values through a lexicon.

import type { DynamicRule } from "../../schema/types.ts";
import { spaced } from "../text/tokens.ts";
import { type Phrases, replacePhrases } from "./phrases.ts";
import {
  type HeldItem,
  keyTables,
  type RuleTables,
  scoreTables,
  type TermEntry,
  type TermRule,
} from "./rule-tables.ts";

const MOST_EXACT_KEYS = 8;
const NONE: never[] = [];

/** A word, or several that a rule names together, with single spaces between them. */
export type Term = Readonly<TermEntry>;

/** A value after TR, ER, NR and IR. */
export interface Reading {
  /** What is scored: translated, and without the ignored terms unless nothing else is left. */
  terms: readonly Term[];
  ignored: readonly Term[];
  held: readonly HeldItem[];
  /** The words through which it holds them. */
  holders: readonly string[];
  /** NR items that stand in the wrong place to be held. They excuse a conflict, but cause none. */
  misplaced: readonly HeldItem[];
  /** `held` and `misplaced` as text, or "" where nothing is held. */
  marks: string;
}

type Holdings = Pick<Reading, "held" | "holders" | "misplaced" | "marks">;
const NOTHING_HELD: Holdings = { held: NONE, holders: NONE, misplaced: NONE, marks: "" };

/** Says whether words[start, end) stand where they can be an NR item: AG in "AG Barr plc" is no legal form. */
export type Placement = (words: readonly string[], start: number, end: number) => boolean;

export const plainTerm = (text: string): Term => ({ text, ignored: false, groups: NONE, exclusions: NONE });

/** The text after its translations, where no other rule names any of its words. */
function onlyTranslated(
  text: string,
  { translations, terms }: RuleTables,
  holders?: Phrases<unknown>,
): string | undefined {
  const words = spaced(text);
  const translated = replacePhrases(words, translations);
  if (terms.startsAnyOf(translated) || holders?.startsAnyOf(translated)) return undefined;
  return translated === words ? text : translated.join(" ");
}

function splitTerms(words: readonly string[], table: RuleTables["terms"]): { terms: Term[]; ignored: readonly Term[] } {
  const terms: Term[] = [];
  let ignored: Term[] | undefined;
  for (let at = 0; at < words.length;) {
    const phrase = table.size === 0 ? undefined : table.at(words, at);
    if (phrase?.entry.ignored) (ignored ??= []).push(phrase.entry);
    else terms.push(phrase?.entry ?? plainTerm(words[at]!));
    at += phrase?.words.length ?? 1;
  }
  return terms.length === 0 && ignored ? { terms: ignored, ignored: NONE } : { terms, ignored: ignored ?? NONE };
}

/** Whether one ER rule names both terms, and no later layer's NR separates them. */
export function equivalent(a: Term, b: Term): boolean {
  if (a.groups.length === 0 || b.groups.length === 0) return false;
  for (const group of a.groups) {
    if (!b.groups.includes(group)) continue;
    if (!a.exclusions.some((rule) => rule.layer > group.layer && b.exclusions.includes(rule))) return true;
  }
  return false;
}

const holdsAnItemOf = (a: Reading, b: Reading, rule: number): boolean =>
  a.held.some((own) => own.rule === rule && (b.held.includes(own) || b.misplaced.includes(own)));

/** The NR conflict between two readings in words, if there is one. */
export function conflictBetween(a: Reading, b: Reading): string | undefined {
  if (a.marks === "" || b.marks === "" || a.marks === b.marks) return undefined;
  for (const { rule, item } of a.held) {
    const theirs = b.held.find((other) => other.rule === rule);
    if (theirs && !holdsAnItemOf(a, b, rule) && !holdsAnItemOf(b, a, rule)) return `${item} is not ${theirs.item}`;
  }
  return undefined;
}

const marksOf = (items: Iterable<HeldItem>): string =>
  Array.from(items, ({ mark }) => mark)
    .sort()
    .join("|");

export const textOf = (terms: readonly Term[]): string =>
  terms.length === 1 ? terms[0]!.text : terms.map((term) => term.text).join(" ");

/** What the rules did to a value, in plain lines. */
export function describeReading({ terms, ignored, held }: Reading): string[] {
  const lines = [`read as: ${textOf(terms)}`];
  if (ignored.length > 0) lines.push(`ignored: ${ignored.map((term) => term.text).join(", ")}`);
  if (held.length > 0) lines.push(`must not be contradicted: ${[...new Set(held.map(({ item }) => item))].join(", ")}`);
  return lines;
}

export class Lexicon {
  readonly #scoring: ReturnType<typeof scoreTables>;
  readonly #keying: RuleTables;
  /** False where no rule touches scores, so that a class can skip `read`. */
  readonly touchesScores: boolean;
  readonly touchesKeys: boolean;

  /** `wordsOf` puts a rule's term into the words that the class would find in a value. No word may hold a space. */
  constructor(layers: DynamicRule[][], wordsOf: (term: string) => readonly string[]) {
    const textOf = (term: string) => (term === "" ? "" : wordsOf(term).join(" "));
    const rules = layers.flatMap((list, layer) =>
      list.map(({ type, parent, items }): TermRule => {
        return { type, layer, parent: textOf(parent), items: [...new Set(items.map(textOf))].filter(Boolean) };
      }),
    );
    this.#scoring = scoreTables(rules);
    this.#keying = keyTables(rules);
    this.touchesScores = rules.some(({ type }) => type.endsWith("R"));
    this.touchesKeys = rules.some(({ type }) => type.endsWith("K"));
  }

  /** Applies TR, then finds the NR items (also through ER), then applies IR. */
  read(words: readonly string[], placement?: Placement): Reading {
    const translated = replacePhrases(words, this.#scoring.translations);
    const { terms, ignored } = splitTerms(translated, this.#scoring.terms);
    const { held, holders, misplaced, marks } = this.#holdingsIn(translated, placement);
    return { terms, ignored, held, holders, misplaced, marks };
  }

  /** The text that is scored, where TR is all that applies to it. Most values need no more reading. */
  plainText(standard: string): string | undefined {
    return this.touchesScores ? onlyTranslated(standard, this.#scoring, this.#scoring.holders) : standard;
  }

  /** The same for keys and TK. */
  plainKeyText(standard: string): string | undefined {
    return this.touchesKeys ? onlyTranslated(standard, this.#keying) : standard;
  }

  /** Whether `read` could find an NR item among the words. */
  mayHold(words: readonly string[]): boolean {
    return this.#scoring.holders.startsAnyOf(replacePhrases(words, this.#scoring.translations));
  }

  /** Whether an ER may name one of the words. */
  mayEquate(words: readonly string[]): boolean {
    return this.#scoring.terms.startsAnyOf(replacePhrases(words, this.#scoring.translations));
  }

  /** Whether `read` leaves a word as it is, whatever stands beside it. */
  isInert(word: string): boolean {
    const { translations, terms, holders } = this.#scoring;
    if (translations.startingWith(word).length + holders.startingWith(word).length > 0) return false;
    return terms.startingWith(word).every(({ words, entry }) => words.length === 1 && !entry.ignored);
  }

  /** Whether a word only qualifies a value: an IR or an NR names it. */
  isQualifier(word: string): boolean {
    const { translations, terms, holders } = this.#scoring;
    const text = translations.get(word)?.join(" ") ?? word;
    return terms.get(text)?.ignored === true || holders.get(text) !== undefined;
  }

  /** Within one rule the longest item wins, so that PTY LTD does not also hold LTD. */
  #holdingsIn(words: readonly string[], placement?: Placement): Holdings {
    const table = this.#scoring.holders;
    const first = table.size === 0 ? -1 : words.findIndex((_, at) => table.at(words, at));
    if (first < 0) return NOTHING_HELD;
    const [held, misplaced] = [new Set<HeldItem>(), new Set<HeldItem>()];
    const holders: string[] = [];
    const coveredUntil: number[] = [];
    for (let at = first; at < words.length; at++) {
      for (let found = table.at(words, at); found; found = table.at(words, at, found.words.length - 1)) {
        const end = at + found.words.length;
        const placed = placement?.(words, at, end) ?? true;
        if (placed) holders.push(...found.words);
        for (const each of found.entry.filter(({ rule }) => (coveredUntil[rule] ?? 0) <= at)) {
          (placed ? held : misplaced).add(each);
          coveredUntil[each.rule] = end;
        }
      }
    }
    if (held.size === 0) return NOTHING_HELD;
    const marks = misplaced.size === 0 ? marksOf(held) : `${marksOf(held)}~${marksOf(misplaced)}`;
    return { held: [...held], holders, misplaced: [...misplaced], marks };
  }

  /** The term that a text is for scoring. */
  term(text: string): Term {
    return this.#scoring.terms.get(text) ?? plainTerm(text);
  }

  /** Applies TK and IK. `spellingsOf` gives what each term meets through EK. */
  keyTerms(words: readonly string[]): Term[] {
    return splitTerms(replacePhrases(words, this.#keying.translations), this.#keying.terms).terms;
  }

  /** The whole value after TK, IK and EK: one text, or a few where a term is in several EK rules. */
  exactKeys(words: readonly string[]): string[] {
    const { translations, terms: named } = this.#keying;
    if (words.length === 1 && !translations.startsAnyOf(words) && !named.startsAnyOf(words)) return [words[0]!];
    const terms = this.keyTerms(words);
    if (terms.every((term) => term.groups.length === 0)) return [textOf(terms)];
    let keys = [""];
    for (const { text, groups } of terms) {
      const choices = groups.length === 0 ? [text] : groups.map((group) => group.items[0]!);
      keys = keys.flatMap((key) => choices.map((choice) => (key ? `${key} ${choice}` : choice)));
      keys.length = Math.min(keys.length, MOST_EXACT_KEYS);
    }
    return [...new Set(keys)];
  }
}

/** A key term's own text, then the first item of each EK rule that names it. */
export const spellingsOf = ({ text, groups }: Term): string[] =>
  groups.length === 0 ? [text] : [...new Set([text, ...groups.map((group) => group.items[0]!)])];

const MOST_REMEMBERED_LEXICONS = 16;

/** Builds a class's lexicons, and remembers the latest few by their rules. */
export function lexiconCache(wordsOf: (term: string) => readonly string[]): (layers: DynamicRule[][]) => Lexicon {
  const built: { layers: DynamicRule[][]; lexicon: Lexicon }[] = [];
  const sameRules = (a: DynamicRule[], b: DynamicRule[]) =>
    a.length === b.length && a.every((rule, at) => rule === b[at] || JSON.stringify(rule) === JSON.stringify(b[at]));
  return (layers) => {
    const known = built.find(
      (each) => each.layers.length === layers.length && layers.every((list, at) => sameRules(list, each.layers[at]!)),
    );
    if (known) return known.lexicon;
    const lexicon = new Lexicon(layers, wordsOf);
    built.unshift({ layers: layers.map((list) => [...list]), lexicon });
    built.splice(MOST_REMEMBERED_LEXICONS);
    return lexicon;
  };
}
