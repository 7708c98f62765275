import type { IntList } from "../../columns/arrays.ts";
import { hashText } from "../../engine/hash.ts";
import { packValues, unpackValues } from "../../engine/side.ts";
import type { Engine, Identity, Profile, SourceRecord } from "../../engine/types.ts";
import { parseJson } from "../../sources/json.ts";
import type { CandidateSource } from "../../resolve/best-match.ts";
import { inOrder, nearest, placeUnderKey, REACH } from "../../resolve/crowds.ts";
import { groupBy } from "../../group-by.ts";
import { listedAround } from "../../store/matching/crowds.ts";
import { findCandidates, type KeySpace } from "../../store/matching/keys.ts";
import type { Sql, Transaction } from "../../store/postgres/database.ts";
import type { NewKeys } from "../../store/matching/new-keys.ts";
import { findProfiles, insertProfiles, type NewProfile, readProfiles } from "../../store/matching/profiles.ts";
import type { WriteState } from "../../store/records/write-state.ts";
import { memoise } from "../../engine/text/memo.ts";

export const parseBody = (body: string): SourceRecord => parseJson(body) as SourceRecord;

export const profileOfRow = (engine: Engine, row: Identity & { body: string }): Profile =>
  engine.standardise(parseBody(row.body), row);

/** A stored profile is its origin, as JSON, and then each column's packed values, in which no control character stands. */
const BETWEEN_PARTS = "\u001e";

/** Notes where each of a stored profile's `width` parts starts and ends in its bytes, which spares making a string of each. */
export function findParts(bytes: Buffer, start: number, end: number, width: number, spans: IntList): void {
  const between = BETWEEN_PARTS.charCodeAt(0);
  const before = spans.length;
  spans.push(start);
  for (let at = start; at < end; at++) {
    if (bytes[at] !== between) continue;
    spans.push(at);
    spans.push(at + 1);
  }
  spans.push(end);
  if (spans.length - before === 2 * width) return;
  spans.length = before;
  throw new Error("The stored profile does not fit the schema.");
}

export const decodeOrigin = memoise((text) => {
  const [table, system] = JSON.parse(text) as [string, string];
  return { table, system };
}, 1000);

export function decodeProfile(content: string): Profile {
  const parts = content.split(BETWEEN_PARTS);
  const { table, system } = decodeOrigin(parts.shift()!);
  return { table, system, values: parts.map(unpackValues) };
}

/** A record's profile as it is stored. */
export function encodeProfile(engine: Engine, record: SourceRecord, identity: Identity): NewProfile {
  const profile = engine.standardise(record, identity);
  const content = [JSON.stringify([profile.table, profile.system]), ...profile.values.map(packValues)].join(
    BETWEEN_PARTS,
  );
  const keys = engine.keyHashes(profile);
  const canMatch = keys.some((key) => engine.indexOfKey(key).match);
  // The digest only narrows the search for an equal content.
  return { content, keys, digest: canMatch ? hashText(content) : null };
}

export interface NumberedProfiles {
  ids: number[];
  /** The new ones, whose ids follow each other. */
  added: NewProfile[];
  firstId: number;
}

/** Each profile's id: that of its twin where there is one, else a new one. `known` keeps them by content. */
export async function numberProfiles(
  sql: Sql,
  state: WriteState,
  profiles: NewProfile[],
  known = new Map<string, number>(),
): Promise<NumberedProfiles> {
  const digests = profiles.flatMap((profile) => profile.digest ?? []);
  if (digests.length > 0)
    for (const [content, id] of await findProfiles(sql, state.generation, digests)) known.set(content, id);
  const firstId = state.lastProfile + 1;
  const added: NewProfile[] = [];
  const ids = profiles.map((profile) => {
    const twin = known.get(profile.content);
    if (twin !== undefined) return twin;
    added.push(profile);
    state.lastProfile += 1;
    if (profile.digest !== null) known.set(profile.content, state.lastProfile);
    return state.lastProfile;
  });
  return { ids, added, firstId };
}

/** The caller stores `newKeys`. */
export function writeProfiles(transaction: Transaction, { added, firstId }: NumberedProfiles, newKeys: NewKeys) {
  added.forEach(({ keys }, at) => newKeys.add(firstId + at, keys));
  return insertProfiles(transaction, newKeys.generation, firstId, added);
}

interface Generation {
  engine: Engine;
  generation: number;
}

/** The keys of a generation's match indexes. */
export const matchKeysOf = ({ engine, generation }: Generation): KeySpace => ({
  generation,
  thresholds: engine.indexes.map(({ match, threshold }) => (match ? threshold : 0)),
});

/** The ids of the listed profiles that stand nearest to the readings in the crowds of their keys. */
async function nearInCrowds(
  sql: Sql,
  { engine, generation }: Generation,
  readings: readonly Profile[],
  keys: number[],
) {
  const placeOf = placeUnderKey(engine);
  const places = readings.flatMap((reading) =>
    engine.keyHashes(reading, "match").flatMap((key) => (keys.includes(key) ? { key, ...placeOf(key, reading) } : [])),
  );
  const crowds = groupBy(inOrder(await listedAround(sql, generation, places, REACH)), ({ key }) => key);
  return places.flatMap((place) => nearest(crowds.get(place.key) ?? [], place).map(({ id }) => id));
}

/** The stored profiles of one generation, as resolve asks for them. The keys will be those of the readings. */
export function storedCandidates(sql: Sql, stored: Generation, readings: readonly Profile[]): CandidateSource {
  const { engine, generation } = stored;
  const space: KeySpace = { generation, thresholds: engine.indexes.map(({ threshold }) => threshold) };
  return async (keys) => {
    const { profiles, crowded } = await findCandidates(sql, space, keys);
    const narrowed = crowded.filter((key) => engine.indexOfKey(key).narrows);
    const near = new Set(narrowed.length > 0 ? await nearInCrowds(sql, stored, readings, narrowed) : []);
    for (const { id } of profiles) near.delete(id);
    const others = near.size > 0 ? (await readProfiles(sql, near)).filter(({ content }) => content !== "") : [];
    return [...profiles, ...others].map(({ id, content }) => ({ id, profile: decodeProfile(content) }));
  };
}
