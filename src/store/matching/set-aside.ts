// Counts and finds the records that are set aside. Polls ask for this, so it never reads the other records.
import type { Sql } from "../postgres/database.ts";
import { idRange } from "../ids.ts";

/** The order keeps the planner to the index of faults, of which it has no statistics. */
const FROM_SET_ASIDE = `FROM records r WHERE r.profile = ANY(ARRAY(
  SELECT id FROM profiles WHERE fault IS NOT NULL AND id BETWEEN $1 AND $2 ORDER BY id))`;

/** A record belongs to the load that wrote its present version, and to the latest rebuild if that made its profile. */
const OF_JOB = `(EXISTS (SELECT FROM job_writes WHERE job = $3 AND r.sequence BETWEEN first_sequence AND last_sequence)
  OR EXISTS (SELECT FROM schemas WHERE rebuild_job = $3 AND r.profile >= rebuild_first_profile
    AND (rebuild_cursor IS NOT NULL OR r.profile <= rebuild_last_profile)))`;

export interface SetAsideFilter {
  job?: string | undefined;
  records?: number[];
}

/** In the order of their ids, each with the number of all. */
export async function listSetAside(
  sql: Sql,
  schemaId: number,
  { job, records }: SetAsideFilter,
  offset: number,
  limit: number,
) {
  const { rows } = await sql.query<{ id: number; fault: string; total: number }>(
    `WITH found AS MATERIALIZED (SELECT r.id, r.profile, r.sequence ${FROM_SET_ASIDE})
     SELECT id, total, (SELECT fault FROM profiles WHERE id = page.profile) AS fault FROM (
       SELECT id, profile, count(*) OVER () AS total FROM found r
       WHERE ($3::uuid IS NULL OR ${OF_JOB}) AND ($4::bigint[] IS NULL OR id = ANY($4))
       ORDER BY id OFFSET $5 LIMIT $6) page
     ORDER BY id`,
    [...idRange(schemaId), job, records, offset, limit],
  );
  return rows;
}

export const countSetAside = async (sql: Sql, schemaId: number, job?: string): Promise<number> =>
  (await listSetAside(sql, schemaId, { job }, 0, 1))[0]?.total ?? 0;
