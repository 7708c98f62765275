// The outbox's batches that are matched in bulk, from one stage to the next. Those of small writes overtake them.
import { idList } from "../ids.ts";
import type { ProfileSpan } from "../matching/keys.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { IS_LOADING } from "./loaders.ts";
import type { WriteState } from "./write-state.ts";

export const IS_HELD = "stage IN ('waiting', 'linking')";

/** Whether a profile is one that no record may be grouped by yet, as its links are still to come. */
export const isHeld = (profile: string): string =>
  `coalesce(${profile} <@ (SELECT range_agg(int8range(first_profile, last_profile + 1)) FROM outbox WHERE ${IS_HELD}), false)`;

export interface BulkBatch extends ProfileSpan {
  id: number;
  generation: number;
  isLinked: boolean;
}

/**
 * Takes all waiting batches into a round, once every earlier small write is linked and their files are stored whole. That
 * is far cheaper than a round for each, and by then it is known which keys are crowded.
 */
export async function beginLinking(transaction: Transaction, schemaId: number): Promise<BulkBatch[]> {
  const { rows } = await transaction.query<BulkBatch>(
    `UPDATE outbox SET stage = 'linking' WHERE schema_id = $1 AND stage = 'waiting'
       AND (SELECT rebuild_cursor IS NULL FROM schemas WHERE id = $1)
       AND NOT EXISTS (SELECT FROM outbox WHERE schema_id = $1 AND stage = 'waiting' AND ${IS_LOADING})
       AND NOT EXISTS (
         SELECT FROM outbox WHERE schema_id = $1 AND stage IS NULL AND links_added IS NULL
           AND id < (SELECT max(id) FROM outbox WHERE schema_id = $1 AND stage = 'waiting'))
     RETURNING id, generation, first_profile AS first, last_profile AS last, links_added IS NOT NULL AS "isLinked"`,
    [schemaId],
  );
  return rows.sort((x, y) => x.id - y.id);
}

export async function recordsOfBatch(sql: Sql, batch: number): Promise<number[]> {
  const { rows } = await sql.query<{ records: number[] }>("SELECT records FROM outbox WHERE id = $1", [batch]);
  return rows[0]?.records ?? [];
}

/** Of these batches, those of the load that has most records in them, in order. */
export async function batchesOfLargestLoad(sql: Sql, batches: Iterable<number>): Promise<number[]> {
  const { rows } = await sql.query<{ ids: number[] }>(
    `SELECT array_agg(o.id ORDER BY o.id) AS ids FROM outbox o JOIN jobs j ON j.id = o.job
     WHERE o.id = ANY($1) AND j.kind = 'index' GROUP BY j.id ORDER BY sum(o.size) DESC LIMIT 1`,
    [idList(batches)],
  );
  return rows[0]?.ids ?? [];
}

/** Leaves a batch with only these records to regroup. It counts as large as before until the others are placed. */
export async function keepInBatch(transaction: Transaction, batch: number, records: number[]): Promise<void> {
  await transaction.query("UPDATE outbox SET records = $2 WHERE id = $1", [batch, idList(records)]);
}

/** Lets records be grouped by the round's profiles. The caller holds the grouping lock. */
export async function beginPlacing(transaction: Transaction, schemaId: number): Promise<void> {
  await transaction.query(
    `UPDATE outbox SET stage = 'placing', links_added = coalesce(links_added, 0) WHERE schema_id = $1 AND stage = 'linking'`,
    [schemaId],
  );
}

/** Shows progress. A batch keeps a size, so that it counts as pending to the end. */
export async function notePlaced(transaction: Transaction, schemaId: number, count: number): Promise<void> {
  await transaction.query(
    `UPDATE outbox SET size = greatest(size - $2, cardinality(records), 1)
     WHERE id = (SELECT id FROM outbox WHERE schema_id = $1 AND stage = 'placing' ORDER BY size DESC LIMIT 1)`,
    [schemaId, count],
  );
}

/** Leaves records that could not be placed to be regrouped. */
export async function handBack(transaction: Transaction, schemaId: number, records: number[]): Promise<void> {
  await transaction.query(
    `UPDATE outbox SET records = records || $2::bigint[] WHERE id = (
       SELECT id FROM outbox WHERE schema_id = $1 AND stage = 'placing' ORDER BY pg_column_size(records) LIMIT 1)`,
    [schemaId, idList(records)],
  );
}

