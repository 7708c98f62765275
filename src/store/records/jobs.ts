import type { Sql } from "../postgres/database.ts";

export type JobKind = "index" | "delete" | "rebuild";

export interface JobRow {
  id: string;
  schemaId: number;
  kind: JobKind;
  total: number;
  stored: number;
  /** Records of this job that are stored but not yet linked, and not yet grouped. */
  unlinked: number;
  ungrouped: number;
  failure: string | null;
  idleSeconds: number;
  createdAt: Date;
}

const KEPT_FOR = "7 days";

/** Starts a job or, where it exists, counts `stored` more of its records. */
export async function noteJob(
  sql: Sql,
  { id, schemaId, kind, total, stored }: Pick<JobRow, "id" | "schemaId" | "kind" | "total" | "stored">,
): Promise<void> {
  await sql.query(
    `INSERT INTO jobs (id, schema_id, kind, total, stored) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (id) DO UPDATE SET stored = jobs.stored + $5, touched_at = clock_timestamp()`,
    [id, schemaId, kind, total, stored],
  );
}

/** No more records will be stored for this job. */
export async function closeJob(sql: Sql, id: string, failure: string | null = null): Promise<void> {
  await sql.query(
    "UPDATE jobs SET failure = $2, total = CASE WHEN $2::text IS NULL THEN stored ELSE total END WHERE id = $1",
    [id, failure],
  );
}

const SELECT_JOBS = `SELECT j.id, j.schema_id AS "schemaId", j.kind, j.total, j.stored, j.failure, j.created_at AS "createdAt",
    extract(epoch FROM now() - j.touched_at)::float8 AS "idleSeconds", owed.*
  FROM jobs j, LATERAL (
    SELECT coalesce(sum(size) FILTER (WHERE links_added IS NULL), 0) AS unlinked, coalesce(sum(size), 0) AS ungrouped
    FROM outbox WHERE schema_id = j.schema_id AND job = j.id) owed`;

export async function readJobRow(sql: Sql, id: string): Promise<JobRow | undefined> {
  return (await sql.query<JobRow>(`${SELECT_JOBS} WHERE j.id = $1`, [id])).rows[0];
}

/** The newest first. */
export async function listJobRows(
  sql: Sql,
  schemaId: number,
  offset: number,
  limit: number,
): Promise<{ rows: JobRow[]; total: number }> {
  const { rows } = await sql.query<JobRow>(
    `${SELECT_JOBS} WHERE j.id IN (SELECT id FROM jobs WHERE schema_id = $1 ORDER BY created_at DESC, id OFFSET $2 LIMIT $3)
     ORDER BY j.created_at DESC, j.id`,
    [schemaId, offset, limit],
  );
  const counted = await sql.query<{ count: number }>("SELECT count(*) FROM jobs WHERE schema_id = $1", [schemaId]);
  return { rows, total: counted.rows[0]!.count };
}

export async function forgetOldJobs(sql: Sql): Promise<void> {
  await sql.query(
    `DELETE FROM jobs j WHERE touched_at < now() - $1::interval AND NOT EXISTS (SELECT FROM outbox WHERE job = j.id)`,
    [KEPT_FOR],
  );
}
