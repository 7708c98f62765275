import { twoDecimals } from "./pair.ts";
import { SAME_ENTITY } from "./rules.ts";
import type { Pair, ScoredPurpose } from "./scorer.ts";
import type { Verdict } from "./data.ts";

/** The mean of the purposes that the query, the pair's `a`, has. A search finds; it never says that two are one. */
export function searchVerdict(pair: Pair, all: readonly ScoredPurpose[], threshold: number): Verdict | undefined {
  const asked = all.filter(({ columns }) => columns.some((column) => pair.a.has(column)));
  if (asked.length === 0) return undefined;
  const score = twoDecimals(asked.reduce((sum, purpose) => sum + Math.max(0, pair.score(purpose)), 0) / asked.length);
  if (score < threshold) return undefined;
  const explanation = [{ order: 0, score, purposes: asked.map((purpose) => pair.describe(purpose, 1)) }];
  return { score, acceptance: "Review", action: SAME_ENTITY, actionText: "", rule: null, explanation };
}
