// The scorer of a learned rule: 100 × the probability of a match against every kind of non-match.
// Fellegi and Sunter, "A theory for record linkage", 1969, with several classes of non-match.
import { DIFFERENCES, type LearnedComparison, type LearnedModel, type Weights } from "../../schema/learned-model.ts";
import type { Rule } from "../../schema/types.ts";
import { MISSING, type Pair, type ScoredColumn, type ScoredPurpose, type Scorer, type Tagger } from "../scorer.ts";
import { compileMeasure, measure, SAME, UNEQUAL, type Measure } from "./measure.ts";
import { EQUIVALENT } from "./names.ts";

/** A score from here up is reported as 100. */
const CERTAIN = 99.9951;
const LIKELY_ODDS = 0.05;

/** A comparison, with its weights as factors on each kind's odds. */
interface Evidence extends Measure {
  /** A row of factors for each score, each group of common values, each difference, and the best of unequal values. */
  factors: Float64Array;
  /** Undefined where differences weigh nothing. */
  firstDifferenceRow: number | undefined;
  bestUnequalRow: number;
  /** For each kind, the most that comparing unequal values can raise its odds from the best case. */
  worstCase: Float64Array;
  /** The same where they score 0. */
  ifUnrelated: Float64Array;
  /** The row of a pair with the same values. */
  sameRow: ((pair: Pair) => number) | undefined;
  impliedBy: ScoredColumn[];
}

export function weightsAt(levels: LearnedComparison["levels"], score: number): Weights {
  const above = levels.find((level) => level.score >= score) ?? levels.at(-1)!;
  const below = levels.findLast((level) => level.score <= score) ?? levels[0]!;
  const share = above.score === below.score ? 0 : (score - below.score) / (above.score - below.score);
  return below.weights.map((weight, kind) => weight + share * (above.weights[kind]! - weight));
}

function sameRowOf({ commonValues = [] }: LearnedComparison, { columns }: ScoredPurpose): Evidence["sameRow"] {
  if (commonValues.length === 0) return undefined;
  const groups = new Map(commonValues.flatMap(({ values }, group) => values.map((text) => [text, 1 + group])));
  const groupOf: Tagger = (values) => groups.get(values[0]!.text) ?? 0;
  const column = columns[0]!;
  return (pair) => (pair.both(column) ? SAME + pair.a.tag(column, groupOf) : SAME);
}

function compileEvidence(comparison: LearnedComparison, purposes: readonly ScoredPurpose[]): Evidence {
  const { levels, commonValues = [], differences, impliedBy = [] } = comparison;
  const measured = compileMeasure(comparison, purposes);
  const unequal = Array.from({ length: SAME }, (_, score) => weightsAt(levels, score));
  const nothing = unequal[0]!.map(() => 0);
  const added = DIFFERENCES.map((name) => differences?.[name] ?? nothing);
  const extreme = (pick: (...bits: number[]) => number) =>
    nothing.map((_, kind) => pick(...unequal.map((row) => row[kind]!)) + pick(0, ...added.map((row) => row[kind]!)));
  const [best, worst] = [extreme(Math.max), extreme(Math.min)];
  const rows = [...unequal, weightsAt(levels, SAME), ...commonValues.map(({ weights }) => weights), ...added, best];
  return {
    ...measured,
    factors: Float64Array.from(rows.flat(), (bits) => 2 ** -bits),
    firstDifferenceRow: differences && SAME + 1 + commonValues.length,
    bestUnequalRow: rows.length - 1,
    worstCase: Float64Array.from(best, (bits, kind) => 2 ** (bits - worst[kind]!)),
    ifUnrelated: Float64Array.from(best, (bits, kind) => 2 ** (bits - rows[0]![kind]!)),
    sameRow: sameRowOf(comparison, measured.purpose),
    impliedBy: purposes.flatMap(({ purposeName, columns }) => (impliedBy.includes(purposeName) ? columns[0]! : [])),
  };
}

function isImplied({ impliedBy }: Evidence, pair: Pair): boolean {
  for (let at = 0; at < impliedBy.length; at++) if (pair.equal(impliedBy[at]!)) return true;
  return false;
}

