// The seven dynamic rules, applied to lists of words. Every match class reads its values through a lexicon.

import type { DynamicRule } from "../schema/types.ts";
import { replacePhrases } from "./phrases.ts";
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
  terms: Term[];
  ignored: readonly Term[];
  held: readonly HeldItem[];
  /** The words through which it holds them. */
  holders: readonly string[];
  /** `held` as text, or "". */
  marks: string;
}

interface Holdings {
  items: Map<string, HeldItem>;
  holders: string[];
  /** For each NR rule, where the last item found ends. */
  coveredUntil: number[];
}

/** Says whether words[start, end) stand where they can be an NR item: AG in "AG Barr plc" is no legal form. */
export type Placement = (words: readonly string[], start: number, end: number) => boolean;

export const plainTerm = (text: string): Term => ({ text, ignored: false, groups: NONE, exclusions: NONE });

function splitTerms(words: readonly string[], table: RuleTables["terms"]): Pick<Reading, "terms" | "ignored"> {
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

/** The NR conflict between two readings in words, if there is one. */
export function conflictBetween(a: Reading, b: Reading): string | undefined {
  if (a.marks === "" || b.marks === "" || a.marks === b.marks) return undefined;
  for (const { rule, item } of a.held) {
    const theirs = b.held.filter((other) => other.rule === rule);
    const shared = a.held.some((own) => own.rule === rule && theirs.some((other) => other.item === own.item));
    if (theirs.length > 0 && !shared) return `${item} is not ${theirs[0]!.item}`;
  }
  return undefined;
}

export const textOf = (terms: readonly Term[]): string => terms.map((term) => term.text).join(" ");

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
    const found = this.#heldIn(translated, placement);
    if (!found) return { terms, ignored, held: NONE, holders: NONE, marks: "" };
    const marks = [...found.items.keys()].sort();
    const held = marks.map((mark) => found.items.get(mark)!);
    return { terms, ignored, held, holders: found.holders, marks: marks.join("|") };
  }

  /** Whether a word only qualifies a value: an IR or an NR names it. */
  isQualifier(word: string): boolean {
    const { translations, terms, holders } = this.#scoring;
    const text = translations.get(word)?.join(" ") ?? word;
    return terms.get(text)?.ignored === true || holders.get(text) !== undefined;
  }

  /** Within one rule the longest item wins, so that PTY LTD does not also hold LTD. */
  #heldIn(words: readonly string[], placement?: Placement): Holdings | undefined {
    const { holders } = this.#scoring;
    if (holders.size === 0) return undefined;
    let held: Holdings | undefined;
    for (let at = 0; at < words.length; at++) {
      for (let found = holders.at(words, at); found; found = holders.at(words, at, found.words.length - 1)) {
        const end = at + found.words.length;
        if (placement && !placement(words, at, end)) continue;
        held ??= { items: new Map(), holders: [], coveredUntil: [] };
        const { items, holders: through, coveredUntil } = held;
        through.push(...found.words);
        for (const each of found.entry.filter(({ rule }) => (coveredUntil[rule] ?? 0) <= at)) {
          items.set(`${each.rule}:${each.item}`, each);
          coveredUntil[each.rule] = end;
        }
      }
    }
    return held;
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
    let keys = [""];
    for (const { text, groups } of this.keyTerms(words)) {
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
