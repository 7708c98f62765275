import type { Matcher, Notation } from "../types.ts";

/** Collects the reasons for a score. It is absent where only the score is wanted. */
export type Why = string[] | undefined;

/** What a class of structured values knows. `valueClass` adds the dynamic rules and the placeholders that all share. */
export interface ValueKind<Parts> {
  /** The standard form of plain, non-empty text, or undefined for a placeholder. */
  clean(text: string, notation: Notation): string | undefined;
  /** Words that are placeholders elsewhere and real values here. */
  realValues?: ReadonlySet<string>;
  /** A rule's term as it stands in standard text, where `clean` would not give that. */
  term?(raw: string): string | undefined;
  /** How standard text falls into the words that dynamic rules name, where that is not at its spaces. */
  spacing?: Spacing;
  parse(text: string): Parts;
  /** Scores two values whose texts differ. */
  score(a: Parts, b: Parts, why: Why): number;
  /** Values that score 90 or more have one of these in common. */
  keys(parts: Parts): string[];
  /** The keys of an exact index, where they are not just the text. */
  exactKeys?: (text: string) => string[];
  describe(parts: Parts): string[];
  unsettled?: Matcher["unsettled"];
}

export interface Spacing {
  spread(standard: string): string;
  close(spread: string): string;
}

/** Runs of letters, runs of digits and single marks, so that a rule can name a prefix, a domain or the whole value. */
export const RUNS: Spacing = {
  spread: (standard) => (standard.match(/[\p{L}\p{M}]+|\d+|[^ ]/gu) ?? []).join(" "),
  close: (spread) => spread.replaceAll(" ", ""),
};

export function because(why: Why, score: number, reason: string): number {
  why?.push(reason);
  return score;
}

/** A line for each part that a value has. */
export function labelled(parts: Record<string, string>): string[] {
  return Object.entries(parts).flatMap(([label, part]) => (part ? [`${label}: ${part}`] : []));
}
