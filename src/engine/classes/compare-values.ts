// Two raw values through one class, with everything that a person needs to follow the score.

import { Problem } from "../../problem.ts";
import type { DynamicRule, MatchClassName } from "../../schema/types.ts";
import { installedClasses } from "./registry.ts";
import type { Matcher } from "./types.ts";

interface ValueReport {
  value: string;
  /** Absent where the value is missing. */
  standard?: string;
  reading: string[];
}

export interface Comparison {
  matchClass: MatchClassName;
  score: number;
  a: ValueReport;
  b: ValueReport;
  reasons: string[];
  /** Whether the two would meet in an index with `minWidth` 1. */
  shareKey: boolean;
}

/** Takes a class's name in any case, with or without "Match", or a start of it that fits only one. */
export function findClass(name: string): MatchClassName {
  const names = [...installedClasses().keys()];
  const bare = (text: string) => text.toLowerCase().replace(/^match/, "");
  const same = names.filter((each) => (names.includes(name) ? each === name : bare(each) === bare(name)));
  const [found, ...others] = same.length > 0 ? same : names.filter((each) => bare(each).startsWith(bare(name)));
  if (found && others.length === 0) return found;
  throw new Problem(400, `"${name}" does not name one match class. The classes are ${names.join(", ")}.`);
}

function report(matcher: Matcher, value: string): ValueReport {
  const standard = matcher.standardise(value, {});
  if (standard === undefined)
    return { value, reading: ["missing: empty, a placeholder, or not a value of this class"] };
  const setting = matcher.unsettled?.(value, {});
  const doubt = setting ? [`can be read in two ways: a column's ${setting} would settle it`] : [];
  return { value, standard, reading: [...matcher.describe(matcher.read(standard)), ...doubt] };
}

function shareKey(matcher: Matcher, a: string, b: string): boolean {
  const keysOf = (standard: string) => {
    const { tokens, whole } = matcher.keyParts(standard);
    return [...tokens.flat(), ...whole];
  };
  const others = keysOf(b);
  return keysOf(a).some((key) => others.includes(key));
}

/** `layers` may hold the rules of any class. */
export function compareValues(
  matchClass: MatchClassName,
  layers: DynamicRule[][],
  rawA: string,
  rawB: string,
): Comparison {
  const own = layers.map((rules) => rules.filter((rule) => rule.rulePurpose === matchClass));
  const matcher = installedClasses().get(matchClass)!.create({ layers: own, gradientType: 0 });
  const [a, b] = [report(matcher, rawA), report(matcher, rawB)];
  if (a.standard === undefined || b.standard === undefined) {
    return { matchClass, score: 0, a, b, reasons: ["a missing value agrees with nothing"], shareKey: false };
  }
  const [left, right] = [matcher.read(a.standard), matcher.read(b.standard)];
  const conflict = matcher.conflict(left, right);
  return {
    matchClass,
    score: conflict ? 0 : Math.round(100 * matcher.compare(left, right)) / 100,
    a,
    b,
    reasons: conflict ? [`an NR rule discards the pair: ${conflict}`] : matcher.explain(left, right),
    shareKey: shareKey(matcher, a.standard, b.standard),
  };
}

export function showComparison({ matchClass, score, a, b, reasons, shareKey: meet }: Comparison): string {
  const block = (title: string, lines: string[]) => [title, ...lines.map((line) => `  ${line}`)];
  const value = (name: string, { value: raw, standard, reading }: ValueReport) =>
    block(
      `${name}: ${JSON.stringify(raw)}`,
      standard === undefined ? reading : [`standardised: ${standard}`, ...reading],
    );
  const keys = meet ? "they share a key" : "they share no key";
  return [...value("A", a), ...value("B", b), ...block(`${matchClass} scores ${score}`, [...reasons, keys])].join("\n");
}
