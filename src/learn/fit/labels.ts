// Moves a fitted model towards labelled pairs: logistic regression on its own log-odds, held close to it by a prior.
// People label the pairs that they are shown, mostly doubtful ones, and that choice does not bias a regression.
import { compileLearnedRule } from "../../engine/learned/index.ts";
import { compileMeasure, measure, SAME } from "../../engine/learned/measure.ts";
import { MISSING, type Pair, type ScoredPurpose } from "../../engine/scorer.ts";
import type { LearnedModel, Weights } from "../../schema/learned-model.ts";
import { SAME_LEVEL } from "./levels.ts";
import { roundBits, roundOdds } from "./model.ts";

const SWEEPS = 60;
/** No pair is taken as surer than this many bits, so that a label can overturn it. */
const SUREST = 20;
/** How many bits each part is expected to move: all pairs, a field from worst to best, and one level. */
const SPREAD = { shift: 3, slope: 1.5, level: 0.7 };

export interface LabelledPair {
  pair: Pair;
  same: boolean;
}

interface Term {
  spread: number;
  bits: number;
  /** The labelled pairs that it touches, and by how much. */
  uses: [number, number][];
}

const slopeAt = (score: number): number => (2 * score) / SAME - 1;

/** One Newton step for each term in turn. */
function fitTerms(terms: Term[], bits: number[], labels: LabelledPair[]): void {
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const term of terms) {
      let [gradient, curvature] = [-term.bits / term.spread ** 2, 1 / term.spread ** 2];
      for (const [label, amount] of term.uses) {
        const probability = 1 / (1 + 2 ** -bits[label]!);
        gradient += Math.LN2 * amount * (Number(labels[label]!.same) - probability);
        curvature += (Math.LN2 * amount) ** 2 * probability * (1 - probability);
      }
      const step = Math.max(-1, Math.min(1, gradient / curvature));
      term.bits += step;
      for (const [label, amount] of term.uses) bits[label]! += step * amount;
    }
  }
}

export function tuneToLabels(
  model: LearnedModel,
  purposes: readonly ScoredPurpose[],
  labels: LabelledPair[],
): LearnedModel {
  const scorer = compileLearnedRule({ model }, purposes);
  const bits = labels.map(({ pair }) => {
    const score = scorer.score(pair, 0);
    return Math.max(-SUREST, Math.min(SUREST, Math.log2(score / (100 - score))));
  });
  const term = (spread: number): Term => ({ spread, bits: 0, uses: [] });
  const shift: Term = { ...term(SPREAD.shift), uses: labels.map((_, label) => [label, 1]) };
  const fields = model.comparisons.map((comparison) => {
    const by = compileMeasure(comparison, purposes);
    const slope = term(SPREAD.slope);
    const levels = Array.from({ length: SAME_LEVEL + 1 }, () => term(SPREAD.level));
    labels.forEach(({ pair }, label) => {
      const score = measure(pair, by);
      if (score === MISSING) return;
      slope.uses.push([label, slopeAt(score)]);
      levels[Math.floor(score / 10)]!.uses.push([label, 1]);
    });
    return { slope, levels };
  });
  fitTerms([shift, ...fields.flatMap(({ slope, levels }) => [slope, ...levels])], bits, labels);
  return {
    nonMatches: model.nonMatches.map(({ kind, odds }) => ({ kind, odds: roundOdds(odds * 2 ** -shift.bits) })),
    comparisons: model.comparisons.map(({ levels, commonValues, ...rest }, field) => {
      const { slope, levels: terms } = fields[field]!;
      const moved = (weights: Weights, score: number) =>
        weights.map((weight) => roundBits(weight + slope.bits * slopeAt(score) + terms[Math.floor(score / 10)]!.bits));
      return {
        ...rest,
        levels: levels.map(({ score, weights }) => ({ score, weights: moved(weights, score) })),
        ...(commonValues && {
          commonValues: commonValues.map(({ values, weights }) => ({ values, weights: moved(weights, SAME) })),
        }),
      };
    }),
  };
}
