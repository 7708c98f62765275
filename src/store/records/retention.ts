// Deletes what has grown old. Each function takes a bounded part, and says whether there may be more.
import { idRange } from "../ids.ts";
import type { Sql } from "../postgres/database.ts";

const AT_ONCE = 10_000;

/** The time, by the database's clock, so many days ago. */
export async function daysAgo(sql: Sql, days: number): Promise<Date> {
  const { rows } = await sql.query<{ time: Date }>("SELECT now() - $1::float8 * interval '24 hours' AS time", [days]);
  return rows[0]!.time;
}

/** With a job go its rejected rows and what an undo needs. One that still has work stays. */
export async function forgetJobs(sql: Sql, schemaId: number, before: Date): Promise<boolean> {
  const { rowCount } = await sql.query(
    `DELETE FROM jobs WHERE id IN (
       SELECT id FROM jobs j WHERE schema_id = $1 AND created_at < $2 AND touched_at < $2
         AND NOT EXISTS (SELECT FROM outbox WHERE schema_id = $1 AND job IN (j.id, j.undone_by))
         AND CASE WHEN loader IS NULL THEN true ELSE pg_try_advisory_xact_lock_shared(loader) END
       LIMIT $3)`,
    [schemaId, before, AT_ONCE],
  );
  return rowCount === AT_ONCE;
}

/** What a load that is still listed needs for its undo stays, however old it is. */
const forgetUnlessNeeded = (table: string, time: string) => async (sql: Sql, schemaId: number, before: Date) => {
  const { rowCount } = await sql.query(
    `DELETE FROM ${table} WHERE ctid = ANY(ARRAY(
       SELECT ctid FROM ${table} WHERE record BETWEEN $1 AND $2
         AND ${time} < least($3, (SELECT min(created_at) FROM jobs WHERE schema_id = $4 AND kind = 'index'))
       LIMIT $5))`,
    [...idRange(schemaId), before, schemaId, AT_ONCE],
  );
  return rowCount === AT_ONCE;
};

export const forgetMoves = forgetUnlessNeeded("moves", "moved_at");

/** A version's age counts from when it was replaced. */
export const forgetVersions = forgetUnlessNeeded("record_versions", "replaced_at");

/** Only from the feed's start, so that what is left has no gaps. */
export async function forgetChanges(sql: Sql, schemaId: number, before: Date): Promise<boolean> {
  const { rowCount } = await sql.query(
    `DELETE FROM changes WHERE id BETWEEN $1 AND (
       SELECT coalesce(min(id) FILTER (WHERE at >= $3) - 1, max(id))
       FROM (SELECT id, at FROM changes WHERE id BETWEEN $1 AND $2 ORDER BY id LIMIT $4) oldest)`,
    [...idRange(schemaId), before, AT_ONCE],
  );
  return rowCount === AT_ONCE;
}
