// The scorer of a learned rule: 100 × the probability of a match against every kind of non-match.
import type { LearnedComparison, LearnedModel, Weights } from "../../schema/learned-model.ts";
import type { MatchClassName, Rule } from "../../schema/types.ts";
import { MISSING, type Pair, type ScoredPurpose, type Scorer, type Value } from "../scorer.ts";
import { compileMeasure, measure, SAME, UNEQUAL, type Measure } from "./measure.ts";

/** Comparisons that take about ten times as long as those of codes and dates. */
const SLOW_CLASSES: MatchClassName[] = ["MatchText", "MatchCompanyName", "MatchAddress", "MatchPersonName"];

/** A score from here up is reported as 100. */
const CERTAIN = 99.9951;
const LIKELY_ODDS = 0.05;

/** A comparison, with its weights as factors on each kind's odds. */
interface Evidence extends Measure {
  /** A row of factors for each score, then for each group of common values, then the least of the unequal rows. */
  factors: Float64Array;
  bestUnequalRow: number;
  /** For each kind, the most that comparing unequal values can raise its odds from the best case. */
  worstCase: Float64Array;
  /** The row of a pair with the same values. */
  sameRow: ((pair: Pair) => number) | undefined;
  /** How much a mismatch tells for the time that it takes. */
  worth: number;
}

export function weightsAt(levels: LearnedComparison["levels"], score: number): Weights {
  const above = levels.find((level) => level.score >= score) ?? levels.at(-1)!;
  const below = levels.findLast((level) => level.score <= score) ?? levels[0]!;
  const share = above.score === below.score ? 0 : (score - below.score) / (above.score - below.score);
  return below.weights.map((weight, kind) => weight + share * (above.weights[kind]! - weight));
}

function sameRowOf({ commonValues = [] }: LearnedComparison, { columns }: ScoredPurpose): Evidence["sameRow"] {
  if (commonValues.length === 0) return undefined;
  const rows = new Map(commonValues.flatMap(({ values }, group) => values.map((text) => [text, SAME + 1 + group])));
  const rowOf = (value: Value) => rows.get(value.text) ?? SAME;
  const column = columns[0]!;
  return (pair) => (pair.both(column) ? pair.a.values(column)[0]!.derived(rowOf) : SAME);
}

function compileEvidence(comparison: LearnedComparison, purposes: readonly ScoredPurpose[]): Evidence {
  const measured = compileMeasure(comparison, purposes);
  const rows = Array.from({ length: SAME + 1 }, (_, score) => weightsAt(comparison.levels, score));
  const best = rows[0]!.map((_, kind) => Math.max(...rows.slice(0, SAME).map((row) => row[kind]!)));
  const worst = best.map((_, kind) => Math.min(...rows.slice(0, SAME).map((row) => row[kind]!)));
  rows.push(...(comparison.commonValues ?? []).map(({ weights }) => weights), best);
  const isSlow = comparison.method === "words" || SLOW_CLASSES.includes(measured.purpose.columns[0]!.matchClass);
  return {
    ...measured,
    factors: Float64Array.from(rows.flat(), (bits) => 2 ** -bits),
    bestUnequalRow: rows.length - 1,
    worstCase: Float64Array.from(best, (bits, kind) => 2 ** (bits - worst[kind]!)),
    sameRow: sameRowOf(comparison, measured.purpose),
    worth: (best[0]! - rows[0]![0]!) / (isSlow ? 3 : 1),
  };
}

export function compileLearnedRule(rule: Pick<Rule, "model">, purposes: readonly ScoredPurpose[]): Scorer {
  const { nonMatches, comparisons } = rule.model as LearnedModel;
  const kinds = nonMatches.length;
  const priorOdds = Float64Array.from(nonMatches, ({ odds }) => odds);
  const inModelOrder = comparisons.map((comparison) => compileEvidence(comparison, purposes));
  const evidence = inModelOrder.toSorted((a, b) => b.worth - a.worth);
  const odds = new Float64Array(kinds);
  const unequal = new Int32Array(evidence.length);

  function weigh({ factors }: Evidence, row: number): void {
    for (let kind = 0; kind < kinds; kind++) odds[kind]! *= factors[row * kinds + kind]!;
  }

  /** Puts a real score in the place of the best case. */
  function correct({ factors, bestUnequalRow }: Evidence, row: number): void {
    for (let kind = 0; kind < kinds; kind++) {
      odds[kind]! *= factors[row * kinds + kind]! / factors[bestUnequalRow * kinds + kind]!;
    }
  }

  function current(): number {
    let against = 0;
    for (let kind = 0; kind < kinds; kind++) against += odds[kind]!;
    return 100 / (1 + against);
  }

  /** Whether the score stays CERTAIN however the values `unequal[from..to]` compare. */
  function isCertain(from: number, to: number): boolean {
    let against = 0;
    for (let kind = 0; kind < kinds; kind++) {
      let worst = odds[kind]!;
      for (let at = from; at < to; at++) worst *= evidence[unequal[at]!]!.worstCase[kind]!;
      against += worst;
    }
    return 100 / (1 + against) >= CERTAIN;
  }

  /** Starts from the best case for every unequal value, so that the score only falls as they are compared. */
  function score(pair: Pair, floor: number, inFull = false): number {
    for (let kind = 0; kind < kinds; kind++) odds[kind] = priorOdds[kind]!;
    let open = 0;
    for (let at = 0; at < evidence.length; at++) {
      const each = evidence[at]!;
      const seen = each.glance(pair);
      if (seen === SAME) weigh(each, each.sameRow?.(pair) ?? SAME);
      if (seen !== UNEQUAL) continue;
      weigh(each, each.bestUnequalRow);
      unequal[open++] = at;
    }
    let bound = current();
    for (let at = 0; at < open && bound >= floor; at++) {
      if (bound >= CERTAIN && !inFull && isCertain(at, open)) break;
      const each = evidence[unequal[at]!]!;
      correct(each, each.compare(pair));
      bound = current();
    }
    return bound;
  }

  /** A purpose's weight is its bits against the likeliest kind of non-match, or the first kind where none is likely. */
  function explain(pair: Pair): ReturnType<Scorer["explain"]> {
    score(pair, 0, true);
    const rival = Math.max(0, odds.indexOf(Math.max(LIKELY_ODDS, ...odds)));
    return inModelOrder.map((each) => {
      const measured = measure(pair, each);
      if (measured === MISSING) return pair.describe(each.purpose, 0);
      const row = measured === SAME ? (each.sameRow?.(pair) ?? SAME) : measured;
      const bits = -Math.log2(each.factors[row * kinds + rival]!);
      return { ...pair.describe(each.purpose, Math.round(100 * bits) / 100 + 0), score: measured };
    });
  }

  return { score, explain };
}
