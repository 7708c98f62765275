// Turns layers of dynamic rules into the tables that a lexicon looks terms up in.

import type { DynamicRule } from "../../schema/types.ts";
import { Phrases, replacePhrases } from "./phrases.ts";

/** A rule whose terms have been put into a class's own words, with single spaces between them. */
export interface TermRule {
  type: DynamicRule["type"];
  layer: number;
  parent: string;
  items: string[];
}

/** What the rules say about one term. */
export interface TermEntry {
  text: string;
  ignored: boolean;
  /** The ER or EK rules that name it. */
  groups: TermRule[];
  /** The NR rules that name it. */
  exclusions: TermRule[];
}

/** An NR item that a value holds. `rule` numbers the NR rules. There is one object for each. */
export interface HeldItem {
  rule: number;
  item: string;
  /** Both as text. */
  mark: string;
}

export interface RuleTables {
  translations: Phrases<readonly string[]>;
  terms: Phrases<TermEntry>;
}

const translate = (text: string, translations: RuleTables["translations"]): string =>
  replacePhrases(text.split(" "), translations).join(" ");

/** A later layer wins for its own items, and its parents are read as the earlier layers would read them. */
function translationsOf(rules: TermRule[]): RuleTables["translations"] {
  const translations = new Phrases<readonly string[]>();
  for (const layer of new Set(rules.map((rule) => rule.layer))) {
    const added = new Map<string, string[]>();
    for (const { parent, items } of rules.filter((rule) => rule.layer === layer)) {
      const target = translate(parent, translations).split(" ");
      // Without this, MARY → MARY ANN would turn MARY ANN into MARY ANN ANN.
      if (parent.includes(" ") && !added.has(parent)) added.set(parent, target);
      for (const item of items) added.set(item, target);
    }
    for (const earlier of translations.all()) earlier.entry = added.get(earlier.entry.join(" ")) ?? earlier.entry;
    for (const [item, target] of added) translations.set(item, target);
  }
  return translations;
}

function tablesOf(
  rules: TermRule[],
  translating: "TR" | "TK",
  ignoring: "IR" | "IK",
  equating: "ER" | "EK",
): RuleTables {
  const translations = translationsOf(rules.filter((rule) => rule.type === translating && rule.parent !== ""));
  const terms = new Phrases<TermEntry>();
  for (const rule of rules.filter(({ type }) => type === ignoring || type === equating)) {
    const translated = translatedRule(rule, translations);
    for (const text of translated.items) {
      const entry = terms.get(text) ?? terms.set(text, { text, ignored: false, groups: [], exclusions: [] });
      if (rule.type === ignoring) entry.ignored = true;
      else entry.groups.push(translated);
    }
  }
  return { translations, terms };
}

const translatedRule = (rule: TermRule, translations: RuleTables["translations"]): TermRule => ({
  ...rule,
  items: [...new Set(rule.items.map((item) => translate(item, translations)))],
});

/** Where a later NR names two terms that a TR made one, they are no longer replaced, only equal to the parent. */
function weakenSeparatedTranslations(rules: TermRule[]): TermRule[] {
  const exclusions = rules.filter((rule) => rule.type === "NR" && rule.layer > 0);
  return rules.flatMap((rule): TermRule[] => {
    if (rule.type !== "TR") return [rule];
    const separated = exclusions
      .filter(({ layer }) => layer > rule.layer)
      .map(({ items }) => items.filter((item) => item === rule.parent || rule.items.includes(item)))
      .flatMap((named) => (named.length > 1 ? named : []));
    if (separated.length === 0) return [rule];
    return [
      { ...rule, items: rule.items.filter((item) => !separated.includes(item)) },
      ...separated.map((item): TermRule => ({ ...rule, type: "ER", items: [rule.parent, item] })),
    ];
  });
}

export const keyTables = (rules: TermRule[]): RuleTables => tablesOf(rules, "TK", "IK", "EK");

/** The tables for scoring, and for each term the NR items that it is, or that an ER makes it equal to. */
export function scoreTables(layered: TermRule[]): RuleTables & { holders: Phrases<HeldItem[]> } {
  const rules = weakenSeparatedTranslations(layered);
  const { translations, terms } = tablesOf(rules, "TR", "IR", "ER");
  const holders = new Phrases<HeldItem[]>();
  const exclusions = rules.filter(({ type }) => type === "NR").map((rule) => translatedRule(rule, translations));
  for (const [number, exclusion] of exclusions.entries()) {
    for (const item of exclusion.items) {
      const held = { rule: number, item, mark: `${number}:${item}` };
      const entry = terms.get(item);
      entry?.exclusions.push(exclusion);
      const equals = (entry?.groups ?? []).flatMap((group) =>
        group.layer < exclusion.layer ? group.items.filter((other) => !exclusion.items.includes(other)) : group.items,
      );
      for (const text of new Set([item, ...equals])) {
        holders.set(text, [...(holders.get(text) ?? []), held]);
      }
    }
  }
  return { translations, terms, holders };
}
