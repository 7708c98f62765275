import { setImmediate as nextTurn } from "node:timers/promises";
import type { Engine, Origin, SourceRecord } from "../engine/types.ts";
import { readRecords } from "../io/read.ts";
import { spool } from "../io/spool.ts";
import type { ReadOptions, ReadRecord, Rejection } from "../io/types.ts";
import { messageOf, Problem } from "../problem.ts";
import { closeJob, noteJob } from "../store/jobs.ts";
import { holdMatching } from "../store/write-state.ts";
import { contentKeys } from "./content-keys.ts";
import { FirstLines } from "./first-lines.ts";
import { LIMITS } from "./limits.ts";
import { identityText, type PreparedRecord, prepareRecord } from "./prepare.ts";
import type { LiveSchema } from "./registry.ts";
import type { Service } from "./service.ts";
import { writeBatch } from "./store-records.ts";
import { Warnings } from "./warnings.ts";
import { checkQueue, commitWrite, type JobTicket, newJob } from "./write.ts";

const COMMIT_BYTES = 32 * 2 ** 20;
/** Short turns keep the commit in hand fed, and other requests answered. */
const ROWS_A_TURN = 32;
const HOLD_SECONDS = 20;

export interface FileRequest {
  bytes: AsyncIterable<Uint8Array>;
  origin: Origin;
  reading: ReadOptions;
  dryRun: boolean;
  /** Gives every row that lacks its primary key one from its content, whatever the table says. */
  keyFromContent?: boolean;
}

export interface FileResult {
  accepted: number;
  /** Absent in a dry run. */
  job?: string;
  /** The first `rejectionsListed` of the `rejectedCount` rows that were not stored. */
  rejected: Rejection[];
  rejectedCount: number;
  warnings: string[];
}

/** Sorts a file's rows into good and bad. */
class RowCheck {
  readonly rejected: Rejection[] = [];
  readonly warnings = new Warnings();
  accepted = 0;
  rejectedCount = 0;
  readonly #firstLines: FirstLines;

  constructor(
    readonly engine: Engine,
    readonly origin: Origin,
    rows: number,
    readonly withKey: (record: SourceRecord) => SourceRecord,
  ) {
    this.#firstLines = new FirstLines(rows);
  }

  reject(rejection: Rejection): void {
    if (++this.rejectedCount <= LIMITS.rejectionsListed) this.rejected.push(rejection);
  }

  prepare({ line, record }: ReadRecord): PreparedRecord | undefined {
    try {
      const prepared = prepareRecord(this.engine, { record: this.withKey(record), origin: this.origin });
      const earlier = this.#firstLines.earlier(identityText(prepared.identity), line);
      if (earlier !== undefined) {
        throw new Problem(
          422,
          `The primary key ${JSON.stringify(prepared.identity.key)} repeats that of line ${earlier}.`,
        );
      }
      this.warnings.check(prepared, record, `Line ${line}`);
      this.accepted += 1;
      return prepared;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.reject({ line, detail: error.message });
      return undefined;
    }
  }
}

/** The good rows, `commitSize` at a time. */
async function* commitsOf(path: string, reading: ReadOptions, check: RowCheck): AsyncGenerator<PreparedRecord[]> {
  let batch: PreparedRecord[] = [];
  let bytes = 0;
  let seen = 0;
  const onWarning = (message: string) => check.warnings.add(message);
  for await (const { records, rejected } of readRecords(path, { ...reading, onWarning })) {
    for (const rejection of rejected) check.reject(rejection);
    for (const row of records) {
      if (++seen % ROWS_A_TURN === 0) await nextTurn();
      const prepared = check.prepare(row);
      if (!prepared) continue;
      batch.push(prepared);
      bytes += prepared.body.length;
      if (batch.length < check.engine.schema.commitSize && bytes < COMMIT_BYTES) continue;
      yield batch;
      [batch, bytes] = [[], 0];
    }
  }
  if (batch.length > 0) yield batch;
}

async function storeCommits(
  service: Service,
  schema: LiveSchema,
  job: JobTicket,
  commits: AsyncIterable<PreparedRecord[]>,
): Promise<void> {
  const { database } = service;
  // Matching waits for the whole file: it is far cheaper in bulk, and by then it is known which keys are crowded.
  const isLarge = job.total > schema.engine.schema.commitSize;
  const commit = (batch: PreparedRecord[]) =>
    commitWrite(service, schema, async (transaction, state, current) => {
      const written = await writeBatch(transaction, state, current, batch, job);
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
    let rows = 0;
    for await (const { records } of readRecords(file.path, reading)) rows += records.length;

    const check = new RowCheck(
      schema.engine,
      request.origin,
      rows,
      contentKeys(schema.engine, request.origin, request.keyFromContent),
    );
    const commits = commitsOf(file.path, reading, check);
    const job = request.dryRun ? undefined : newJob("index", rows);
    if (job) await storeCommits(service, schema, job, commits);
    else while (!(await commits.next()).done);

    const { accepted, rejected, rejectedCount, warnings } = check;
    return {
      accepted,
      job: job?.id,
      rejected: rejected.toSorted((x, y) => x.line - y.line),
      rejectedCount,
      warnings: warnings.list(),
    };
  } finally {
    await file.remove();
  }
}
