// A weighted rule: the weighted mean of its mandatory purposes, raised by those optional ones that help.
import type { RulePurpose } from "../schema/types.ts";
import { twoDecimals } from "./pair.ts";
import { MISSING, type CompileScorer, type Pair, type ScoredPurpose } from "./scorer.ts";

interface Term extends RulePurpose {
  purpose: ScoredPurpose;
  /** Its place in the rule. */
  place: number;
}

/** MISSING where the purpose is left out. */
function termScore(pair: Pair, { purpose, negate }: Term): number {
  const score = pair.score(purpose);
  if (negate) return score === MISSING ? MISSING : 100 - score;
  return Math.max(score, 0);
}

export const compileWeightedRule: CompileScorer = (rule, purposes) => {
  const anyMandatory = rule.rulePurpose.some((each) => each.mandatory);
  const terms = rule.rulePurpose.map((each, place): Term => ({ ...each, purpose: purposes[place]!, place }));
  // The heaviest go first, since they put `floor` out of reach soonest.
  const mandatory = terms
    .filter((term) => term.mandatory || !anyMandatory)
    .sort((a, b) => b.rejectWeight - a.rejectWeight);
  const optional = terms.filter((term) => !mandatory.includes(term));
  const weightAfter = mandatory.map((_, at) =>
    [...mandatory.slice(at + 1), ...optional].reduce((sum, term) => sum + term.acceptWeight, 0),
  );

  /** `weights` receives the weight that each purpose counted with. */
  function score(pair: Pair, floor: number, weights?: number[]): number {
    let sum = 0;
    let total = 0;
    for (let at = 0; at < mandatory.length; at++) {
      const term = mandatory[at]!;
      const value = termScore(pair, term);
      if (value === MISSING) continue;
      const weight = value > 0 ? term.acceptWeight : term.rejectWeight;
      if (weights) weights[term.place] = weight;
      sum += weight * value;
      total += weight;
      if (sum + 100 * weightAfter[at]! < floor * (total + weightAfter[at]!)) return 0;
    }
    if (optional.length > 0) {
      const scored = optional.map((term) => ({ term, value: termScore(pair, term) }));
      for (const { term, value } of scored.sort((a, b) => b.value - a.value)) {
        if (value <= (total > 0 ? sum / total : 0)) break;
        if (weights) weights[term.place] = term.acceptWeight;
        sum += term.acceptWeight * value;
        total += term.acceptWeight;
      }
    }
    return total > 0 ? sum / total : 0;
  }

  return {
    score: (pair, floor) => score(pair, floor),
    explain(pair) {
      const weights = terms.map(() => 0);
      score(pair, 0, weights);
      return terms.map((term) => ({
        ...pair.describe(term.purpose, weights[term.place]!),
        score: twoDecimals(Math.max(0, termScore(pair, term))),
      }));
    },
  };
};
