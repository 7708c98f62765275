// How much a round of matching takes on, and when it reads the store in order instead of looking up what it needs.

export interface RoundSizes {
  /** Up to this many records, a round may hold all of a schema in memory. Beyond it, rounds are bounded and memory flat. */
  smallStore: number;
  /** The bound on linking. Each new profile brings its own candidates into memory. */
  profilesLinked: number;
  /** The bound on grouping. */
  recordsGrouped: number;
  /** What a step of grouping reads should fit the processor's cache, and be garbage before the next collection. */
  recordsAStep: number;
  /** Below this many profiles, starting threads costs more than it saves. */
  threadedFrom: number;
}

export const ROUND_SIZES: RoundSizes = {
  smallStore: 1_500_000,
  profilesLinked: 200_000,
  recordsGrouped: 20_000,
  recordsAStep: 2000,
  threadedFrom: 20_000,
};

/** Reading rows in order costs about this much less for each than looking one up. */
const SCAN_ADVANTAGE = 8;

export const scanPays = (wanted: number, storeSize: number): boolean => wanted * SCAN_ADVANTAGE > storeSize;
