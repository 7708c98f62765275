// Pairs grow with the square of an entity's size, so one entity of thousands of records, such as a test customer, can
// hold most matches. The model would then be that entity's, and far too trusting of everyone else.
import type { FitInput } from "./input.ts";
import type { Pairs } from "./pairs.ts";

/** An entity is outsized past this many records, and this many times the typical record's entity. One pair is no sign of it. */
const OUTSIZED = { records: 200, timesTypical: 20, seenInSample: 5 };

/** The pairs, with each outsized entity weighed as one that is just short of that. Undefined where there is none. */
export function withoutOutsized(
  { profiles, recordCount }: FitInput,
  pairs: Pairs,
  probabilities: Float64Array,
): Pairs | undefined {
  const { a, b, weight } = pairs;
  const sizes = new Float64Array(profiles.length).fill(1);
  probabilities.forEach((probability, pair) => {
    const partners = (probability * weight[pair]! * profiles.length) / recordCount;
    sizes[a[pair]!]! += partners;
    sizes[b[pair]!]! += partners;
  });
  const sorted = sizes.toSorted();
  const largest = Math.max(OUTSIZED.records, OUTSIZED.timesTypical * (sorted[sorted.length >> 1] ?? 1));
  if (!(sorted.at(-OUTSIZED.seenInSample)! > largest)) return undefined;
  const shrunk = (pair: number) => Math.min(1, largest / Math.min(sizes[a[pair]!]!, sizes[b[pair]!]!)) ** 2;
  return { ...pairs, weight: weight.map((count, pair) => count * shrunk(pair)) };
}

/** How many draws the typical record's entity takes up. */
export function typicalEntityDraws({ sample }: FitInput, { a, b, copies }: Pairs, probabilities: Float64Array): number {
  const sizes = new Float64Array(sample.draws.length).fill(1);
  probabilities.forEach((probability, pair) => {
    if (sample.draws[a[pair]!] === sample.draws[b[pair]!]) return;
    sizes[a[pair]!]! += probability * copies[pair]!;
    sizes[b[pair]!]! += probability * copies[pair]!;
  });
  return sizes.sort()[sizes.length >> 1] ?? 1;
}