export async function beginRegrouping(transaction: Transaction, schemaId: number): Promise<void> {
  await transaction.query(
    `UPDATE outbox SET stage = 'regrouping', size = greatest(cardinality(records), 1)
     WHERE schema_id = $1 AND stage = 'placing'`,
    [schemaId],
  );
}

/** Leaves a round's batches to the next, since a rebuild is replacing their profiles. */
export async function waitAgain(transaction: Transaction, schemaId: number): Promise<void> {
  await transaction.query("UPDATE outbox SET stage = 'waiting' WHERE schema_id = $1 AND stage = 'linking'", [schemaId]);
}

/** Whether the record `r` has a profile of the rebuild, for which an old one can stand in: its own, or a twin's. */
const HAS_STAND_IN = `EXISTS (
    SELECT FROM outbox made JOIN schemas s ON made.job = s.rebuild_job
    WHERE s.id = $1 AND made.schema_id = $1 AND r.profile BETWEEN made.first_profile AND made.last_profile)
  AND EXISTS (
    SELECT FROM records twin JOIN members m ON m.record = twin.id
    WHERE twin.profile = r.profile AND (m.sequence = twin.sequence OR twin.id = r.id))`;

/**
 * The linked batches of small writes in which a record is the twin of a held one wait with it. So do those of more
 * than `mostRecords`.
 */
export async function holdTwins(transaction: Transaction, schemaId: number, mostRecords?: number): Promise<void> {
  const { rowCount } = await transaction.query(
    `UPDATE outbox o SET stage = 'waiting' WHERE schema_id = $1 AND stage IS NULL AND links_added IS NOT NULL
       AND (size > $2::integer OR EXISTS (
         SELECT FROM unnest(o.records) own, LATERAL (SELECT id, profile FROM records WHERE id = own LIMIT 1) r
         WHERE CASE WHEN ${isHeld("r.profile")} THEN NOT (${HAS_STAND_IN}) END))`,
    [schemaId, mostRecords],
  );
  // Their own profiles are now held too.
  if (rowCount) await holdTwins(transaction, schemaId);
}

/** A round that is linking may have read these profiles before they went, so the next deletes their links again. */
export async function retireAgain(transaction: Transaction, schemaId: number, profiles: number[]): Promise<void> {
  if (profiles.length === 0) return;
  await transaction.query(
    `INSERT INTO outbox
       (schema_id, job, generation, size, records, first_profile, last_profile, retired_profiles, links_added, stage)
     SELECT $1, gen_random_uuid(), generation, 1, '{}', last_profile + 1, last_profile, $2, 0, 'waiting'
     FROM outbox WHERE schema_id = $1 AND stage = 'linking' LIMIT 1`,
    [schemaId, idList(profiles)],
  );
}

/** Leaves records that were grouped provisionally to the rebuild's regrouping. The batch has no profiles of its own. */
export async function regroupAfterRebuild(transaction: Transaction, schemaId: number, records: Set<number>) {
  await transaction.query(
    `INSERT INTO outbox
       (schema_id, job, generation, size, records, first_profile, last_profile, retired_profiles, links_added, stage)
     SELECT id, rebuild_job, generation, 1, $2, rebuild_first_profile, rebuild_first_profile - 1, '{}', 0, 'regrouping'
     FROM schemas WHERE id = $1`,
    [schemaId, idList(records)],
  );
}

/**
 * Which links a schema's entities stand on. They are `old` until a rebuild has made all of its own, and `changing` while
 * it regroups. They are `mixed` where the next rebuild began just then, until that has made its links.
 */
export async function linksInForce(
  sql: Sql,
  { schemaId, rebuildJob, rebuildCursor }: WriteState,
): Promise<"old" | "mixed" | "changing" | "current"> {
  if (rebuildJob === null) return "current";
  if (rebuildCursor === null) {
    const { rows } = await sql.query<{ lacksLinks: boolean | null }>(
      `SELECT bool_or(links_added IS NULL OR ${IS_HELD}) AS "lacksLinks" FROM outbox WHERE schema_id = $1 AND job = $2`,
      [schemaId, rebuildJob],
    );
    const { lacksLinks } = rows[0]!;
    if (!lacksLinks) return lacksLinks === null ? "current" : "changing";
  }
  const { rowCount } = await sql.query(
    `SELECT FROM outbox WHERE schema_id = $1 AND stage IN ('placing', 'regrouping') AND first_profile <= last_profile
       AND (SELECT kind FROM jobs WHERE id = job) = 'rebuild' LIMIT 1`,
    [schemaId],
  );
  return rowCount ? "mixed" : "old";
}
