// Fellegi–Sunter by expectation–maximisation, with matches as class 0 and a class for each kind of non-match.
import { anchor, evenScores } from "./anchor.ts";
import type { Kind } from "./kinds.ts";
import { STRANGER_BELIEF, sum, type FieldLevels } from "./levels.ts";
import type { OneToOne } from "./one-to-one.ts";
import type { Patterns } from "./patterns.ts";

const MOST_ROUNDS = 30;
const SETTLED = 2e-4;
const MATCHES_A_RECORD = 0.5;
/** How many points thin data may move the score at which a field alone makes even odds. */
const LEEWAY = 15;
/** Where pairs compete, EM starts this many points more trusting: competition undoes a wrong link, but makes no new one. */
const HEAD_START = 20;

export interface Mixture {
  /** Each class's share of all pairs. */
  shares: number[];
  /** The share at each level, by class and field. */
  levels: number[][][];
}

export interface Observations {
  fields: FieldLevels[];
  kinds: Kind[];
  patterns: Patterns;
  /** By pair. */
  weights: number[];
  recordCount: number;
  /** Too few fields to tell matches from chance, so that EM would drift if beliefs did not hold it. */
  isThin: boolean;
  oneToOne: OneToOne | undefined;
}

export interface Fit extends Mixture {
  /** Each pair's probability of being a match. */
  probabilities: Float64Array;
  /** The same where no pair competes with another. */
  alone: Float64Array;
}

/** Each pattern's share of all pairs in each class, a row for each pattern. */
export function likelihoods({ shares, levels }: Mixture, { fields, patterns }: Observations): Float64Array {
  const classes = shares.length;
  const result = new Float64Array(patterns.count * classes);
  for (let at = 0; at < result.length; at++) result[at] = shares[at % classes]!;
  fields.forEach(({ count }, field) => {
    const table = Float64Array.from(
      { length: count * classes },
      (_, at) => levels[at % classes]![field]![Math.floor(at / classes)]!,
    );
    for (let pattern = 0; pattern < patterns.count; pattern++) {
      const level = patterns.levels[pattern * fields.length + field]!;
      if (level === count) continue;
      for (let each = 0; each < classes; each++) result[pattern * classes + each]! *= table[level * classes + each]!;
    }
  });
  return result;
}

export const matchOdds = (joint: Float64Array, classes: number, pattern: number): number =>
  joint[pattern * classes]! / sum(joint, pattern * classes + 1, (pattern + 1) * classes);

/** Shares out each pattern's pairs: `matched` of them to class 0, and the rest by their likelihoods. */
function assign(joint: Float64Array, totals: Float64Array, matched: Float64Array): void {
  const classes = joint.length / totals.length;
  for (let pattern = 0; pattern < totals.length; pattern++) {
    const row = pattern * classes;
    const scale = Math.max(0, totals[pattern]! - matched[pattern]!) / sum(joint, row + 1, row + classes);
    joint[row] = matched[pattern]!;
    for (let each = 1; each < classes; each++) joint[row + each]! *= scale;
  }
}

function maximise({ fields, kinds, patterns }: Observations, assigned: Float64Array, leastCount: number): Mixture {
  const classes = kinds.length + 1;
  const sizes = Array.from({ length: classes }, () => 0);
  for (let at = 0; at < assigned.length; at++) sizes[at % classes]! += assigned[at]!;
  const byField = fields.map((levels, field) => {
    const table = new Float64Array((levels.count + 1) * classes);
    for (let pattern = 0; pattern < patterns.count; pattern++) {
      const row = patterns.levels[pattern * fields.length + field]! * classes;
      for (let each = 0; each < classes; each++) table[row + each]! += assigned[pattern * classes + each]!;
    }
    const counts = sizes.map((_, each) =>
      Float64Array.from({ length: levels.count }, (__, level) => table[level * classes + each]!),
    );
    const byChance = counts.filter((_, each) => kinds[each - 1]?.ties[field] === "chance");
    const chance = levels.chance(
      counts[0]!.map((_, level) => sum(byChance.map((each) => each[level]!))),
      leastCount,
    );
    return counts.map((own, each) => levels.tied(kinds[each - 1]?.ties[field] ?? "match", own, chance));
  });
  const believed = sizes.map((size, each) => size + (each === 1 ? STRANGER_BELIEF : (kinds[each - 1]?.odds ?? 1)));
  return {
    shares: believed.map((size) => size / sum(believed)),
    levels: sizes.map((_, each) => byField.map((field) => field[each]!)),
  };
}

/** Takes every pair for strangers, but not that strangers often agree on a field which identifies. */
function start(seen: Observations, totals: Float64Array, leastCount: number, evens: (number | undefined)[]): Mixture {
  const { kinds, recordCount } = seen;
  const classes = kinds.length + 1;
  const assigned = new Float64Array(totals.length * classes);
  totals.forEach((total, pattern) => (assigned[pattern * classes + 1] = total));
  const matchShare = (MATCHES_A_RECORD * (recordCount + 1)) / (sum(totals) + STRANGER_BELIEF);
  const shares = [matchShare, 1, ...kinds.slice(1).map(({ odds }) => odds * matchShare)];
  const mixture = { shares, levels: maximise(seen, assigned, leastCount).levels };
  anchor(mixture, seen.fields, evens, Infinity, seen.oneToOne ? -HEAD_START : 0);
  return mixture;
}

export function fitMixture(seen: Observations): Fit {
  const { patterns, weights, oneToOne } = seen;
  const classes = seen.kinds.length + 1;
  const totals = new Float64Array(patterns.count);
  weights.forEach((weight, pair) => (totals[patterns.ofPair[pair]!]! += weight));
  const leastCount = weights.reduce((least, weight) => Math.min(least, weight), Infinity) / 2;
  const evens = evenScores(seen, totals, MATCHES_A_RECORD * seen.recordCount);
  let mixture = start(seen, totals, leastCount, evens);
  let before = new Float64Array(patterns.count);
  for (let round = 0; ; round++) {
    const joint = likelihoods(mixture, seen);
    const odds = totals.map((_, pattern) => matchOdds(joint, classes, pattern));
    const competing = oneToOne?.probabilities((pair) => odds[patterns.ofPair[pair]!]!);
    const matched = totals.map((total, pattern) => (competing ? 0 : total / (1 + 1 / odds[pattern]!)));
    competing?.forEach((probability, pair) => (matched[patterns.ofPair[pair]!]! += probability * weights[pair]!));
    const change = sum(matched.map((count, pattern) => Math.abs(count - before[pattern]!)));
    if (round === MOST_ROUNDS || (round > 4 && change <= SETTLED * sum(matched))) {
      const alone = Float64Array.from(patterns.ofPair, (pattern) => 1 / (1 + 1 / odds[pattern]!));
      return { ...mixture, probabilities: competing ?? alone, alone };
    }
    before = matched;
    assign(joint, totals, matched);
    mixture = maximise(seen, joint, leastCount);
    const leeway = seen.fields.length > 1 || oneToOne ? LEEWAY : 0;
    if (seen.isThin) anchor(mixture, seen.fields, evens, oneToOne ? 2 * leeway : leeway, leeway);
  }
}
