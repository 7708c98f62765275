import type { Engine, Identity, Origin } from "../../../engine/types.ts";
import { messageOf, Problem } from "../../../problem.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import { addCounts, closeJob, type Counts, countsOf, type NewJob, noteJob } from "../../../store/records/jobs.ts";
import { whileLoading } from "../../../store/records/loaders.ts";
import { readVersions } from "../../../store/records/record-writes.ts";
import { insertRejectedRows } from "../../../store/records/rejected-rows.ts";
import { holdMatching, type WriteState } from "../../../store/records/write-state.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Service } from "../../service.ts";
import { removeRecords } from "../delete-records.ts";
import { writeBatch } from "../store-records.ts";
import { findSuppressed } from "../suppression.ts";
import { commitWrite, newJob } from "../write.ts";
import type { FileReport, SpooledFile } from "./commits.ts";
import { passOver } from "./on-thread.ts";
import { type PackedCommit, partsOf, type Refusal } from "./packed-commit.ts";
import type { Survey } from "./snapshot.ts";

const HOLD_SECONDS = 20;
const DELETED_AT_ONCE = 10_000;
const KEPT_OUT = { detail: "The row names an erased record that is kept out, so it is not kept.", cells: null };

/** In a row whose cells have shifted, any of them may be the key. */
function possibleIdentities({ parts: { tables } }: Engine, origin: Origin, { identity, cells }: Refusal): Identity[] {
  if (identity) return [identity];
  const row = JSON.parse(cells ?? "{}") as Record<string, string>;
  const keys = Object.values(row);
  return (origin.table ? [tables.named(origin.table)] : tables.all).flatMap((table) =>
    keys.map((key) => ({ table: table.name, system: table.systemOf(row, origin), key })),
  );
}

/** A file on its way into the database. */
class Storing {
  readonly counts = countsOf();

  constructor(
    readonly service: Service,
    readonly schema: LiveSchema,
    readonly file: SpooledFile,
    readonly job: NewJob,
  ) {}

  /** Matching waits for such a file: it is far cheaper in bulk, and by then it is known which keys are crowded. */
  get isLarge(): boolean {
    return this.job.total > this.schema.engine.schema.commitSize;
  }

  async commit(commit: PackedCommit): Promise<void> {
    const { service, schema, job } = this;
    const { counts } = await commitWrite(service, schema, async (transaction, state, current) => {
      const written = await writeBatch(transaction, state, current, partsOf(commit, schema.engine), job);
      await this.#keepRejected(transaction, state, commit.rejected);
      addCounts(written.counts, { unchanged: commit.unchanged, rejected: commit.rejected.length });
      if (this.isLarge) await holdMatching(transaction, schema.id, HOLD_SECONDS);
      return { ...written, handled: written.handled + commit.unchanged };
    });
    addCounts(this.counts, counts);
  }

  /** Deletes them all or none. */
  async deleteVanished({ vanished, lastSequence }: Survey): Promise<void> {
    let deleted = 0;
    await commitWrite(this.service, this.schema, async (transaction, state, _, queue) => {
      for (let from = 0; from < vanished.length; from += DELETED_AT_ONCE) {
        const known = await readVersions(transaction, vanished.slice(from, from + DELETED_AT_ONCE));
        // What somebody has written since the survey is newer than the snapshot.
        const gone = known.filter(({ sequence, body }) => sequence <= lastSequence && body !== null);
        const removed = await removeRecords(transaction, state, gone);
        await queue({ ...removed, job: this.job, handled: gone.length, counts: { deleted: gone.length } });
        deleted += gone.length;
      }
      return undefined;
    });
    this.counts.deleted = deleted;
  }

  async #keepRejected(transaction: Transaction, state: WriteState, rejected: Refusal[]): Promise<void> {
    const suspects = (state.suppressionSecret ? rejected : []).flatMap((row) =>
      possibleIdentities(this.schema.engine, this.file.origin, row).map((identity) => ({ row, identity })),
    );
    const found = await findSuppressed(
      transaction,
      state,
      suspects.map(({ identity }) => identity),
    );
    for (const at of found.keys()) Object.assign(suspects[at]!.row, KEPT_OUT);
    await insertRejectedRows(transaction, this.job.id, this.counts.rejected, rejected);
  }
}

async function store(storing: Storing, survey: Survey | undefined): Promise<FileReport> {
  const { service, schema, file, job, isLarge } = storing;
  const { database } = service;
  await noteJob(database, { ...job, schemaId: schema.id, stored: 0, counts: {} });
  try {
    const report = await passOver("commits", schema.engine, file, (commit) => storing.commit(commit));
    // Last, so that a load which breaks off deletes nothing.
    if (survey?.vanished.length) await storing.deleteVanished(survey);
    await closeJob(database, job.id);
    return report;
  } catch (error) {
    await closeJob(database, job.id, "Storing stopped before the end of the file.");
    if (!(error instanceof Problem) || !isLarge) throw error;
    const detail = `${messageOf(error)} Earlier commits of the file are stored; sending it again is safe.`;
    throw new Problem(error.status, detail, { job: job.id });
  } finally {
    if (isLarge) await holdMatching(database, schema.id, 0);
    service.wake(schema.id);
  }
}

/** Stores a file's good rows and keeps its bad ones, and then deletes what a snapshot lacks. */
export const storeFile = (
  service: Service,
  schema: LiveSchema,
  file: SpooledFile,
  survey: Survey | undefined,
): Promise<FileReport & { job: string; counts: Counts }> =>
  whileLoading(service.database, async (loader) => {
    const job = {
      ...newJob("index", file.rows + (survey?.vanished.length ?? 0)),
      file: file.reading.name ?? "",
      loader,
    };
    const storing = new Storing(service, schema, file, job);
    return { ...(await store(storing, survey)), job: job.id, counts: storing.counts };
  });
