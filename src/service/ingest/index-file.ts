import type { Engine, Origin } from "../../engine/types.ts";
import { countRecords } from "../../sources/read.ts";
import { spool } from "../../sources/spool.ts";
import { BEGIN_BY_INDEX, inTransaction } from "../../store/postgres/database.ts";
import { addCounts, type Counts, countsOf } from "../../store/records/jobs.ts";
import { readWriteState, type WriteState } from "../../store/records/write-state.ts";
import { lackedColumns, originOfFile } from "./file/head.ts";
import type { FileReport, SpooledFile } from "./file/commits.ts";
import { passOver } from "./file/on-thread.ts";
import { partsOf } from "./file/packed-commit.ts";
import { type Survey, surveySnapshot, USUAL_MAX_DELETE } from "./file/snapshot.ts";
import { storeFile } from "./file/store-file.ts";
import { notFound } from "../ids.ts";
import { LIMITS } from "../limits.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Service } from "../service.ts";
import { planBatch } from "./store-records.ts";
import { checkQueue } from "./write.ts";

export interface FileRequest {
  bytes: AsyncIterable<Uint8Array>;
  origin: Origin;
  reading: SpooledFile["reading"];
  dryRun: boolean;
  /** Gives every row that lacks its primary key one from its content, whatever the table says. */
  keyFromContent?: boolean;
  /** The file is all that its table and system hold, so their other records are deleted: at most `maxDelete` per cent. */
  snapshot?: boolean;
  maxDelete?: number | undefined;
}

export interface FileResult extends FileReport, Omit<Counts, "rejected">, Partial<Pick<Survey, "held" | "spared">> {
  /** Created, updated or unchanged. */
  accepted: number;
  rejectedCount: number;
  /** Absent in a dry run. */
  job?: string;
}

const MANY_RECORDS = 10;

/** What storing the file would do. */
async function tryFile({ database }: Service, { engine }: LiveSchema, file: SpooledFile, state: WriteState) {
  const counts = countsOf();
  const report = await passOver("commits", engine, file, async (commit) => {
    addCounts(counts, { unchanged: commit.unchanged, rejected: commit.rejected.length });
    for (const part of partsOf(commit, engine)) {
      const { results } = await inTransaction(database, (sql) => planBatch(sql, { ...state }, part), BEGIN_BY_INDEX);
      for (const { status } of results) counts[status] += 1;
    }
  });
  return { ...report, counts };
}

function resultOf({ counts, warnings, ...rest }: FileReport & { counts: Counts }, survey?: Survey): FileResult {
  const { rejected: rejectedCount, ...others } = counts;
  const spared = survey?.spared;
  const caution = `Nothing is deleted: the file lacks ${spared} of the stored records, but they may be in its unreadable rows.`;
  return {
    accepted: counts.created + counts.updated + counts.unchanged,
    ...others,
    held: survey?.held,
    spared,
    ...rest,
    rejectedCount,
    warnings: spared ? [...warnings, caution] : warnings,
  };
}

/** A column that a source drops or renames changes nearly all its records, and matching loses its values. */
async function withLackedColumns(engine: Engine, file: SpooledFile, result: FileResult): Promise<FileResult> {
  if (result.updated < MANY_RECORDS || 2 * result.updated <= result.accepted) return result;
  const lacked = (await lackedColumns(engine, file)).map((name) => JSON.stringify(name));
  if (lacked.length === 0) return result;
  const warning = `Most rows replace a stored record, and the file lacks ${lacked.join(", ")}, which matching compares. Has the source renamed or dropped a column?`;
  return { ...result, warnings: [...result.warnings, warning] };
}

/** A snapshot under a mistyped name stores its system a second time. */
function withNewSystem({ system }: Origin, state: WriteState, result: FileResult): FileResult {
  if (!system || result.held !== 0 || state.recordCount === 0) return result;
  const warning = `This is the first snapshot of the system ${JSON.stringify(system)}. If it was loaded before, check the spelling.`;
  return { ...result, warnings: [...result.warnings, warning] };
}

function columnsOf(engine: Engine, { table }: Origin): string[] {
  const tables = table === undefined ? engine.schema.Tables : [engine.parts.tables.named(table).table];
  return [...new Set([...tables.flatMap(({ columns }) => columns.map((column) => column.colName)), "Table", "System"])];
}

/** Stores a file's good rows and names the bad ones. A file that breaks off, or cannot be read to its end, stores nothing. */
export async function indexFile(service: Service, schema: LiveSchema, request: FileRequest): Promise<FileResult> {
  const { keyFromContent, dryRun, snapshot, maxDelete = USUAL_MAX_DELETE } = request;
  const { engine } = schema;
  const hinted = (origin: Origin) => ({ ...request.reading, columns: columnsOf(engine, origin) });
  const asked = hinted(request.origin);
  if (!dryRun) await checkQueue(service, schema);
  const spooled = await spool(request.bytes, LIMITS.fileBodyBytes);
  try {
    const { path } = spooled;
    const origin = await originOfFile(engine, path, request.origin, asked);
    const reading = hinted(origin);
    const file: SpooledFile = { path, rows: await countRecords(path, reading), origin, reading, keyFromContent };
    const state = await readWriteState(service.database, schema.id);
    if (!state) throw notFound("schema", schema.name);
    const survey = snapshot ? await surveySnapshot(service, schema, file, state, maxDelete) : undefined;
    file.unchanged = survey?.unchanged;
    const report = await (dryRun ? tryFile(service, schema, file, state) : storeFile(service, schema, file, survey));
    if (dryRun) report.counts.deleted = survey?.vanished.length ?? 0;
    return await withLackedColumns(engine, file, withNewSystem(origin, state, resultOf(report, survey)));
  } finally {
    await spooled.remove();
  }
}