function differenceRow(each: Evidence, pair: Pair, score: number): number | undefined {
  const difference = each.firstDifferenceRow === undefined ? undefined : each.difference(pair, score);
  return difference && each.firstDifferenceRow! + DIFFERENCES.indexOf(difference);
}

export function compileLearnedRule(rule: Pick<Rule, "model">, purposes: readonly ScoredPurpose[]): Scorer {
  const { nonMatches, comparisons, copyBits = 0 } = rule.model as LearnedModel;
  const kinds = nonMatches.length;
  const priorOdds = Float64Array.from(nonMatches, ({ odds }) => odds);
  const ifCopy = 2 ** -copyBits;
  const evidence = comparisons.map((comparison) => compileEvidence(comparison, purposes));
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

  function current(mayBeCopy: boolean): number {
    let against = 0;
    for (let kind = 0; kind < kinds; kind++) against += odds[kind]!;
    return 100 / (1 + (mayBeCopy ? ifCopy * against : against));
  }

  /** The least that the score can be, however the values `unequal[from..to]` compare. */
  function atWorst(from: number, to: number): number {
    let against = 0;
    for (let kind = 0; kind < kinds; kind++) {
      let worst = odds[kind]!;
      for (let at = from; at < to; at++) worst *= evidence[unequal[at]!]!.worstCase[kind]!;
      against += worst;
    }
    return 100 / (1 + against);
  }

  /** Takes, of `unequal[from..to]`, the one whose mismatch would tell most. The others then seldom need comparing. */
  function takeMostTelling(from: number, to: number): Evidence {
    let chosen = from;
    for (let at = from, most = 0; at < to && from + 1 < to; at++) {
      const { ifUnrelated } = evidence[unequal[at]!]!;
      let against = 0;
      for (let kind = 0; kind < kinds; kind++) against += odds[kind]! * ifUnrelated[kind]!;
      if (against <= most) continue;
      most = against;
      chosen = at;
    }
    const taken = unequal[chosen]!;
    unequal[chosen] = unequal[from]!;
    return evidence[taken]!;
  }

  /** Starts from the best case for every unequal value, so that the score only falls as they are compared. */
  function score(pair: Pair, floor: number, enough = CERTAIN): number {
    for (let kind = 0; kind < kinds; kind++) odds[kind] = priorOdds[kind]!;
    let open = 0;
    let mayBeCopy = true;
    for (let at = 0; at < evidence.length; at++) {
      const each = evidence[at]!;
      const seen = isImplied(each, pair) ? MISSING : each.glance(pair);
      if (seen === MISSING) continue;
      if (seen === UNEQUAL) unequal[open++] = at;
      else if (seen !== SAME) mayBeCopy = false;
      weigh(each, seen === UNEQUAL ? each.bestUnequalRow : seen === SAME ? (each.sameRow?.(pair) ?? SAME) : seen);
    }
    let bound = current(mayBeCopy);
    for (let at = 0; at < open && bound >= floor; at++) {
      const least = bound >= enough ? atWorst(at, open) : 0;
      if (least >= enough) return least;
      const each = takeMostTelling(at, open);
      const measured = each.compare(pair);
      correct(each, measured);
      const row = differenceRow(each, pair, measured);
      if (row !== undefined) weigh(each, row);
      mayBeCopy &&= measured >= EQUIVALENT;
      bound = current(mayBeCopy);
    }
    return bound;
  }

  /** A purpose's weight is its bits against the likeliest kind of non-match, or the first kind where none is likely. */
  function explain(pair: Pair): ReturnType<Scorer["explain"]> {
    score(pair, 0, Infinity);
    const rival = Math.max(0, odds.indexOf(Math.max(LIKELY_ODDS, ...odds)));
    return evidence.map((each) => {
      const measured = measure(pair, each);
      if (measured === MISSING) return pair.describe(each.purpose, 0);
      const own = measured === SAME ? (each.sameRow?.(pair) ?? SAME) : measured;
      const rows = isImplied(each, pair) ? [] : [own, differenceRow(each, pair, measured) ?? []].flat();
      const bits = rows.reduce((sum, row) => sum - Math.log2(each.factors[row * kinds + rival]!), 0);
      return { ...pair.describe(each.purpose, Math.round(100 * bits) / 100 + 0), score: measured };
    });
  }

  return { score, explain };
}
