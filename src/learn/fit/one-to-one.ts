// Where no system holds duplicates, a record has at most one partner in each other system, and its pairs compete.
// Belief propagation over the pairs gives each its probability given the others.
// Williams and Lau, "Approximate evaluation of marginal association probabilities with belief propagation", 2014.
import type { Pairs } from "./pairs.ts";

const ROUNDS = 3;
const MOST_ODDS = 1e12;
const MOST_MATCHED = 0.9;

export class OneToOne {
  /** How much likelier a pair is for knowing that neither record has another partner. */
  boost = 1;
  readonly #pairs: Pairs;
  /** A place is a record's one partner in one other system. Each pair has two ends. */
  readonly #places: Int32Array;
  readonly #claims: Float64Array;
  readonly #totals: Float64Array;
  readonly #systems: Int32Array;
  readonly #sizes: number[] = [];

  /** `scale` is how many records of the whole a sampled one stands for. */
  constructor(pairs: Pairs, systems: Int32Array, scale: number) {
    for (const system of systems) this.#sizes[system] = (this.#sizes[system] ?? 0) + scale;
    const numbers = new Map<number, number>();
    const placeOf = (record: number, other: number): number => {
      const key = systems[other]! * systems.length + record;
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key)!;
    };
    this.#pairs = pairs;
    this.#systems = systems;
    this.#places = Int32Array.from({ length: 2 * pairs.a.length }, (_, end) => {
      const [a, b] = [pairs.a[end >> 1]!, pairs.b[end >> 1]!];
      return end & 1 ? placeOf(b, a) : placeOf(a, b);
    });
    this.#claims = new Float64Array(this.#places.length);
    this.#totals = new Float64Array(numbers.size);
  }

  /** Each pair's probability of being a match, from its odds when taken alone. */
  probabilities(oddsOf: (pair: number) => number): Float64Array {
    const [places, claims, totals] = [this.#places, this.#claims, this.#totals];
    const { copies } = this.#pairs;
    const result = new Float64Array(places.length / 2);
    for (let round = 0; round < ROUNDS; round++) {
      totals.fill(0);
      for (let end = 0; end < places.length; end++) totals[places[end]!]! += copies[end >> 1]! * claims[end]!;
      for (let pair = 0; pair < result.length; pair++) {
        const odds = Math.min(MOST_ODDS, this.boost * oddsOf(pair));
        const left = 2 * pair;
        const right = left + 1;
        const leftRivals = Math.max(0, totals[places[left]!]! - copies[pair]! * claims[left]!);
        const rightRivals = Math.max(0, totals[places[right]!]! - copies[pair]! * claims[right]!);
        totals[places[left]!] = leftRivals + copies[pair]! * (claims[left] = odds / (1 + rightRivals));
        totals[places[right]!] = rightRivals + copies[pair]! * (claims[right] = odds / (1 + leftRivals));
        result[pair] = odds / (copies[pair]! * odds + (1 + leftRivals) * (1 + rightRivals));
      }
    }
    this.#setBoost(result);
    return result;
  }

  /** The more records have found their partner, the likelier it is that two which are left belong together. */
  #setBoost(probabilities: Float64Array): void {
    const { a, b, weight } = this.#pairs;
    const [systems, sizes] = [this.#systems, this.#sizes];
    const matches = new Map<number, number>();
    for (let pair = 0; pair < probabilities.length; pair++) {
      if (probabilities[pair]! < 1e-4) continue;
      const [one, other] = [systems[a[pair]!]!, systems[b[pair]!]!];
      const key = Math.min(one, other) * sizes.length + Math.max(one, other);
      matches.set(key, (matches.get(key) ?? 0) + probabilities[pair]! * weight[pair]!);
    }
    let [logSum, total] = [0, 1];
    for (const [key, count] of matches) {
      const free = (system: number) => 1 - Math.min(MOST_MATCHED, count / (sizes[system]! + 10));
      logSum -= count * Math.log(free(Math.floor(key / sizes.length)) * free(key % sizes.length));
      total += count;
    }
    this.boost = Math.exp(logSum / total);
  }
}
