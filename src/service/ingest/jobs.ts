import { setTimeout as sleep } from "node:timers/promises";
import { Problem } from "../../problem.ts";
import { csvLine } from "../../sources/write.ts";
import { countSetAside } from "../../store/matching/set-aside.ts";
import { type Counts, countsOf, type JobKind, type JobRow, listJobRows, readJobRow } from "../../store/records/jobs.ts";
import { type Awaited, outboxEnds } from "../../store/records/outbox.ts";
import { listRejectedRows } from "../../store/records/rejected-rows.ts";
import { cursorOffset, nextOffset, notFound } from "../ids.ts";
import { setAsideWarnings } from "../matching/set-aside.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, Page, PageRequest } from "../service.ts";

const LONGEST_POLL_MS = 200;
const REJECTED_A_READ = 1000;
const INTERRUPTED = "The server stopped before the whole file was stored. Send it again, or undo it.";

export interface Job {
  id: string;
  kind: JobKind;
  status: "queued" | "running" | "done" | "failed";
  done: number;
  total: number;
  stored: number;
  createdAt: Date;
  detail?: string;
  interrupted?: boolean;
  file?: string;
  counts?: Counts;
  setAside?: number;
  undoable: boolean;
  undoneBy?: string;
}

/** Why a job cannot be undone, if it cannot. */
export function undoFault({ kind, counts, loader, undoneBy }: JobRow): Problem | undefined {
  const fault =
    (kind !== "index" && `Only a load can be undone, and this job's kind is ${kind}.`) ||
    (!counts && "The load was made by an earlier onefold, which kept nothing to undo it with.") ||
    (loader === "alive" && "The load is still being stored. Undo it once it has ended.") ||
    (undoneBy && "The load has been undone already.");
  return fault ? new Problem(409, fault) : undefined;
}

async function jobOf({ database }: Pick<Core, "database">, row: JobRow): Promise<Job> {
  const { id, kind, total, stored, unlinked, ungrouped, failure, loader, createdAt } = row;
  // Linking and grouping each count for half a record, so that progress shows in both.
  const done = Math.max(0, Math.floor(stored - (unlinked + ungrouped) / 2));
  const detail = failure ?? (loader === "gone" ? INTERRUPTED : undefined);
  const isWaiting = done === 0 && (stored === 0 || stored === total);
  const status = detail ? "failed" : done >= total && !loader ? "done" : isWaiting ? "queued" : "running";
  return {
    id,
    kind,
    status,
    done,
    total,
    stored,
    createdAt,
    detail,
    interrupted: detail && kind !== "rebuild" ? true : undefined,
    file: row.file ?? undefined,
    counts: row.counts ? countsOf(row.counts) : undefined,
    setAside: (await countSetAside(database, row.schemaId, id)) || undefined,
    undoable: !undoFault(row),
    undoneBy: row.undoneBy ?? undefined,
  };
}

/** A job's id names it without a schema; where one is given, the job must be its own. */
export async function requireJob({ database }: Core, id: string, schema?: LiveSchema): Promise<JobRow> {
  const row = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(id) ? await readJobRow(database, id) : undefined;
  if (!row || (schema && row.schemaId !== schema.id)) throw notFound("job", id);
  return row;
}

export const getJob = async (core: Core, id: string, schema?: LiveSchema): Promise<Job> =>
  jobOf(core, await requireJob(core, id, schema));

export async function listJobs(
  { database }: Core,
  schema: LiveSchema,
  { cursor, limit, files = false }: PageRequest & { files?: boolean },
): Promise<Page<Job>> {
  const offset = cursorOffset(cursor);
  const { rows, total } = await listJobRows(database, schema.id, { offset, limit, files });
  const items = [];
  for (const row of rows) items.push(await jobOf({ database }, row));
  return { items, total, next: nextOffset(offset, limit, total) };
}

/** A load's rejected rows, in the order of its file. */
export async function listRejected({ database }: Core, job: JobRow, { cursor, limit }: PageRequest) {
  const [offset, total] = [cursorOffset(cursor), countsOf(job.counts ?? []).rejected];
  const rows = await listRejectedRows(database, job.id, offset, Math.min(limit, total - offset));
  const items = rows.map(({ line, detail, cells }) => ({
    line,
    detail,
    row: cells === null ? undefined : (JSON.parse(cells) as Record<string, string>),
  }));
  return { items, total, next: nextOffset(offset, rows.length || limit, total) };
}

async function* allRejected(core: Core, job: JobRow) {
  for (let cursor: string | null = "0"; cursor !== null;) {
    const { items, next } = await listRejected(core, job, { cursor, limit: REJECTED_A_READ });
    yield items;
    cursor = next;
  }
}

/** All of them, as CSV: the line, what is wrong, and the row's own cells. */
export async function* rejectedAsCsv(core: Core, job: JobRow, options: { raw: boolean }): AsyncGenerator<string> {
  const names = new Set<string>();
  for await (const items of allRejected(core, job))
    for (const { row = {} } of items) for (const name of Object.keys(row)) names.add(name);
  const fields = [...names];
  yield `\uFEFF${csvLine(["line", "problem", ...fields], options)}`;
  for await (const items of allRejected(core, job)) {
    const lines = items.map(({ line, detail, row = {} }) =>
      csvLine([String(line), detail, ...fields.map((name) => (Object.hasOwn(row, name) ? row[name]! : ""))], options),
    );
    yield lines.join("");
  }
}

/**
 * Returns once entities, reviews and the feed reflect every write committed so far. With a `job`, it does not wait for
 * the large loads of others, nor for a rebuild.
 */
export async function untilMatched({ database }: Core, schema: LiveSchema, signal?: AbortSignal, awaited?: Awaited) {
  const { newest } = await outboxEnds(database, schema.id, awaited);
  if (newest === null) return;
  for (let delay = 4; ; delay = Math.min(delay * 1.3, LONGEST_POLL_MS)) {
    await sleep(delay, undefined, { signal });
    const { oldest } = await outboxEnds(database, schema.id, awaited);
    if (oldest === null || oldest > newest) return;
  }
}

/** A load's result once it is matched, with warnings of its records that were set aside. */
export async function onceMatched<Load extends { job?: string; warnings: string[] }>(
  core: Core,
  schema: LiveSchema,
  load: Load,
  signal: AbortSignal,
): Promise<Load> {
  await untilMatched(core, schema, signal);
  return { ...load, warnings: [...load.warnings, ...(await setAsideWarnings(core, schema, { job: load.job }))] };
}
