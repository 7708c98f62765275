// Expectation–maximisation over comparison patterns, with matches as class 0 and a class for each kind of non-match.
// Winkler, "Using the EM algorithm for weight computation in the Fellegi–Sunter model of record linkage", 1988.
import { hashBoth } from "../../engine/hash.ts";
import { PRIORS } from "../priors/index.ts";
import type { Kind } from "./kinds.ts";
import type { Levels } from "./levels.ts";
import { sum } from "./numbers.ts";
import type { OneToOne } from "./one-to-one.ts";

const ROUNDS = { least: 5, most: 25, ofYielding: 10 };
const MOST_DOUBT = 2 ** 40;
const SETTLED = 3e-4;

/** Pairs with the same level in every field are one pattern. */
export interface Patterns {
  count: number;
  /** A row for each pattern, with each field's level. A field's `count` of levels stands for missing. */
  levels: Uint8Array;
  /** Each pair's pattern. */
  ofPair: Int32Array;
}

export function findPatterns(pairCount: number, fields: Uint8Array[]): Patterns {
  const numbers = new Map<number, number>();
  const levels = new Uint8Array(pairCount * fields.length);
  const ofPair = new Int32Array(pairCount);
  for (let pair = 0; pair < pairCount; pair++) {
    let hash = 0;
    for (let field = 0; field < fields.length; field++) {
      hash = hashBoth(hash, (levels[numbers.size * fields.length + field] = fields[field]![pair]!));
    }
    let pattern = numbers.get(hash);
    if (pattern === undefined) numbers.set(hash, (pattern = numbers.size));
    ofPair[pair] = pattern;
  }
  return { count: numbers.size, levels: levels.slice(0, numbers.size * fields.length), ofPair };
}

export interface Observations {
  fields: Levels[];
  kinds: Kind[];
  patterns: Patterns;
  /** By pair. Pairs past the last weight are labelled: whether each is a match stands in `labels`. */
  weights: number[];
  labels: boolean[];
  recordCount: number;
  /** The share of all pairs of records that can match. */
  pairShare: number;
  oneToOne: OneToOne | undefined;
}

export interface Mixture {
  /** How many pairs each class has. */
  sizes: number[];
  /** The share at each level, by class and field. */
  levels: number[][][];
}

export interface Fit extends Mixture {
  /** Each pair's probability of being a match. */
  probabilities: Float64Array;
  /** The same where no pair competes with another. */
  alone: Float64Array;
}

/** How many pairs of each pattern each class should have, a row for each pattern. */
function likelihoods({ sizes, levels }: Mixture, { fields, patterns }: Observations): Float64Array {
  const classes = sizes.length;
  const tables = fields.map(({ count }, field) =>
    Float64Array.from({ length: count * classes }, (_, at) => levels[at % classes]![field]![Math.floor(at / classes)]!),
  );
  const result = new Float64Array(patterns.count * classes);
  for (let pattern = 0; pattern < patterns.count; pattern++) {
    const row = pattern * classes;
    for (let each = 0; each < classes; each++) result[row + each] = sizes[each]!;
    for (let field = 0; field < tables.length; field++) {
      const table = tables[field]!;
      const from = patterns.levels[pattern * tables.length + field]! * classes;
      if (from === table.length) continue;
      for (let each = 0; each < classes; each++) result[row + each]! *= table[from + each]!;
    }
  }
  return result;
}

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

/**
 * A class's size where `seen` pairs fell to it. In a small file it stays near what is `usual`, and in a large one it is
 * what was seen: next to nothing, for the matches of a file with no duplicates.
 */
function believedSize(seen: number, usual: number, records: number): number {
  const { shares } = PRIORS.worth;
  return (records * (seen + shares)) / (records + shares / usual);
}

function sizesOf(seen: Observations, [matches, strangers, ...others]: number[], isYielding: boolean): number[] {
  const records = Math.max(2, seen.recordCount);
  const counted = records + PRIORS.records.added;
  // The least that nature gives of a kind is put down to it first, and only what is over can be matches.
  const ofKind = ({ usual, least, most = Infinity, leastForEachMatch = 0, yields }: Kind, at: number) => {
    const believed = believedSize(yields && isYielding ? 0 : others[at]!, usual, records);
    return Math.max(
      least * seen.pairShare * counted,
      leastForEachMatch * Math.min(matches!, PRIORS.worth.enoughMatches),
      Math.min(most * counted, believed),
    );
  };
  return [
    believedSize(matches!, PRIORS.records.matches, records),
    strangers! + PRIORS.worth.strangers,
    ...seen.kinds.slice(1).map(ofKind),
  ];
}

