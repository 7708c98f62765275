// What a load wrote, and what stood there before: see job_writes and moves in the migrations.
import type { Identity } from "../../engine/types.ts";
import type { Member } from "../entities/members.ts";
import { idList } from "../ids.ts";
import { pagesOf } from "../postgres/cursor.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { leftEntity } from "./record-writes.ts";

/** A record as a load left it. */
export interface LoadedRecord extends Identity {
  id: number;
  /** Null where the load deleted it. */
  profile: number | null;
  /** The version that the load replaced; nulls where it made the record. */
  sequence: number | null;
  body: string | null;
}

const WRITTEN = `job_writes w, unnest(w.records) written,
  LATERAL (SELECT * FROM records WHERE id = written LIMIT 1) r`;
const IS_AS_LEFT = "r.sequence BETWEEN w.first_sequence AND w.last_sequence";
const RECORDS_A_READ = 1000;

/** How many of a load's records have been changed since, and how many erased. */
export async function countChangedSince(sql: Sql, job: string): Promise<{ changed: number; erased: number }> {
  const { rows } = await sql.query<{ changed: number; erased: number }>(
    `SELECT count(*) FILTER (WHERE r.key IS NOT NULL AND NOT ${IS_AS_LEFT}) AS changed,
       count(*) FILTER (WHERE r.key IS NULL) AS erased
     FROM ${WRITTEN} WHERE w.job = $1`,
    [job],
  );
  return rows[0]!;
}

/** The records that are still as a load left them. */
export const recordsAsLoaded = (transaction: Transaction, job: string): AsyncGenerator<LoadedRecord[]> =>
  pagesOf<LoadedRecord>(
    transaction,
    `SELECT r.id, r.table_name AS "table", r.system, r.key, r.profile, earlier.*
     FROM ${WRITTEN} LEFT JOIN LATERAL (
       SELECT sequence, body FROM record_versions WHERE record = r.id AND sequence < r.sequence AND NOT undone
       ORDER BY sequence DESC LIMIT 1) earlier ON true
     WHERE w.job = $1 AND r.key IS NOT NULL AND ${IS_AS_LEFT}`,
    [job],
    RECORDS_A_READ,
  );

/** Makes earlier versions the present ones again, under their own sequences, so that they do not count as the latest. */
export async function restoreVersions(
  transaction: Transaction,
  versions: { id: number; sequence: number; profile: number | null }[],
): Promise<void> {
  if (versions.length === 0) return;
  const column = (name: "id" | "sequence" | "profile") => versions.map((version) => version[name]);
  await transaction.query(
    `WITH undone AS (
       INSERT INTO record_versions (record, sequence, changed_at, body, undone)
       SELECT id, sequence, changed_at, body, true FROM records WHERE id = ANY($1)),
     earlier AS (
       DELETE FROM record_versions v USING unnest($1::bigint[], $2::bigint[], $3::bigint[]) AS wanted (id, sequence, profile)
       WHERE (v.record, v.sequence) = (wanted.id, wanted.sequence) AND v.record = ANY($1)
       RETURNING v.*, wanted.profile)
     UPDATE records r SET sequence = e.sequence, profile = e.profile, body = e.body, changed_at = e.changed_at,
       left_entity = ${leftEntity("e.body")}
     FROM earlier e WHERE r.id = e.record AND r.id = ANY($1)`,
    [column("id"), column("sequence"), column("profile")],
  );
}

type Moved = Pick<Member, "record" | "entity" | "since" | "former">;

/** Remembers members as they were before the grouping of the batches from `first` to `last` moved them. */
export async function saveMoves(transaction: Transaction, first: number, last: number, moved: Moved[]): Promise<void> {
  await transaction.query(
    `INSERT INTO moves (first_batch, last_batch, record, entity, since, former)
     SELECT $1, $2, record, entity, since, former
     FROM json_to_recordset($3) AS moved (record bigint, entity bigint, since bigint, former bigint[])
     ON CONFLICT DO NOTHING`,
    [first, last, JSON.stringify(moved)],
  );
}

/** Those of these records that the jobs moved, as they were before. */
export async function readMoves(sql: Sql, jobs: string[], records: Iterable<number>): Promise<Moved[]> {
  const { rows } = await sql.query<Moved>(
    `SELECT DISTINCT ON (record) record, entity, since, former
     FROM moves m, LATERAL (
       SELECT FROM job_writes WHERE job = ANY($1) AND batch BETWEEN m.first_batch AND m.last_batch LIMIT 1) w
     WHERE record = ANY($2) ORDER BY record, last_batch`,
    [jobs, idList(records)],
  );
  return rows;
}
