// Chooses the indexes that find the most matches for the fewest keys and candidate pairs, at the data's full size.
import type { KeyShape } from "../../engine/column-keys.ts";
import type { Fitted } from "../fit/fit.ts";
import type { FitInput } from "../fit/input.ts";
import { sum } from "../fit/numbers.ts";
import { IMAGINED_MATCHES, indexOptions, type IndexOption } from "./options.ts";

const MOST_INDEXES = 12;
/** Work is counted in candidate pairs. A budget is this much work, and is worth spending for this much recall. */
const BUDGET = { aRecord: 2, atLeast: 1_500_000 };
const RECALL_A_BUDGET = 0.006;
const WORK_A_KEY = 1;
const BUDGET_AN_INDEX = 0.01;
/** What the imagined matches count for together: this many matches, and this share of the real ones. */
const IMAGINED = { matches: 30, share: 0.02 };
/** A pair less likely than this would not be merged if it were found. */
const WORTH_FINDING = 0.3;
/** Keys of two fields that go together are more crowded than was planned, and few records can afford the room. */
const ROOMY = { records: 60_000, threshold: 100 };

export interface IndexPlan {
  columns: { field: number; shape: KeyShape }[];
  threshold: number;
}

export interface IndexChoice {
  plans: IndexPlan[];
  /** The share of the matches that they are estimated to find. */
  recall: number;
}

/** What finding each pair is worth, and what work it wastes. */
function stakes({ pairs, idlePairs, probabilities }: Fitted) {
  const weight = pairs.weight.concat(idlePairs?.weight ?? []);
  const matches = new Float64Array(weight.length + IMAGINED_MATCHES);
  const waste = new Float64Array(matches.length);
  weight.forEach((count, pair) => {
    if ((probabilities[pair] ?? 0) >= WORTH_FINDING) matches[pair] = probabilities[pair]! * count;
    waste[pair] = count - matches[pair]!;
  });
  matches.fill((IMAGINED.matches + IMAGINED.share * sum(matches)) / IMAGINED_MATCHES, weight.length);
  return { matches, waste };
}

export function chooseIndexes(input: FitInput, fitted: Fitted): IndexChoice {
  const { matches, waste } = stakes(fitted);
  const allMatches = sum(matches);
  // Where entities are large, the matches alone are more than a budget, and they are not to be saved on.
  const budget = Math.max(BUDGET.atLeast, BUDGET.aRecord * input.recordCount, allMatches);
  const finders = new Uint8Array(matches.length);
  const chosen = new Set<IndexOption>();
  const toggle = (option: IndexOption, step: 1 | -1) => {
    for (const pair of option.found) finders[pair]! += step;
    if (step > 0) chosen.add(option);
    else chosen.delete(option);
  };
  const appraise = (option: IndexOption) => {
    let [gain, work] = [0, WORK_A_KEY * option.keys];
    for (const pair of option.found) {
      if (finders[pair]) continue;
      gain += matches[pair]!;
      work += waste[pair]!;
    }
    return { option, value: gain / allMatches / (RECALL_A_BUDGET * (work / budget + BUDGET_AN_INDEX)) };
  };

  // An option's value seldom rises as others are chosen, so only the leader needs appraising again.
  const queue = indexOptions(input, fitted).map(appraise);
  while (chosen.size < MOST_INDEXES && queue.length > 0) {
    queue.sort((a, b) => b.value - a.value);
    const leader = appraise(queue.shift()!.option);
    if (leader.value < (queue[0]?.value ?? 0)) queue.push(leader);
    else if (leader.value < 1 && chosen.size > 0) break;
    else {
      const earlier = [...chosen];
      toggle(leader.option, 1);
      for (const option of earlier) {
        toggle(option, -1);
        if (appraise(option).value >= 1) toggle(option, 1);
      }
    }
  }

  // The sample holds few of the matches that share no rare key, so the imagined ones have their say.
  const { probabilities, pairs } = fitted;
  const sampled = probabilities.map((probability, pair) => probability * pairs.weight[pair]!);
  const ofSampled = sum(sampled.filter((_, pair) => finders[pair])) / sum(sampled) || 1;
  const ofImagined = finders.subarray(-IMAGINED_MATCHES).filter(Boolean).length / IMAGINED_MATCHES;
  const leastThreshold = input.recordCount <= ROOMY.records ? ROOMY.threshold : 0;
  return {
    plans: [...chosen].map(({ keyed, threshold }) => ({
      columns: keyed.map(({ field, shape }) => ({ field, shape })),
      threshold: Math.max(threshold, leastThreshold),
    })),
    recall: Math.min(ofSampled, ofImagined),
  };
}
