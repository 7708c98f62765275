import type { Engine, Key, Origin, Profile, SourceRecord, Verdict } from "../../engine/types.ts";
import { matchingPairs } from "../../resolve/in-memory.ts";
import { LIMITS, tooManyMatches } from "../limits.ts";
import { mapRecords } from "../ingest/prepare.ts";

export function compareRecords(
  engine: Engine,
  records: [SourceRecord, SourceRecord],
  origin: Origin,
): Verdict & { sharedKeys: Key[] } {
  const [a, b] = mapRecords(records, (record) => engine.standardise(record, origin));
  return compareProfiles(engine, a!, b!);
}

export function compareProfiles(engine: Engine, a: Profile, b: Profile): Verdict & { sharedKeys: Key[] } {
  const textOf = ({ indexName, key }: Key) => `${indexName}\0${key}`;
  const keysOfB = new Set(engine.keys(b, "match").map(textOf));
  return { ...engine.compare(a, b), sharedKeys: engine.keys(a, "match").filter((key) => keysOfB.has(textOf(key))) };
}

/** The pairs of these records that share a match key and match. `a` and `b` are positions. */
export function matchAmong(
  engine: Engine,
  records: SourceRecord[],
  origin: Origin,
): ({ a: number; b: number } & Verdict)[] {
  const profiles = mapRecords(records, (record) => engine.standardise(record, origin));
  const pairs = matchingPairs(engine, profiles);
  if (pairs.length > LIMITS.matchesInReply) throw tooManyMatches();
  return pairs.map(({ a, b }) => ({ a, b, ...engine.compare(profiles[a]!, profiles[b]!) }));
}
