import type { Engine, Origin } from "../../engine/types.ts";
import { countRecords } from "../../sources/read.ts";
import { spool } from "../../sources/spool.ts";
import { messageOf, Problem } from "../../problem.ts";
import { closeJob, noteJob } from "../../store/records/jobs.ts";
import { holdMatching } from "../../store/records/write-state.ts";
import type { Commits, FileReport, SpooledFile } from "./file/commits.ts";
import { commitsOfFile } from "./file/on-thread.ts";
import { type PackedCommit, partsOf } from "./file/packed-commit.ts";
import { LIMITS } from "../limits.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Service } from "../service.ts";
import { writeBatch } from "./store-records.ts";
import { checkQueue, commitWrite, type NewJob, newJob } from "./write.ts";

const HOLD_SECONDS = 20;

export interface FileRequest {
  bytes: AsyncIterable<Uint8Array>;
  origin: Origin;
  reading: SpooledFile["reading"];
  dryRun: boolean;
  /** Gives every row that lacks its primary key one from its content, whatever the table says. */
  keyFromContent?: boolean;
}

export interface FileResult extends FileReport {
  /** Absent in a dry run. */
  job?: string;
}

async function storeCommits(
  service: Service,
  schema: LiveSchema,
  job: NewJob,
  commits: AsyncIterable<PackedCommit>,
): Promise<void> {
  const { database } = service;
  // Matching waits for the whole file: it is far cheaper in bulk, and by then it is known which keys are crowded.
  const isLarge = job.total > schema.engine.schema.commitSize;
  const commit = (batch: PackedCommit) =>
    commitWrite(service, schema, async (transaction, state, current) => {
      const written = await writeBatch(transaction, state, current, partsOf(batch, schema.engine), job);
      if (isLarge) await holdMatching(transaction, schema.id, HOLD_SECONDS);
      return written;
    });

  await noteJob(database, { ...job, schemaId: schema.id, stored: 0 });
  let committing: Promise<unknown> = Promise.resolve();
  try {
    // The next batch is prepared while the database takes this one.
    for await (const batch of commits) {
      await committing;
      committing = commit(batch);
      committing.catch(() => undefined);
    }
    await committing;
    await closeJob(database, job.id);
  } catch (error) {
    await committing.catch(() => undefined);
    await closeJob(database, job.id, "Storing stopped before the end of the file.");
    if (!(error instanceof Problem) || !isLarge) throw error;
    const detail = `${messageOf(error)} Earlier commits of the file are stored; sending it again is safe.`;
    throw new Problem(error.status, detail, { job: job.id });
  } finally {
    if (isLarge) await holdMatching(database, schema.id, 0);
    service.wake(schema.id);
  }
}

/** A loop does not see what a generator returns. */
async function* withReport(commits: Commits, take: (report: FileReport) => void): AsyncGenerator<PackedCommit> {
  take(yield* commits);
}

function columnsOf(engine: Engine, { table }: Origin): string[] {
  const tables = table === undefined ? engine.schema.Tables : [engine.parts.tables.named(table).table];
  return [...new Set([...tables.flatMap(({ columns }) => columns.map((column) => column.colName)), "Table", "System"])];
}

/** Stores a file's good rows and names the bad ones. A file that breaks off, or cannot be read to its end, stores nothing. */
export async function indexFile(service: Service, schema: LiveSchema, request: FileRequest): Promise<FileResult> {
  const reading = { ...request.reading, columns: columnsOf(schema.engine, request.origin) };
  if (!request.dryRun) await checkQueue(service, schema);
  const file = await spool(request.bytes, LIMITS.fileBodyBytes);
  try {
    const rows = await countRecords(file.path, reading);
    const { origin, keyFromContent } = request;
    let report!: FileReport;
    const commits = withReport(
      commitsOfFile(schema.engine, { path: file.path, rows, origin, reading, keyFromContent }),
      (last) => (report = last),
    );
    const job = request.dryRun ? undefined : newJob("index", rows);
    if (job) await storeCommits(service, schema, job, commits);
    else while (!(await commits.next()).done);
    return { ...report, job: job?.id };
  } finally {
    await file.remove();
  }
}
