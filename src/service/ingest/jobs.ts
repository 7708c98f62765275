import { setTimeout as sleep } from "node:timers/promises";
import { type JobKind, type JobRow, listJobRows, readJobRow } from "../../store/records/jobs.ts";
import { outboxEnds } from "../../store/records/outbox.ts";
import { cursorOffset, nextOffset, notFound } from "../ids.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, Page, PageRequest } from "../service.ts";

/** A file that has stored nothing for this long has lost its loader. A rebuild resumes by itself. */
const ABANDONED_AFTER_SECONDS = 300;
const LONGEST_POLL_MS = 200;

export interface Job {
  id: string;
  kind: JobKind;
  status: "queued" | "running" | "done" | "failed";
  done: number;
  total: number;
  stored: number;
  createdAt: Date;
  detail?: string;
}

function jobOf({ id, kind, total, stored, unlinked, ungrouped, failure, idleSeconds, createdAt }: JobRow): Job {
  // Linking and grouping each count for half a record, so that progress shows in both.
  const done = Math.floor(stored - (unlinked + ungrouped) / 2);
  const isAbandoned = kind === "index" && stored < total && idleSeconds > ABANDONED_AFTER_SECONDS;
  const detail =
    failure ?? (isAbandoned ? "The server stopped before the whole file was stored. Send it again." : undefined);
  const isWaiting = done === 0 && (stored === 0 || stored === total);
  const status = detail ? "failed" : done >= total ? "done" : isWaiting ? "queued" : "running";
  return { id, kind, status, done, total, stored, createdAt, detail };
}

/** A job's id names it without a schema; where one is given, the job must be its own. */
export async function getJob({ database }: Core, id: string, schema?: LiveSchema): Promise<Job> {
  const row = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(id) ? await readJobRow(database, id) : undefined;
  if (!row || (schema && row.schemaId !== schema.id)) throw notFound("job", id);
  return jobOf(row);
}

export async function listJobs(
  { database }: Core,
  schema: LiveSchema,
  { cursor, limit }: PageRequest,
): Promise<Page<Job>> {
  const offset = cursorOffset(cursor);
  const { rows, total } = await listJobRows(database, schema.id, offset, limit);
  return { items: rows.map(jobOf), total, next: nextOffset(offset, limit, total) };
}

/** Returns once entities, reviews and the feed reflect every write committed so far. */
export async function untilMatched({ database }: Core, schema: LiveSchema, signal?: AbortSignal): Promise<void> {
  const { newest } = await outboxEnds(database, schema.id);
  if (newest === null) return;
  for (let delay = 4; ; delay = Math.min(delay * 1.3, LONGEST_POLL_MS)) {
    await sleep(delay, undefined, { signal });
    const { oldest } = await outboxEnds(database, schema.id);
    if (oldest === null || oldest > newest) return;
  }
}
