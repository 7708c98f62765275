// How many true pairs a schema's indexes never bring together.
import type { Engine, Profile } from "../engine/types.ts";

const MOST_PAIRS = 50_000;

export interface BlockingLoss {
  /** The true pairs that were looked at: all, or an even sample of many. */
  pairs: number;
  noSharedKey: number;
  onlyCrowdedKeys: number;
}

/** With `systems`, only pairs from two systems count. */
function truePairs(truth: readonly string[], systems: readonly string[] | undefined): [number, number][] {
  const entities = new Map<string, number[]>();
  truth.forEach((entity, record) => entities.get(entity)?.push(record) ?? entities.set(entity, [record]));
  let all = 0;
  for (const { length } of entities.values()) all += (length * (length - 1)) / 2;
  const step = Math.ceil(all / MOST_PAIRS);
  const pairs: [number, number][] = [];
  let earlier = 0;
  for (const records of entities.values()) {
    for (let later = 1; later < records.length; earlier -= later++) {
      for (; earlier < later; earlier += step) pairs.push([records[earlier]!, records[later]!]);
    }
  }
  return pairs.filter(([a, b]) => !systems || systems[a] !== systems[b]);
}

export function blockingLoss(
  engine: Engine,
  profileOf: (record: number) => Profile,
  truth: readonly string[],
  systems?: readonly string[],
): BlockingLoss {
  const keysOf = (record: number) => engine.keyHashes(profileOf(record), "match");
  const shared = truePairs(truth, systems).map(([a, b]) => {
    const others = keysOf(b);
    return keysOf(a).filter((key) => others.includes(key));
  });
  // Twins count once towards a key's threshold, and one past it is all that needs knowing.
  const holders = new Map(shared.flat().map((key) => [key, new Set<string>()]));
  const isCrowded = (key: number) => holders.get(key)!.size > engine.indexOfKey(key).threshold;
  for (let record = 0; record < truth.length; record++) {
    const profile = profileOf(record);
    const wanted = engine.keyHashes(profile, "match").filter((key) => holders.has(key) && !isCrowded(key));
    const text = wanted.length > 0 ? JSON.stringify(profile) : "";
    for (const key of wanted) holders.get(key)!.add(text);
  }
  return {
    pairs: shared.length,
    noSharedKey: shared.filter((keys) => keys.length === 0).length,
    onlyCrowdedKeys: shared.filter((keys) => keys.length > 0 && keys.every(isCrowded)).length,
  };
}