/** With `settled`, the matches stay as they are there. */
function maximise(seen: Observations, assigned: Float64Array, leastCount: number, settled?: Mixture): Mixture {
  const { fields, kinds, patterns } = seen;
  const classes = kinds.length + 1;
  const counted = Array.from({ length: classes }, () => 0);
  for (let at = 0; at < assigned.length; at++) counted[at % classes]! += assigned[at]!;
  let mostRefused = 0;
  const byField = fields.map((aided, field) => {
    const levels = (settled && aided.unaided) || aided;
    const table = new Float64Array((levels.count + 1) * classes);
    for (let pattern = 0; pattern < patterns.count; pattern++) {
      const row = patterns.levels[pattern * fields.length + field]! * classes;
      for (let each = 0; each < classes; each++) table[row + each]! += assigned[pattern * classes + each]!;
    }
    const countsOf = (some: number[]) =>
      Float64Array.from({ length: levels.count }, (_, level) => sum(some.map((at) => table[level * classes + at]!)));
    const ties = kinds.map((kind) => kind.tie(levels.role));
    const seenByChance = levels.byChance(
      countsOf(ties.flatMap((tie, at) => (tie === "chance" ? at + 1 : []))),
      leastCount,
    );
    const counts = countsOf([0]);
    const { shares, kept } = levels.inMatches(counts, seenByChance);
    const match = settled?.levels[0]![field] ?? shares;
    const chance = levels.ordered(seenByChance, match);
    mostRefused = Math.max(mostRefused, (1 - kept) * sum(counts));
    const inKinds = ties.map((tie, at) =>
      tie === "chance"
        ? chance
        : tie === "shared"
          ? match
          : levels.inKind(tie, countsOf(kinds[at]!.yields ? [] : [at + 1]), match, chance),
    );
    return [match, ...inKinds];
  });
  // Pairs that break the bounds of a role stop counting as matches, so a class made of such pairs withers.
  counted[0]! -= mostRefused;
  const sizes = sizesOf(seen, counted, !settled);
  return {
    sizes: sizes.with(0, (settled?.sizes ?? sizes)[0]!),
    levels: counted.map((_, each) => byField.map((field) => field[each]!)),
  };
}

/** Every class is as the priors have it, but for the strangers, who are as all pairs are. */
function start(seen: Observations, totals: Float64Array, leastCount: number): Mixture {
  const classes = seen.kinds.length + 1;
  const assigned = new Float64Array(totals.length * classes);
  totals.forEach((total, pattern) => (assigned[pattern * classes + 1] = total));
  const { sizes, levels } = maximise(seen, assigned, leastCount);
  const rates = [PRIORS.records.matchesAtStart, ...seen.kinds.map(({ usual }) => usual)];
  return { sizes: sizes.map((size, each) => Math.max(size, rates[each]! * seen.recordCount)), levels };
}

/**
 * Where no kind fits some pairs, they pass for matches though the bounds allow far fewer. This is the factor by which all
 * odds must fall until the pairs that pass are no more than `most`.
 */
function doubtOf(odds: Float64Array, totals: Float64Array, most: number): number {
  const passing = (doubt: number) => sum(totals.map((total, pattern) => total / (1 + doubt / odds[pattern]!)));
  let doubt = 1;
  while (doubt < MOST_DOUBT && passing(doubt) > most) doubt *= 2;
  return doubt;
}

export function fitMixture(seen: Observations): Fit {
  const { patterns, weights, labels, oneToOne } = seen;
  const classes = seen.kinds.length + 1;
  const [unlabelled, known] = [new Float64Array(patterns.count), new Float64Array(patterns.count)];
  weights.forEach((weight, pair) => (unlabelled[patterns.ofPair[pair]!]! += weight));
  const totals = unlabelled.slice();
  labels.forEach((isMatch, at) => {
    const pattern = patterns.ofPair[weights.length + at]!;
    totals[pattern]! += PRIORS.worth.label;
    if (isMatch) known[pattern]! += PRIORS.worth.label;
  });
  const leastCount = weights.reduce((least, weight) => Math.min(least, weight), Infinity) / 2;
  let mixture = start(seen, totals, leastCount);
  let before = new Float64Array(patterns.count);
  let settled: Mixture | undefined;
  for (let round = 1, last = Infinity; ; round++) {
    const joint = likelihoods(mixture, seen);
    const odds = totals.map((_, at) => joint[at * classes]! / sum(joint, at * classes + 1, (at + 1) * classes));
    const competing = oneToOne?.probabilities((pair) => odds[patterns.ofPair[pair]!]!);
    const matched = known.map((count, at) => count + (competing ? 0 : unlabelled[at]! / (1 + 1 / odds[at]!)));
    competing?.forEach((probability, pair) => (matched[patterns.ofPair[pair]!]! += probability * weights[pair]!));
    const change = sum(matched.map((count, pattern) => Math.abs(count - before[pattern]!)));
    if (!settled && (round > ROUNDS.most || (round > ROUNDS.least && change <= SETTLED * sum(matched)))) {
      // The matches have taken all that their bounds allow. The kinds that yielded now take what is left.
      settled = mixture;
      last =
        round +
        (seen.kinds.some(({ yields }) => yields) || seen.fields.some(({ unaided }) => unaided) ? ROUNDS.ofYielding : 0);
    }
    if (round === last) {
      const doubt = competing ? 1 : doubtOf(odds, unlabelled, PRIORS.mostFoundForEachBelieved * mixture.sizes[0]!);
      const alone = Float64Array.from(weights, (_, pair) => 1 / (1 + doubt / odds[patterns.ofPair[pair]!]!));
      const sizes = mixture.sizes.with(0, mixture.sizes[0]! / doubt);
      return { ...mixture, sizes, probabilities: competing ?? alone, alone };
    }
    before = matched;
    assign(joint, totals, matched);
    mixture = maximise(seen, joint, leastCount, settled);
  }
}
