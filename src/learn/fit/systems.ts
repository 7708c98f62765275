// Which systems hold no duplicates. Knowing that is worth much: a record's look-alikes in such a system compete for it.
import { EQUIVALENT } from "../../engine/learned/names.ts";
import type { Profile } from "../../engine/types.ts";
import type { Compared } from "./compare.ts";
import type { Fit } from "./em.ts";
import { sum } from "./numbers.ts";
import type { Pairs } from "./pairs.ts";

/** The shares of the matches with a second partner at which one system, and all, are taken to hold duplicates. */
const SEVERAL = { ofOneSystem: 0.05, ofAll: 0.25, leastRecords: 10 };
const LIKELY = 0.5;
const SURE = 0.95;
/** A system holds no duplicates if it has under this share of those that its overlap with the others would suggest. */
const NONE_INSIDE = { share: 0.15, leastExpected: 8 };
/** Calling the systems unique must settle this many pairs for each duplicate that it leaves to a person. */
const SETTLED_A_DUPLICATE = 3;

interface Matches extends Compared, Pick<Fit, "probabilities" | "alone"> {
  pairs: Pairs;
}

export class Systems {
  readonly names: (string | undefined)[];
  readonly ofRecord: Int32Array;
  readonly #sizes: Float64Array;

  constructor(profiles: Profile[]) {
    this.names = [...new Set(profiles.map(({ system }) => system))];
    const numbers = new Map(this.names.map((name, number) => [name, number]));
    this.ofRecord = Int32Array.from(profiles, ({ system }) => numbers.get(system)!);
    this.#sizes = new Float64Array(this.names.length);
    for (const system of this.ofRecord) this.#sizes[system]!++;
  }

  areTwo({ a, b }: Pairs, pair: number): boolean {
    return this.ofRecord[a[pair]!] !== this.ofRecord[b[pair]!];
  }

  /** Spares the fit in which pairs compete, where it could not be chosen. */
  mayAllBeUnique(free: Matches): boolean {
    return this.#duplicates(free).every((count, system) => count <= (NONE_INSIDE.share * this.#sizes[system]!) / 2);
  }

  /** `linked` is the fit of the pairs across systems, in which they compete. */
  areAllUnique(free: Matches, linked: Matches): boolean {
    const [duplicates, expected] = [this.#duplicates(free), this.#expected(linked)];
    const before = free.probabilities.filter((_, pair) => this.areTwo(free.pairs, pair));
    const settled = sum(linked.probabilities.map((after, pair) => Math.abs(after - before[pair]!)));
    return (
      sum(expected) >= NONE_INSIDE.leastExpected &&
      duplicates.every((count, system) => count <= NONE_INSIDE.share * expected[system]!) &&
      settled >= SETTLED_A_DUPLICATE * sum(duplicates)
    );
  }

  /** The systems that should show duplicates if they could hold any, and show none. */
  uniqueOnes(free: Matches): boolean | string[] {
    const [duplicates, expected] = [this.#duplicates(free), this.#expected(free)];
    return this.#named((system) => !duplicates[system] && expected[system]! >= NONE_INSIDE.leastExpected);
  }

  /** True where all pass, and false where none does. */
  #named(passes: (system: number) => boolean): boolean | string[] {
    const passing = this.names.filter((_, system) => passes(system));
    if (passing.length === 0 || passing.length === this.names.length) return passing.length > 0;
    return passing.map(String).sort();
  }

  /** By system, how many sampled records surely repeat an earlier one of it. */
  #duplicates({ pairs, probabilities }: Matches): Float64Array {
    const repeating = new Set(pairs.b.filter((_, pair) => probabilities[pair]! >= SURE && !this.areTwo(pairs, pair)));
    const counts = new Float64Array(this.names.length);
    for (const record of repeating) counts[this.ofRecord[record]!]!++;
    return counts;
  }

  /** By system, how many of its pairs would match if they did so as often as its pairs with other systems. */
  #expected({ pairs, probabilities }: Matches): Float64Array {
    const across = new Float64Array(this.names.length);
    probabilities.forEach((probability, pair) => {
      if (!this.areTwo(pairs, pair)) return;
      for (const end of [pairs.a, pairs.b]) across[this.ofRecord[end[pair]!]!]! += probability * pairs.copies[pair]!;
    });
    const others = (system: number) => this.ofRecord.length - this.#sizes[system]!;
    return across.map((count, system) => (count * (this.#sizes[system]! - 1)) / 2 / others(system));
  }

  /**
   * What is left of a user's word that no system holds duplicates. A system in which several records match one record
   * equally well does hold some. Where that is so of many matches, the word is void.
   */
  stillUnique({ pairs, probabilities, scores, alone }: Matches): boolean | string[] {
    const partners = this.names.map(() => new Map<number, number>());
    probabilities.forEach((_, pair) => {
      if (alone[pair]! < LIKELY || !scores.some((field) => field[pair]! >= EQUIVALENT)) return;
      const ends = [pairs.a[pair]!, pairs.b[pair]!];
      ends.forEach((record, end) => {
        const inOther = partners[this.ofRecord[ends[1 - end]!]!]!;
        inOther.set(record, (inOther.get(record) ?? 0) + 1);
      });
    });
    const several = partners.map((counts) => [...counts.values()].filter((count) => count > 1).length);
    const exceeds = (count: number, share: number) =>
      count >= Math.max(SEVERAL.leastRecords, share * sum(probabilities));
    if (exceeds(sum(several), SEVERAL.ofAll)) return false;
    return this.#named((system) => !exceeds(several[system]!, SEVERAL.ofOneSystem));
  }
}
