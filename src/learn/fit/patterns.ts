// Pairs with the same level in every field are one pattern, and EM runs on the patterns' counts.
import { hashBoth } from "../../engine/hash.ts";

export interface Patterns {
  count: number;
  /** A row for each pattern, with each field's level. A field's `count` of levels stands for missing. */
  levels: Uint8Array;
  /** Each pair's pattern. */
  ofPair: Int32Array;
}

export function findPatterns(
  pairCount: number,
  fields: number,
  levelOf: (pair: number, field: number) => number,
): Patterns {
  const numbers = new Map<number, number>();
  const levels = new Uint8Array(pairCount * fields);
  const ofPair = new Int32Array(pairCount);
  for (let pair = 0; pair < pairCount; pair++) {
    let hash = 0;
    for (let field = 0; field < fields; field++) {
      hash = hashBoth(hash, (levels[numbers.size * fields + field] = levelOf(pair, field)));
    }
    let pattern = numbers.get(hash);
    if (pattern === undefined) numbers.set(hash, (pattern = numbers.size));
    ofPair[pair] = pattern;
  }
  return { count: numbers.size, levels: levels.slice(0, numbers.size * fields), ofPair };
}
