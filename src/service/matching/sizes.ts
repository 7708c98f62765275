// How much a round or a task of matching takes on. Nothing holds more in memory, whatever the size of the schema.

export interface RoundSizes {
  /** The bound on linking. Each new profile brings its own candidates into memory. */
  profilesLinked: number;
  /** The bound on grouping under the schema's lock. */
  recordsGrouped: number;
  /** What a step of grouping reads should fit the processor's cache, and be garbage before the next collection. */
  recordsAStep: number;
  /** Placing looks its records up by their ids, and the more there are, the more share a page of each index. */
  recordsPlaced: number;
  /** Below this many profiles, starting threads costs more than it saves. */
  threadedFrom: number;
  /** A task of merging takes the keys of about this many records. */
  recordsMerged: number;
  /** A commit of fewer new profiles would leave its pages of keys nearly empty. */
  packedFrom: number;
}

export const ROUND_SIZES: RoundSizes = {
  profilesLinked: 250_000,
  recordsGrouped: 20_000,
  recordsAStep: 2000,
  recordsPlaced: 5000,
  threadedFrom: 20_000,
  recordsMerged: 50_000,
  packedFrom: 4000,
};

/** Up to this many records, a span's candidates are few, as there are no more. */
const SMALL_STORE = 1_000_000;
const LEAST_SHARE = 0.4;

/** How many profiles a round links at once. In a larger store each brings more candidates that no other has brought. */
export const spanSize = ({ profilesLinked }: RoundSizes, storeSize: number): number =>
  Math.ceil(profilesLinked * Math.min(1, Math.max(LEAST_SHARE, SMALL_STORE / storeSize)));

/** Merging a record's keys costs about this much less than storing them as rows and looking them up. */
const SCAN_ADVANTAGE = 16;

export const scanPays = (wanted: number, storeSize: number): boolean => wanted * SCAN_ADVANTAGE > storeSize;
