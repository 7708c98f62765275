import { copyRows } from "../postgres/copy.ts";
import type { Transaction } from "../postgres/database.ts";

/** The keys of a transaction's new profiles. They are stored together, so that each page of the index is visited once. */
export class NewKeys {
  /** Each key, and then its profile. */
  #pairs = new Float64Array(1024);
  #count = 0;

  constructor(private readonly generation: number) {}

  add(profile: number, keys: readonly number[]): void {
    const needed = 2 * (this.#count + keys.length);
    if (needed > this.#pairs.length) {
      const grown = new Float64Array(2 * needed);
      grown.set(this.#pairs);
      this.#pairs = grown;
    }
    for (const key of keys) {
      this.#pairs[2 * this.#count] = key;
      this.#pairs[2 * this.#count++ + 1] = profile;
    }
  }

  store(transaction: Transaction): Promise<void> {
    const sorted = this.#byLeadingBits();
    return copyRows(transaction, "keys (key, profile, generation)", { length: this.#count }, (fields, _, at) =>
      fields
        .bigint(sorted[2 * at]!)
        .bigint(sorted[2 * at + 1]!)
        .integer(this.generation),
    );
  }

  #byLeadingBits(): Float64Array {
    const [pairs, count] = [this.#pairs, this.#count];
    const bucketOf = (at: number) => Math.floor((pairs[2 * at]! / 2 ** 53) * count);
    const places = new Int32Array(count + 2);
    for (let at = 0; at < count; at++) places[bucketOf(at) + 1]! += 1;
    for (let bucket = 0; bucket < count; bucket++) places[bucket + 1]! += places[bucket]!;
    const sorted = new Float64Array(2 * count);
    for (let at = 0; at < count; at++) {
      const place = places[bucketOf(at)]!++;
      sorted[2 * place] = pairs[2 * at]!;
      sorted[2 * place + 1] = pairs[2 * at + 1]!;
    }
    return sorted;
  }
}
