import type { Sql, Transaction } from "../postgres/database.ts";
import { prepared } from "../postgres/prepared.ts";

export type JobKind = "index" | "delete" | "rebuild" | "undo";

/** In the order of `jobs.counts`. */
const COUNTED = ["created", "updated", "unchanged", "deleted", "suppressed", "rejected"] as const;
export type Counts = Record<(typeof COUNTED)[number], number>;

export const countsOf = (numbers: number[] = []): Counts =>
  Object.fromEntries(COUNTED.map((name, at) => [name, numbers[at] ?? 0])) as Counts;

export function addCounts(sum: Counts, more: Partial<Counts> = {}): void {
  for (const name of COUNTED) sum[name] += more[name] ?? 0;
}

export interface NewJob {
  id: string;
  kind: JobKind;
  total: number;
  /** The name of the file that it loads. */
  file?: string;
  /** What `whileLoading` gave. */
  loader?: number;
  /** The job that it takes back. */
  undoes?: string;
}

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
  createdAt: Date;
  counts: number[] | null;
  file: string | null;
  undoneBy: string | null;
  /** Null unless its file is still to be stored to the end. */
  loader: "alive" | "gone" | null;
}

/** Starts a job or, where it exists, counts `stored` more of its records. */
export async function noteJob(
  sql: Sql,
  job: NewJob & { schemaId: number; stored: number; counts?: Partial<Counts> | undefined },
): Promise<void> {
  const { id, schemaId, kind, total, stored, counts, file, loader, undoes } = job;
  await sql.query(
    prepared(`INSERT INTO jobs (id, schema_id, kind, total, stored, counts, file, loader, undoes)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
     ON CONFLICT (id) DO UPDATE SET stored = jobs.stored + $5, touched_at = clock_timestamp(),
       counts = (SELECT array_agg(sum + more ORDER BY at) FROM unnest(jobs.counts, $6) WITH ORDINALITY each (sum, more, at))`),
    [id, schemaId, kind, total, stored, counts && COUNTED.map((name) => counts[name] ?? 0), file, loader, undoes],
  );
}

export async function createdBy(sql: Sql, id: string): Promise<number> {
  const { rows } = await sql.query<Pick<JobRow, "counts">>("SELECT counts FROM jobs WHERE id = $1", [id]);
  return countsOf(rows[0]?.counts ?? []).created;
}

/** No more records will be stored for this job. */
export async function closeJob(sql: Sql, id: string, failure: string | null = null): Promise<void> {
  await sql.query(
    `UPDATE jobs SET failure = $2, loader = NULL, total = CASE WHEN $2::text IS NULL THEN stored ELSE total END
     WHERE id = $1`,
    [id, failure],
  );
}

const SELECT_JOBS = `SELECT j.id, j.schema_id AS "schemaId", j.kind, j.total, j.stored, j.failure, j.created_at AS "createdAt",
    j.counts, j.file, j.undone_by AS "undoneBy", owed.*,
    CASE WHEN j.loader IS NULL THEN NULL WHEN pg_try_advisory_xact_lock_shared(j.loader) THEN 'gone' ELSE 'alive' END AS loader
  FROM jobs j, LATERAL (
    SELECT coalesce(sum(size) FILTER (WHERE links_added IS NULL), 0) AS unlinked, coalesce(sum(size), 0) AS ungrouped
    FROM outbox WHERE schema_id = j.schema_id AND job = j.id) owed`;

export async function readJobRow(sql: Sql, id: string): Promise<JobRow | undefined> {
  const read = async () => (await sql.query<JobRow>(`${SELECT_JOBS} WHERE j.id = $1`, [id])).rows[0];
  const row = await read();
  // Its loader may have closed it, and let go, between the reading of the row and the look at the lock.
  return row?.loader === "gone" ? read() : row;
}

/** The newest first. */
export async function listJobRows(
  sql: Sql,
  schemaId: number,
  { offset, limit, files }: { offset: number; limit: number; files: boolean },
): Promise<{ rows: JobRow[]; total: number }> {
  const chosen = "FROM jobs WHERE schema_id = $1 AND (NOT $2 OR file IS NOT NULL)";
  const { rows } = await sql.query<JobRow>(
    `${SELECT_JOBS} WHERE j.id IN (SELECT id ${chosen} ORDER BY created_at DESC, id OFFSET $3 LIMIT $4)
     ORDER BY j.created_at DESC, j.id`,
    [schemaId, files, offset, limit],
  );
  for (const [at, row] of rows.entries()) if (row.loader === "gone") rows[at] = (await readJobRow(sql, row.id)) ?? row;
  const counted = await sql.query<{ count: number }>(`SELECT count(*) ${chosen}`, [schemaId, files]);
  return { rows, total: counted.rows[0]!.count };
}

/** Why a schema's latest rebuild failed, if it did. */
export async function rebuildFailure(sql: Sql, schemaId: number): Promise<string | undefined> {
  const { rows } = await sql.query<Pick<JobRow, "failure">>(
    "SELECT failure FROM jobs WHERE schema_id = $1 AND kind = 'rebuild' ORDER BY created_at DESC LIMIT 1",
    [schemaId],
  );
  return rows[0]?.failure ?? undefined;
}

/** Says whether the job was still there, and not undone. */
export async function markUndone(transaction: Transaction, id: string, by: string): Promise<boolean> {
  const { rowCount } = await transaction.query("UPDATE jobs SET undone_by = $2 WHERE id = $1 AND undone_by IS NULL", [
    id,
    by,
  ]);
  return rowCount === 1;
}
