// When a round of matching reads the store in order, and when it looks up only what it needs.

/** Up to this many records, a round may hold all of a schema in memory. Beyond it, rounds are bounded and memory flat. */
export const SMALL_STORE = 1_500_000;
/** Reading rows in order costs about this much less for each than looking one up. */
const SCAN_ADVANTAGE = 8;

export const scanPays = (wanted: number, storeSize: number): boolean => wanted * SCAN_ADVANTAGE > storeSize;
