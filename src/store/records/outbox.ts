import type { Sql, Transaction } from "../postgres/database.ts";
import { prepared } from "../postgres/prepared.ts";
import { IS_HELD } from "./bulk-batches.ts";
import { idList } from "../ids.ts";
import type { ProfileSpan } from "../matching/keys.ts";

/** Small writes are linked and grouped in order. Large loads and rebuilds go their own way: see bulk-batches.ts. */
export type Lane = "small" | "bulk";

const READY_IN = { small: "stage IS NULL", bulk: "stage = 'regrouping'" };

export interface NewBatch {
  schemaId: number;
  job: string;
  generation: number;
  records: number[];
  profiles: ProfileSpan;
  /** Those that its records were given. Only with them is the batch remembered, for an undo. */
  sequences: { first: number; last: number } | undefined;
  retiredProfiles: number[];
  lane: Lane;
}

export async function addBatch(transaction: Transaction, batch: NewBatch): Promise<void> {
  const { schemaId, job, generation, records, profiles, sequences, retiredProfiles } = batch;
  await transaction.query(
    prepared(`WITH added AS (
       INSERT INTO outbox (schema_id, job, generation, size, records, first_profile, last_profile, retired_profiles, stage)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $11) RETURNING id)
     INSERT INTO job_writes (job, batch, first_sequence, last_sequence, records)
     SELECT $2, id, $9, $10, $5 FROM added WHERE $9::bigint IS NOT NULL`),
    [
      schemaId,
      job,
      generation,
      records.length,
      idList(records),
      profiles.first,
      profiles.last,
      idList(retiredProfiles),
      sequences?.first,
      sequences?.last,
      batch.lane === "bulk" ? "waiting" : null,
    ],
  );
}

export interface UnlinkedBatch extends ProfileSpan {
  id: number;
  generation: number;
}

const SELECT_UNLINKED = `SELECT o.id, o.generation, o.first_profile AS first, o.last_profile AS last
  FROM outbox o JOIN schemas s ON s.id = o.schema_id`;

/**
 * Takes the oldest small batch that no other matcher has, and those after it that end within `mostProfiles`. They are held
 * by row locks, so a matcher that dies lets go of them at once.
 */
export async function claimUnlinked(
  transaction: Transaction,
  schemaId: number,
  mostProfiles: number,
): Promise<UnlinkedBatch[]> {
  const { rows } = await transaction.query<UnlinkedBatch>(
    `${SELECT_UNLINKED}
     WHERE s.id = $1 AND o.links_added IS NULL AND o.stage IS NULL
     ORDER BY o.id LIMIT 1 FOR UPDATE OF o SKIP LOCKED`,
    [schemaId],
  );
  const [oldest] = rows;
  if (!oldest) return [];
  const later = await transaction.query<UnlinkedBatch>(
    `${SELECT_UNLINKED} 
     WHERE s.id = $1 AND o.links_added IS NULL AND o.stage IS NULL AND o.id > $2 AND o.last_profile < $3 AND o.generation = $4
     ORDER BY o.id FOR UPDATE OF o SKIP LOCKED`,
    [schemaId, oldest.id, oldest.first + mostProfiles, oldest.generation],
  );
  return [oldest, ...later.rows];
}

export async function markLinked(transaction: Transaction, batches: number[], linksAdded: number): Promise<void> {
  await transaction.query(
    "UPDATE outbox SET links_added = CASE WHEN id = ($1::bigint[])[1] THEN $2 ELSE 0 END WHERE id = ANY($1)",
    [idList(batches), linksAdded],
  );
}

/** A lane's last batch before its first unlinked one, and whether the schema has batches that are held. */
export async function lastLinked(sql: Sql, schemaId: number, lane: Lane) {
  const ofLane = `FROM outbox WHERE schema_id = $1 AND ${READY_IN[lane]}`;
  const { rows } = await sql.query<{ id: number; lastProfile: number; hasHeld: boolean }>(
    `SELECT id, last_profile AS "lastProfile", EXISTS (SELECT FROM outbox WHERE schema_id = $1 AND ${IS_HELD}) AS "hasHeld"
     ${ofLane} AND id < coalesce((SELECT min(id) ${ofLane} AND links_added IS NULL), 9223372036854775807)
     ORDER BY id DESC LIMIT 1`,
    [schemaId],
  );
  return rows[0];
}

export interface LinkedBatch {
  id: number;
  job: string;
  /** The job that its own takes back. */
  undoes: string | null;
  records: number[];
  retiredProfiles: number[];
  linksAdded: number;
  hasProfiles: boolean;
}

/** Deletes and returns the oldest batches up to `through`: about `mostRecords`, and at least one batch. */
export async function takeLinked(
  transaction: Transaction,
  schemaId: number,
  lane: Lane,
  through: number,
  mostRecords: number,
): Promise<LinkedBatch[]> {
  const { rows } = await transaction.query<LinkedBatch>(
    `DELETE FROM outbox WHERE id IN (
       SELECT id FROM (SELECT id, sum(size) OVER (ORDER BY id) - size AS before
         FROM outbox WHERE schema_id = $1 AND id <= $2 AND ${READY_IN[lane]}) o
       WHERE before < $3)
     RETURNING id, job, (SELECT undoes FROM jobs WHERE id = job) AS undoes, records,
       retired_profiles AS "retiredProfiles", links_added AS "linksAdded", first_profile <= last_profile AS "hasProfiles"`,
    [schemaId, through, mostRecords],
  );
  return rows;
}

/** The ends of a schema's small batches, or nulls, and whether it has a large load or a rebuild to finish. */
export async function workOwed(sql: Sql, schemaId: number) {
  const { rows } = await sql.query<{ oldest: number | null; newest: number | null; inBulk: boolean }>(
    `SELECT min(id) FILTER (WHERE stage IS NULL) AS oldest, max(id) FILTER (WHERE stage IS NULL) AS newest,
       count(stage) > 0 OR EXISTS (SELECT FROM schemas WHERE id = $1 AND rebuild_cursor IS NOT NULL)
         OR EXISTS (SELECT FROM load_parts WHERE schema_id = $1) AS "inBulk"
     FROM outbox WHERE schema_id = $1`,
    [schemaId],
  );
  return rows[0]!;
}

/** Which bulk batches a wait is for, where not for all. */
export interface Awaited {
  job?: string | undefined;
  exceptRebuilds?: boolean;
}

/** The ends of a schema's outbox, or nulls where it is empty. */
export async function outboxEnds(sql: Sql, schemaId: number, { job, exceptRebuilds = false }: Awaited = {}) {
  const { rows } = await sql.query<{ oldest: number | null; newest: number | null }>(
    `SELECT min(id) AS oldest, max(id) AS newest FROM outbox
     WHERE schema_id = $1 AND (stage IS NULL
       OR job = coalesce($2, job) AND (NOT $3 OR (SELECT kind FROM jobs WHERE id = job) <> 'rebuild'))`,
    [schemaId, job, exceptRebuilds],
  );
  return rows[0]!;
}

export async function schemasWithWork(sql: Sql): Promise<number[]> {
  const { rows } = await sql.query<{ id: number }>(
    `SELECT id FROM schemas s WHERE rebuild_cursor IS NOT NULL OR EXISTS (SELECT FROM outbox WHERE schema_id = s.id)
       OR EXISTS (SELECT FROM load_parts WHERE schema_id = s.id)`,
  );
  return rows.map((row) => row.id);
}
