// Which profiles are compared: those that share a key which is not crowded.
// This is the definition. `blocks.ts` and the store's SQL find the same in bulk, and tests hold both to it.

/** Profiles, by number, under their keys. */
export class KeyIndex {
  readonly #holders = new Map<number, number[]>();

  /** `thresholdOf` gives the most profiles that a key may have before it is crowded. */
  constructor(private readonly thresholdOf: (key: number) => number) {}

  add(profile: number, keys: readonly number[]): void {
    for (const key of keys) {
      const holders = this.#holders.get(key);
      if (holders) holders.push(profile);
      else this.#holders.set(key, [profile]);
    }
  }

  /** The profiles that have one of these keys, crowded keys aside. */
  candidates(keys: readonly number[]): Set<number> {
    const found = new Set<number>();
    for (const key of keys) {
      const holders = this.#holders.get(key) ?? [];
      if (holders.length <= this.thresholdOf(key)) for (const profile of holders) found.add(profile);
    }
    return found;
  }
}
