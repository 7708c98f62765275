import { copyRows } from "../postgres/copy.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { type PackedFields, readPacks } from "../postgres/packed.ts";
import { anyOf, idFloor, idList } from "../ids.ts";
import { dropPages, markStale } from "./key-pages.ts";

export interface ProfileRow {
  id: number;
  generation: number;
  content: string;
}

export interface NewProfile {
  content: string;
  digest: number | null;
  keys: number[];
  fault?: string;
}

/** The profiles that have one of these digests: their ids by content. */
export async function findProfiles(sql: Sql, generation: number, digests: number[]): Promise<Map<string, number>> {
  const { rows } = await sql.query<ProfileRow>(
    `SELECT id, content FROM profiles WHERE digest = ${anyOf("$1")} AND generation = $2`,
    [idList(digests), generation],
  );
  return new Map(rows.map(({ content, id }) => [content, id]));
}

/** Stores profiles under consecutive ids. Their keys are left to `NewKeys`. */
export async function insertProfiles(
  transaction: Transaction,
  generation: number,
  firstId: number,
  profiles: NewProfile[],
): Promise<void> {
  await copyRows(
    transaction,
    "profiles (id, digest, generation, content, keys, fault)",
    profiles,
    (fields, { digest, content, keys, fault }, at) =>
      fields
        .bigint(firstId + at)
        .bigint(digest)
        .integer(generation)
        .text(content)
        .bigints(keys)
        .text(fault ?? null),
  );
}

/** Each key is found through the index, however many rows the planner expects. */
const deleteKeysOf = (profiles: string) =>
  `DELETE FROM keys WHERE ctid = ANY(ARRAY(
     SELECT (SELECT ctid FROM keys k WHERE (k.generation, k.key, k.profile) = (p.generation, own, p.id))
     FROM ${profiles} p, unnest(p.keys) own))`;

/** Takes profiles out of matching, each with the reason. */
export async function setAside(transaction: Transaction, faults: Map<number, string>): Promise<void> {
  if (faults.size === 0) return;
  await transaction.query(
    `WITH faulty AS (SELECT * FROM profiles WHERE id = ANY($1)), unkeyed AS (${deleteKeysOf("faulty")}),
       stale AS (${markStale("faulty")})
     UPDATE profiles SET content = '', keys = '{}', digest = NULL, fault = ($2::text[])[array_position($1, id)]
     WHERE id = ANY($1)`,
    [idList(faults.keys()), [...faults.values()]],
  );
}

/** Deletes, with their keys, those of these profiles that no record has any more, and names them. */
export async function retireProfiles(transaction: Transaction, ids: number[]): Promise<number[]> {
  if (ids.length === 0) return [];
  const { rows } = await transaction.query<{ id: number }>(
    `WITH retired AS (
       DELETE FROM profiles p WHERE id = ANY($1) AND (SELECT id FROM records WHERE profile = p.id LIMIT 1) IS NULL
       RETURNING id, generation, keys),
     unkeyed AS (${deleteKeysOf("retired")}),
     stale AS (${markStale("retired")}),
     unlisted AS (DELETE FROM crowds WHERE profile = ANY(ARRAY(SELECT id FROM retired)))
     SELECT id FROM retired`,
    [idList(ids)],
  );
  return rows.map((row) => row.id);
}

/** Those between these two ids that no record has. */
export async function profilesWithoutRecords(sql: Sql, after: number, before: number): Promise<number[]> {
  const { rows } = await sql.query<{ ids: number[] | null }>(
    `SELECT array_agg(id) AS ids FROM profiles p
     WHERE id > $1 AND id < $2 AND NOT EXISTS (SELECT FROM records WHERE profile = p.id)`,
    [after, before],
  );
  return rows[0]!.ids ?? [];
}

export async function readProfiles(sql: Sql, ids: Iterable<number>): Promise<ProfileRow[]> {
  const { rows } = await sql.query<ProfileRow>("SELECT id, generation, content FROM profiles WHERE id = ANY($1)", [
    idList(ids),
  ]);
  return rows;
}

/** For linking, which makes no string of a content. Each row is an id and a content, and none is set aside. */
export const packsOfProfiles = (sql: Sql, ids: Iterable<number>): Promise<PackedFields[]> =>
  readPacks(sql, {
    columns: "id, content",
    from: `profiles WHERE id = ${anyOf("$1")} AND content <> ''`,
    values: [idList(ids)],
  });

export const packsOfSpan = (sql: Sql, first: number, last: number): Promise<PackedFields[]> =>
  readPacks(sql, {
    columns: "id, content",
    from: "profiles WHERE id BETWEEN $1 AND $2 AND content <> ''",
    values: [first, last],
  });

/** Drops the profiles and keys that a rebuild has replaced. */
export async function dropOlderGenerations(
  transaction: Transaction,
  schemaId: number,
  generation: number,
  firstProfile: number,
): Promise<void> {
  const { rows } = await transaction.query<{ id: number }>(
    "UPDATE generations SET has_keys = false WHERE schema_id = $1 AND id < $2 AND has_keys RETURNING id",
    [schemaId, generation],
  );
  const older = rows.map((row) => row.id);
  await dropPages(transaction, older);
  await transaction.query("DELETE FROM keys WHERE generation = ANY($1)", [older]);
  await transaction.query("DELETE FROM crowds WHERE generation = ANY($1)", [older]);
  await transaction.query("DELETE FROM crowded_keys WHERE generation = ANY($1)", [older]);
  await transaction.query("DELETE FROM profiles WHERE id > $1 AND id < $2", [idFloor(schemaId), firstProfile]);
}
