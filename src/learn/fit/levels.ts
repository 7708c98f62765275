// A field's scores in levels, and how often each level is expected in each kind of pair.
import { SAME } from "../../engine/learned/measure.ts";
import { ROLES, type Role, type RoleTraits } from "../roles.ts";
import type { Tie } from "./kinds.ts";
import type { ValueGroup } from "./terms.ts";

/** Levels 0 to 9 are the tens of the score. This one is the same rare value, and a level follows for each group. */
export const SAME_LEVEL = SAME / 10;
/** Similar values stay under this level. */
const NEARLY_SAME_LEVEL = 8;

/** Values under this level have next to nothing in common. */
const UNLIKE_LEVELS = 2;
const UNLIKE_IN_SIMILAR_NAMES = 0.4;
const UNLIKE_LEEWAY = 0.08;

const NEAR_IN_MATCHES = {
  class: [0, 0.1, 0.2, 0.5, 0.7, 1, 1.5, 3, 3.5, 3],
  distance: [0, 0.1, 0.3, 0.7, 1.5, 2, 2, 2, 2, 2],
  words: [0, 0.1, 0.3, 0.6, 1, 1.5, 2, 2.5, 2.5, 3],
};
const NEAR_IN_SIMILAR = [0, 3, 3, 3, 2, 1.5, 1, 0.5, 0, 0];
/** As multiples of the chance of the same value. */
const NEAR_BY_CHANCE = {
  distance: [0, 200, 100, 50, 20, 8, 3, 2, 1, 0.5],
  class: [0, 10, 10, 10, 8, 5, 3, 2, 1, 0.5],
  words: [0, 3000, 800, 200, 60, 20, 8, 3, 1.5, 1],
};

/** How many pairs the beliefs about strangers are worth, and those about matches and any other kind. */
export const STRANGER_BELIEF = 2000;
const MATCH_BELIEF = 60;
const KIND_BELIEF = 15;
/** Beliefs also keep this share against any amount of data, as fields are never quite independent. */
const LASTING_BELIEF = 0.03;

export const sum = (numbers: ArrayLike<number>, from = 0, to = numbers.length): number => {
  let total = 0;
  for (let at = from; at < to; at++) total += numbers[at]!;
  return total;
};

function normalised(numbers: number[]): number[] {
  const total = sum(numbers);
  return numbers.map((each) => each / total);
}

function capped(shares: number[], mostUnlike: number): number[] {
  const unlike = sum(shares, 0, UNLIKE_LEVELS);
  if (unlike <= mostUnlike) return shares;
  return shares.map(
    (share, level) => share * (level < UNLIKE_LEVELS ? mostUnlike / unlike : (1 - mostUnlike) / (1 - unlike)),
  );
}

export class FieldLevels {
  readonly traits: RoleTraits;
  readonly groups: ValueGroup[];
  readonly count: number;
  /** For each level of the same value, the share of records whose value belongs to it. */
  readonly #shares: number[];
  readonly #chanceBelief: number[];

  constructor(role: Role, method: RoleTraits["method"], groups: ValueGroup[]) {
    this.traits = { ...ROLES[role], method };
    this.groups = groups;
    this.count = SAME_LEVEL + 1 + groups.length;
    const common = groups.map(({ share }) => share);
    this.#shares = normalised([Math.max(0.002, 1 - sum(common)), ...common]);
    const { byChance } = this.traits;
    const rarest = groups.at(-1);
    const rare = this.#shares[0]! * Math.min(byChance, rarest ? rarest.byChance / rarest.share : 1);
    const near = NEAR_BY_CHANCE[method].map((times) => Math.min(times * byChance, 0.02));
    const agreeing = [...near.slice(1), rare, ...groups.map((group) => group.byChance)];
    this.#chanceBelief = normalised([Math.max(0.002, 1 - sum(agreeing)), ...agreeing]);
  }

  /** The share of strangers at each level. `least` is the smallest count that the sample could have shown. */
  chance(counts: Float64Array, least: number): number[] {
    const total = sum(counts, 0, this.count) + STRANGER_BELIEF;
    return this.#chanceBelief.map((belief, level) =>
      Math.max((counts[level]! + STRANGER_BELIEF * belief) / total, Math.min(belief, least / total)),
    );
  }

  /** The share at each level in matches, or in a kind of pair with this tie. */
  tied(tie: Tie | "match", counts: Float64Array, chance: number[]): number[] {
    if (tie === "chance") return chance;
    const belief = this.#belief(tie, chance);
    const total = sum(counts, 0, this.count);
    const strength = (tie === "match" ? MATCH_BELIEF : KIND_BELIEF) + LASTING_BELIEF * total;
    const share = (from: number, to: number) => (sum(counts, from, to) + strength * belief[from]!) / (total + strength);
    const shares = Array.from({ length: SAME_LEVEL }, (_, level) => share(level, level + 1));
    const same = share(SAME_LEVEL, this.count);
    const byValue = tie === "coincidence" ? normalised(chance.slice(SAME_LEVEL)) : this.#shares;
    shares.push(...byValue.map((part) => same * part));
    const kept = capped(shares, this.#mostUnlike(tie));
    if (tie === "match") return rising(kept, chance);
    return tie === "similar"
      ? normalised(kept.map((each, level) => (level < NEARLY_SAME_LEVEL ? each : chance[level]!)))
      : kept;
  }

  /** Without this bound a class would stop being what it is for, and turn into more strangers. */
  #mostUnlike(tie: Tie | "match"): number {
    const { same, near, mostUnlike } = this.traits;
    if (tie === "match") return mostUnlike ?? 1;
    if (tie === "similar") return mostUnlike === undefined ? 1 : UNLIKE_IN_SIMILAR_NAMES;
    return tie === "open" ? 1 : 1 - same - near + UNLIKE_LEEWAY;
  }

  /** By level, with all of the same value at one. */
  #belief(tie: Exclude<Tie, "chance"> | "match", chance: number[]): number[] {
    const { same, near, method } = this.traits;
    const [sameShare, nearShare] = {
      match: [same, near],
      shared: [same, near],
      coincidence: [0.7, 0.299],
      open: [0.25 * same, 0.3 * near + 0.05],
      similar: [0, 0.6],
    }[tie] as [number, number];
    const shape = normalised(tie === "similar" ? NEAR_IN_SIMILAR : NEAR_IN_MATCHES[method]);
    const rest = 1 - sameShare - nearShare;
    return [
      ...shape.map((part, level) => nearShare * part + rest * chance[level]!),
      sameShare + rest * sum(chance, SAME_LEVEL),
    ];
  }
}

/** Pools neighbouring levels until a higher score is never less evidence for a match. */
function rising(inMatches: number[], chance: number[]): number[] {
  const pools: { from: number; match: number; chance: number }[] = [];
  for (let level = 0; level <= SAME_LEVEL; level++) {
    const pool = { from: level, match: inMatches[level]!, chance: chance[level]! };
    for (let last = pools.at(-1); last && last.match / last.chance > pool.match / pool.chance; last = pools.at(-1)) {
      pools.pop();
      Object.assign(pool, { from: last.from, match: last.match + pool.match, chance: last.chance + pool.chance });
    }
    pools.push(pool);
  }
  return inMatches.map((share, level) => {
    const pool = pools.findLast(({ from }) => from <= level)!;
    return level > SAME_LEVEL ? share : (chance[level]! * pool.match) / pool.chance;
  });
}
