// Writes a fitted mixture as the model of a learned rule.
import { SAME } from "../../engine/learned/measure.ts";
import type { LearnedComparison, LearnedModel, Weights } from "../../schema/learned-model.ts";
import type { Mixture } from "./em.ts";
import type { Kind } from "./kinds.ts";
import { SAME_LEVEL, type FieldLevels } from "./levels.ts";

const MOST_BITS = 50;
const ALWAYS_ALLOWED_BITS = -4;
/** The odds of rivals where strangers are as likely as a match, and by how many bits they fall for the best of pairs. */
const RIVAL_ODDS = 0.05;
const RIVAL_BITS = 3;

export const roundBits = (bits: number): number =>
  Math.round(100 * Math.max(-MOST_BITS, Math.min(MOST_BITS, bits))) / 100 + 0;
export const roundOdds = (odds: number): number => Number(odds.toPrecision(3));

export type Method = Omit<LearnedComparison, "levels" | "commonValues">;

/** The mean of the scores seen at each level under SAME. A level that was never seen has its middle. */
function levelScores(scores: Int8Array): number[] {
  const [sums, counts] = [new Float64Array(SAME_LEVEL + 1), new Float64Array(SAME_LEVEL + 1)];
  for (const score of scores) {
    if (score < 0) continue;
    sums[Math.floor(score / 10)]! += score;
    counts[Math.floor(score / 10)]!++;
  }
  return Array.from({ length: SAME_LEVEL }, (_, level) =>
    Math.round(counts[level] ? sums[level]! / counts[level] : 10 * level + 5),
  );
}

export function writeModel(
  { shares, levels }: Mixture,
  kinds: Kind[],
  fields: { method: Method; levels: FieldLevels; scores: Int8Array }[],
  isSampled: boolean,
): LearnedModel {
  const comparisons = fields.map(({ method, levels: { groups }, scores }, field): LearnedComparison => {
    const bitsAt = (level: number, kind: number) =>
      Math.log2(levels[0]![field]![level]! / levels[kind + 1]![field]![level]!);
    // A sample knows a rare level too poorly for it to count more against a match than having nothing in common does.
    const least = isSampled ? Math.min(ALWAYS_ALLOWED_BITS, ...kinds.map((_, kind) => bitsAt(0, kind))) : -Infinity;
    const weightsAt = (level: number) => kinds.map((_, kind) => roundBits(Math.max(least, bitsAt(level, kind))));
    const { commonWords, ...rest } = method;
    return {
      ...rest,
      levels: [...levelScores(scores), SAME].map((score, level) => ({ score, weights: weightsAt(level) })),
      ...(groups.length > 0 && {
        commonValues: groups.map(({ values }, group) => ({ values, weights: weightsAt(SAME_LEVEL + 1 + group) })),
      }),
      ...(commonWords && { commonWords }),
    };
  });
  const nonMatches = kinds.map(({ name }, kind) => ({ kind: name, odds: roundOdds(shares[kind + 1]! / shares[0]!) }));
  return { nonMatches, comparisons };
}

/**
 * Adds the kind that competition makes: a pair that looks like a match, but loses to a better one. Its weights are the
 * strangers', much flattened. Without it every good pair would score 100.00, and the better could not win.
 */
export function withRivals({ nonMatches, comparisons }: LearnedModel): LearnedModel {
  const strangers = Math.log2(nonMatches[0]!.odds);
  const best = comparisons.reduce((bits, { levels }) => bits + levels.at(-1)!.weights[0]!, -strangers);
  const flatten = RIVAL_BITS / Math.max(RIVAL_BITS, best);
  const extend = <Entry extends { weights: Weights }>(entry: Entry): Entry => ({
    ...entry,
    weights: [...entry.weights, roundBits(flatten * entry.weights[0]!)],
  });
  return {
    nonMatches: [...nonMatches, { kind: "rivals", odds: roundOdds(RIVAL_ODDS * 2 ** (flatten * strangers)) }],
    comparisons: comparisons.map((comparison) => ({
      ...comparison,
      levels: comparison.levels.map(extend),
      ...(comparison.commonValues && { commonValues: comparison.commonValues.map(extend) }),
    })),
  };
}
