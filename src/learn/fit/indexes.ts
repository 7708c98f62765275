// Chooses the indexes that find the most matches for the fewest keys and candidate pairs, at the data's full size.
import type { KeyShape } from "../../engine/column-keys.ts";
import { ROLES } from "../roles.ts";
import { eachShared, ONE_WORD, type FieldKeys } from "./field-keys.ts";
import type { FitInput, Fitted } from "./fit.ts";
import { sum } from "./levels.ts";

const MOST_INDEXES = 12;
const THRESHOLDS = [20, 100, 1000];
const USUAL_THRESHOLD = 100;
/** Work is counted in candidate pairs. A budget is this much work, and is worth spending for this much recall. */
const BUDGET = { aRecord: 4, atLeast: 400_000, recall: 0.01 };
const WORK_A_KEY = 0.6;
const BUDGET_AN_INDEX = 0.01;

export interface IndexPlan {
  columns: { field: number; shape: KeyShape }[];
  threshold: number;
}

export interface IndexChoice {
  plans: IndexPlan[];
  /** Estimates for the whole data. */
  recall: number;
  candidates: number;
}

interface Option {
  keyed: FieldKeys[];
  threshold: number;
  /** The sampled pairs that it finds. */
  found: number[];
  keyWork: number;
}

/** For each pair, how many records of the whole have the rarest key that the two share; 0 where they share none. */
function rarestShared(
  { ofRecord, records }: FieldKeys,
  { sample, recordCount }: FitInput,
  { pairs }: Fitted,
): Float32Array {
  const draws = new Set(sample.draws).size;
  const isWhole = draws === sample.draws.length;
  const sizes = records.map((members) => {
    if (isWhole || members.length < 3) return members.length;
    // A key seen in two draws may be in two only.
    return Math.max(
      members.length,
      ((new Set(members.map((each) => sample.draws[each])).size - 2) * recordCount) / draws,
    );
  });
  const rarest = new Float32Array(pairs.a.length);
  let pair = 0;
  const note = (key: number) => void (rarest[pair] = Math.min(rarest[pair] || Infinity, sizes[key]!));
  for (; pair < rarest.length; pair++) eachShared(ofRecord[pairs.a[pair]!]!, ofRecord[pairs.b[pair]!]!, note);
  return rarest;
}

function optionsFor(input: FitInput, fitted: Fitted): Option[] {
  const { recordCount, profiles } = input;
  const some = Math.min(profiles.length, 1000);
  const keyWork = (one: FieldKeys, other?: FieldKeys) => {
    let keys = 0;
    for (let at = 0; at < some; at++) keys += one.ofRecord[at]!.length * (other?.ofRecord[at]!.length ?? 1);
    return (WORK_A_KEY * recordCount * keys) / (some || 1);
  };
  const sources = fitted.keys.map((keys) => {
    const sizes = rarestShared(keys, input, fitted);
    const sharing: number[] = [];
    sizes.forEach((size, pair) => size > 0 && sharing.push(pair));
    return { keys, sizes, sharing };
  });
  return sources.flatMap(({ keys, sizes, sharing }, at): Option[] => [
    ...THRESHOLDS.map((threshold) => ({
      keyed: [keys],
      threshold,
      found: sharing.filter((pair) => sizes[pair]! <= threshold),
      keyWork: keyWork(keys),
    })),
    ...sources
      .slice(at + 1)
      .filter((other) => other.keys.field !== keys.field && other.keys.shape.exact === keys.shape.exact)
      .map((other) => ({
        keyed: [keys, other.keys],
        threshold: USUAL_THRESHOLD,
        found: (sharing.length < other.sharing.length ? sharing : other.sharing).filter((pair) => {
          const product = sizes[pair]! * other.sizes[pair]!;
          return product > 0 && product <= USUAL_THRESHOLD * recordCount;
        }),
        keyWork: keyWork(keys, other.keys),
      })),
  ]);
}

export function chooseIndexes(input: FitInput, fitted: Fitted): IndexChoice {
  const { weight } = fitted.pairs;
  const matches = fitted.probabilities.map((probability, pair) =>
    probability < 0.2 ? 0 : probability * weight[pair]!,
  );
  const allMatches = sum(matches);
  // Where entities are large, the matches alone are more than a budget, and they are not to be saved on.
  const budget = Math.max(BUDGET.atLeast, BUDGET.aRecord * input.recordCount, allMatches);
  const finders = new Uint8Array(weight.length);
  const chosen = new Set<Option>();
  const toggle = (option: Option, step: 1 | -1) => {
    for (const pair of option.found) finders[pair]! += step;
    if (step > 0) chosen.add(option);
    else chosen.delete(option);
  };
  const appraise = (option: Option) => {
    let [gain, work] = [0, option.keyWork];
    for (const pair of option.found) {
      if (finders[pair]) continue;
      gain += matches[pair]!;
      work += weight[pair]! - matches[pair]!;
    }
    const cost = work / budget + BUDGET_AN_INDEX;
    return { option, cost, value: gain / (allMatches || 1) / (BUDGET.recall * cost) };
  };

  const options = optionsFor(input, fitted);
  // An option's value seldom rises as others are chosen, so only the leader needs appraising again.
  const queue = options.map(appraise);
  while (chosen.size < MOST_INDEXES && queue.length > 0) {
    queue.sort((a, b) => a.value - b.value);
    const leader = appraise(queue.pop()!.option);
    if (leader.value < (queue.at(-1)?.value ?? 0)) queue.push(leader);
    else if (leader.value < 1) break;
    else {
      toggle(leader.option, 1);
      for (const earlier of [...chosen].slice(0, -1)) {
        toggle(earlier, -1);
        if (appraise(earlier).value >= 1) toggle(earlier, 1);
      }
    }
  }

  // What is left of the budget goes to single fields, for the matches of records still to come.
  let spent =
    sum([...chosen].map(({ keyWork }) => keyWork)) / budget + sum(weight.filter((_, pair) => finders[pair])) / budget;
  const isWeak = ({ field }: FieldKeys) => ROLES[input.fields[field]!.role].isWeak;
  for (const option of options) {
    const [keys, second] = option.keyed as [FieldKeys, FieldKeys?];
    if (second || keys.shape !== ONE_WORD || option.threshold !== USUAL_THRESHOLD) continue;
    if ([...chosen].some(({ keyed }) => keyed.length === 1 && keyed[0] === keys)) continue;
    const { cost } = appraise(option);
    if (chosen.size > 0 && (isWeak(keys) || spent + cost > 0.25)) continue;
    toggle(option, 1);
    spent += cost;
  }

  return {
    plans: [...chosen].map(({ keyed, threshold }) => ({
      columns: keyed.map(({ field, shape }) => ({ field, shape })),
      threshold,
    })),
    recall: allMatches > 0 ? sum(matches.filter((_, pair) => finders[pair])) / allMatches : 1,
    candidates: sum(weight.filter((_, pair) => finders[pair])),
  };
}
