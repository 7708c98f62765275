import type { Identity } from "../../engine/types.ts";
import { copyRows } from "../postgres/copy.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { idList } from "../ids.ts";

export interface RecordVersion {
  id: number;
  sequence: number;
  /** Both are null for a deleted record. */
  profile: number | null;
  body: string | null;
}

/** What is stored under each identity, by its position in the list. */
export async function findByIdentity(
  sql: Sql,
  schemaId: number,
  identities: Identity[],
): Promise<Map<number, RecordVersion>> {
  const column = (name: keyof Identity) => identities.map((identity) => identity[name]);
  const { rows } = await sql.query<RecordVersion & { position: number }>(
    `SELECT sent.position - 1 AS position, r.*
     FROM unnest($2::text[], $3::text[], $4::text[]) WITH ORDINALITY AS sent (key, table_name, system, position),
       LATERAL (SELECT id, sequence, profile, body FROM records
                WHERE (key, table_name, system, schema_id) = (sent.key, sent.table_name, sent.system, $1) LIMIT 1) r`,
    [schemaId, column("key"), column("table"), column("system")],
  );
  return new Map(rows.map((row) => [row.position, row]));
}

export function insertRecords(
  transaction: Transaction,
  schemaId: number,
  records: { id: number; sequence: number; profile: number; body: string; identity: Identity }[],
): Promise<void> {
  return copyRows(
    transaction,
    "records (id, sequence, profile, schema_id, table_name, system, key, body)",
    records,
    (fields, { id, sequence, profile, body, identity: { table, system, key } }) =>
      fields
        .bigint(id)
        .bigint(sequence)
        .bigint(profile)
        .integer(schemaId)
        .text(table)
        .text(system)
        .text(key)
        .text(body),
  );
}

/** `left_entity` for the record `r` once it has this body. */
export const leftEntity = (body: string): string =>
  `CASE WHEN ${body} IS NULL THEN coalesce((SELECT entity FROM members WHERE record = r.id), r.left_entity) END`;

/** Replaces or deletes records, and keeps what they were as history. */
export async function replaceRecords(transaction: Transaction, versions: RecordVersion[]): Promise<void> {
  if (versions.length === 0) return;
  const column = (name: keyof RecordVersion) => versions.map((version) => version[name]);
  await transaction.query(
    `WITH kept AS (
       INSERT INTO record_versions (record, sequence, changed_at, body)
       SELECT id, sequence, changed_at, body FROM records WHERE id = ANY($1))
     UPDATE records r SET sequence = sent.sequence, profile = sent.profile, body = sent.body, changed_at = now(),
       left_entity = ${leftEntity("sent.body")}
     FROM unnest($1::bigint[], $2::bigint[], $3::bigint[], $4::text[]) AS sent (id, sequence, profile, body)
     WHERE r.id = sent.id AND r.id = ANY($1)`,
    [column("id"), column("sequence"), column("profile"), column("body")],
  );
}

/** Those of these records whose profile is an earlier one than this, in order. */
export async function recordsBefore(sql: Sql, records: Iterable<number>, profile: number): Promise<number[]> {
  const { rows } = await sql.query<{ ids: number[] | null }>(
    "SELECT array_agg(id ORDER BY id) FILTER (WHERE profile < $2) AS ids FROM records WHERE id = ANY($1)",
    [idList(records), profile],
  );
  return rows[0]!.ids ?? [];
}

export async function moveToProfiles(transaction: Transaction, records: number[], profiles: number[]): Promise<void> {
  await transaction.query(
    `UPDATE records r SET profile = moved.profile FROM unnest($1::bigint[], $2::bigint[]) AS moved (id, profile)
     WHERE r.id = moved.id AND r.id = ANY($1)`,
    [idList(records), idList(profiles)],
  );
}

/** These records, deleted ones too, unless erased. */
export async function readVersions(sql: Sql, ids: number[]): Promise<RecordVersion[]> {
  const { rows } = await sql.query<RecordVersion>(
    "SELECT id, sequence, profile, body FROM records WHERE id = ANY($1) AND key IS NOT NULL ORDER BY id",
    [ids],
  );
  return rows;
}
