import { hashText } from "../engine/hash.ts";
import { packValues, unpackValues } from "../engine/side.ts";
import type { Engine, Identity, Profile, SourceRecord } from "../engine/types.ts";
import { parseJson } from "../io/json.ts";
import type { Transaction } from "../store/database.ts";
import { findProfiles, insertProfiles, type NewProfile } from "../store/profiles.ts";
import type { WriteState } from "../store/write-state.ts";
import { memoise } from "../text/memo.ts";

export const parseBody = (body: string): SourceRecord => parseJson(body) as SourceRecord;

export const profileOfRow = (engine: Engine, row: Identity & { body: string }): Profile =>
  engine.standardise(parseBody(row.body), row);

/** A stored profile is its origin, as JSON, and then each column's packed values, in which no control character stands. */
const BETWEEN_PARTS = "\u001e";

export const partsOf = (content: string): string[] => content.split(BETWEEN_PARTS);

export const decodeOrigin = memoise((text) => {
  const [table, system] = JSON.parse(text) as [string, string];
  return { table, system };
}, 1000);

export function decodeProfile(content: string): Profile {
  const parts = partsOf(content);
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

/** Each profile's id: that of its stored twin where there is one, else a new one. */
export async function placeProfiles(
  transaction: Transaction,
  state: WriteState,
  profiles: NewProfile[],
): Promise<number[]> {
  const digests = profiles.flatMap((profile) => profile.digest ?? []);
  const known =
    digests.length > 0 ? await findProfiles(transaction, state.generation, digests) : new Map<string, number>();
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
  await insertProfiles(transaction, state.generation, firstId, added);
  return ids;
}

/** Each index's threshold, or 0 where it does not serve this use. */
export const thresholdsFor = (engine: Engine, use: "match" | "search"): number[] =>
  engine.indexes.map((index) => (index[use] ? index.threshold : 0));
