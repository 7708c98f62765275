// Precision and recall without labels: the sampled pairs stand for all pairs, and each is a match by its probability.
import type { Fitted } from "./fit/fit.ts";
import type { FitInput } from "./fit/input.ts";
import { PRIORS } from "./priors/index.ts";
import { ROLES } from "./roles.ts";

export interface Estimate {
  /** From 0 to 1, over pairs of rows. Undefined where nothing was merged, or nothing is likely to match. */
  precision: number | undefined;
  recall: number | undefined;
  /** Why the figures rest on beliefs more than on the rows, if they do. */
  tooLittle: string | undefined;
}

function tooLittleIn({ fields }: FitInput, mergedPairs: number): string | undefined {
  if (mergedPairs < PRIORS.estimate.leastPairs) return "too few pairs were merged";
  const isLone = fields.length === 1 || fields.every(({ role }) => ROLES[role].isWeak);
  return isLone ? "no second column can confirm a match" : undefined;
}

/** Given each row's entity, it tells how good that grouping is. */
export function estimator(input: FitInput, { pairs, probabilities }: Fitted) {
  const { rows } = input.sample;
  return (entityOf: ArrayLike<number>): Estimate => {
    const isMerged = (pair: number) => entityOf[rows[pairs.a[pair]!]!] === entityOf[rows[pairs.b[pair]!]!];
    const merged = [...probabilities.keys()].filter(isMerged);
    // Two records with little in common are one entity as surely as each of them belongs to it.
    const belonging = new Float64Array(rows.length);
    for (const pair of merged) {
      for (const record of [pairs.a[pair]!, pairs.b[pair]!])
        belonging[record] = Math.max(belonging[record]!, probabilities[pair]!);
    }
    let [claimed, right, missed] = [0, 0, 0];
    probabilities.forEach((probability, pair) => {
      const weight = pairs.weight[pair]!;
      if (!isMerged(pair)) return void (missed += weight * probability);
      const throughOthers = belonging[pairs.a[pair]!]! * belonging[pairs.b[pair]!]!;
      claimed += weight;
      right += weight * Math.max(probability, throughOthers);
    });
    return {
      precision: claimed > 0 ? right / claimed : undefined,
      recall: right + missed >= 1 / 2 ? right / (right + missed) : undefined,
      tooLittle: tooLittleIn(input, merged.length),
    };
  };
}

const percent = (share: number): string => `${Math.min(99.9, Math.round(1000 * share) / 10)}%`;

/** One line, or none where there is no estimate. */
export function describeEstimate(estimate: Estimate | undefined): string[] {
  if (!estimate) return [];
  const { precision, recall, tooLittle } = estimate;
  if (precision === undefined || recall === undefined) return ["No pair is sure enough to estimate a precision from."];
  const figures = `precision ${percent(precision)}, recall ${percent(recall)}`;
  return [
    tooLittle
      ? `The file holds too little to tell how good this is: ${tooLittle}. Read the merges; a guess is ${figures}.`
      : `Estimated without labels: ${figures}.`,
  ];
}
