// Lists of shares by level, and the ways in which a fit changes them.
import { PRIORS } from "../priors/index.ts";
import { normalised, sum } from "./numbers.ts";

/** Counts, and a belief that is worth so many pairs. It keeps some worth against any amount of data. */
export function blend(counts: ArrayLike<number>, belief: number[], worth: number): number[] {
  const strength = worth + PRIORS.worth.lasting * sum(counts, 0, belief.length);
  return normalised(belief.map((share, level) => counts[level]! + strength * share));
}

/** Scales the levels from `from` up to `to` down, in place, until they hold at most `most` together. */
export function trim(shares: number[], from: number, to: number, most: number): void {
  const scale = Math.min(1, most / sum(shares, from, to));
  for (let level = from; level < to; level++) shares[level]! *= scale;
}

/**
 * The shares by chance, pooled among neighbouring levels under `end` until a higher one is never less evidence for a
 * match: isotonic regression by pooling adjacent violators.
 */
export function pooledAgainst(inMatches: number[], chance: number[], end: number): number[] {
  const pools: { from: number; match: number; chance: number }[] = [];
  for (let level = 0; level < end; level++) {
    const pool = { from: level, match: inMatches[level]!, chance: chance[level]! };
    for (let last = pools.at(-1); last && last.match / last.chance > pool.match / pool.chance; last = pools.at(-1)) {
      pools.pop();
      Object.assign(pool, { from: last.from, match: last.match + pool.match, chance: last.chance + pool.chance });
    }
    pools.push(pool);
  }
  return chance.map((share, level) => {
    const pool = pools.findLast(({ from }) => from <= level)!;
    return level >= end ? share : (inMatches[level]! * pool.chance) / pool.match;
  });
}
