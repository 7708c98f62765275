// Writes a fitted mixture as the model of a learned rule.
import { SAME, type Method } from "../../engine/learned/measure.ts";
import { DIFFERENCES, type LearnedComparison, type LearnedModel, type Weights } from "../../schema/learned-model.ts";
import { PRIORS } from "../priors/index.ts";
import type { Mixture } from "./em.ts";
import type { Kind } from "./kinds.ts";
import { levelOf, SAME_LEVEL } from "./levels.ts";
import type { ValueGroup } from "./terms.ts";

const MOST_BITS = 50;
const ALWAYS_ALLOWED_BITS = -4;
/** The odds of rivals where strangers are as likely as a match, and by how many bits they fall for the best of pairs. */
const RIVAL_ODDS = 0.05;
const RIVAL_BITS = 3;
/** Bits a point of score, so that the better of two pairs wins even where their levels weigh the same. */
const RIVAL_SLOPE = 0.02;

const roundBits = (bits: number): number => Math.round(100 * Math.max(-MOST_BITS, Math.min(MOST_BITS, bits))) / 100 + 0;
const roundOdds = (odds: number): number => Number(odds.toPrecision(3));

/** The mean of the scores seen at each level under SAME. A level that was never seen has its middle. */
function levelScores(scores: Int8Array): number[] {
  const [sums, counts] = [new Float64Array(SAME_LEVEL + 1), new Float64Array(SAME_LEVEL + 1)];
  for (const score of scores) {
    if (score < 0) continue;
    sums[levelOf(score)]! += score;
    counts[levelOf(score)]!++;
  }
  const middle = (level: number) => (PRIORS.levels[level]! + PRIORS.levels[level + 1]! - 1) / 2;
  return Array.from({ length: SAME_LEVEL }, (_, at) => Math.round(counts[at] ? sums[at]! / counts[at] : middle(at)));
}

/** The mixture has the fields in this order, and after them the differences of those that have any. */
export function writeModel(
  { sizes, levels }: Mixture,
  kinds: Kind[],
  fields: { method: Method; groups: ValueGroup[]; scores: Int8Array }[],
  { isSampled, copies }: { isSampled: boolean; copies: number },
): LearnedModel {
  const bitsOf = (field: number, level: number) =>
    kinds.map((_, kind) => Math.log2(levels[0]![field]![level]! / levels[kind + 1]![field]![level]!));
  const named = fields.filter(({ method }) => method.method === "name");
  const comparisons = fields.map((own, field): LearnedComparison => {
    const { commonWords, ...method } = own.method;
    // A sample knows a rare level too poorly for it to count more against a match than having nothing in common does.
    const least = isSampled ? Math.min(ALWAYS_ALLOWED_BITS, ...bitsOf(field, 0)) : -Infinity;
    const weightsAt = (level: number) => bitsOf(field, level).map((bits) => roundBits(Math.max(least, bits)));
    const differenceAt = (way: number) => bitsOf(fields.length + named.indexOf(own), way).map(roundBits);
    return {
      ...method,
      levels: [...levelScores(own.scores), SAME].map((score, level) => ({ score, weights: weightsAt(level) })),
      ...(named.includes(own) && {
        differences: Object.fromEntries(DIFFERENCES.map((name, way) => [name, differenceAt(way)])),
      }),
      ...(own.groups.length > 0 && {
        commonValues: own.groups.map(({ values }, group) => ({ values, weights: weightsAt(SAME_LEVEL + 1 + group) })),
      }),
      ...(commonWords && { commonWords }),
    };
  });
  const nonMatches = kinds.map(({ name }, kind) => ({ kind: name, odds: roundOdds(sizes[kind + 1]! / sizes[0]!) }));
  return { nonMatches, copyBits: roundBits(Math.log2(1 + copies / sizes[0]!)), comparisons };
}

/**
 * Adds the kind that competition makes: a pair that looks like a match, but loses to a better one. Its weights are the
 * strangers', much flattened. Without it every good pair would score 100.00, and the better could not win.
 */
export function withRivals({ nonMatches, comparisons, ...rest }: LearnedModel): LearnedModel {
  const strangers = Math.log2(nonMatches[0]!.odds);
  const best = comparisons.reduce((bits, { levels }) => bits + levels.at(-1)!.weights[0]!, -strangers);
  const flatten = RIVAL_BITS / Math.max(RIVAL_BITS, best);
  const extend = <Entry extends { weights: Weights; score?: number }>(entry: Entry): Entry => ({
    ...entry,
    weights: [...entry.weights, roundBits(flatten * entry.weights[0]! + RIVAL_SLOPE * ((entry.score ?? SAME) - SAME))],
  });
  // No way of differing may lift a pair over one whose names are the same.
  const withDifferences = (all: [string, Weights][]) => {
    const lightest = Math.max(...all.map(([, weights]) => weights[0]!));
    return Object.fromEntries(
      all.map(([way, weights]) => [way, [...weights, roundBits(flatten * (weights[0]! - lightest))]]),
    );
  };
  return {
    ...rest,
    nonMatches: [...nonMatches, { kind: "rivals", odds: roundOdds(RIVAL_ODDS * 2 ** (flatten * strangers)) }],
    comparisons: comparisons.map((comparison) => ({
      ...comparison,
      levels: comparison.levels.map(extend),
      ...(comparison.differences && { differences: withDifferences(Object.entries(comparison.differences)) }),
      ...(comparison.commonValues && { commonValues: comparison.commonValues.map(extend) }),
    })),
  };
}
