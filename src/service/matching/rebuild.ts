import type { Engine } from "../../engine/types.ts";
import { takeLock } from "../../store/locks.ts";
import { inTransaction, type Transaction } from "../../store/postgres/database.ts";
import { bounded, fitting } from "../../store/records/bounded.ts";
import { closeJob, noteJob } from "../../store/records/jobs.ts";
import { NewKeys } from "../../store/matching/new-keys.ts";
import { dropOlderGenerations, type NewProfile } from "../../store/matching/profiles.ts";
import { moveToProfiles, recordsBefore } from "../../store/records/record-writes.ts";
import { listRecordRows, type RecordRow } from "../../store/records/records.ts";
import {
  beginRebuild,
  lockWriteState,
  readWriteState,
  saveWriteState,
  type WriteState,
} from "../../store/records/write-state.ts";
import { mapInTurns } from "../../threads/pace.ts";
import { encodeProfile, numberProfiles, parseBody, writeProfiles } from "./profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { faultOf, logSetAside } from "./set-aside.ts";
import { ROUND_SIZES } from "./sizes.ts";
import { commitWrite, newJob, packsKeys } from "../ingest/write.ts";

/** Writes wait for the commit of a step, so it is kept short whatever the schema's `commitSize`. */
const MOST_RECORDS_A_STEP = 10_000;

/** Call this in the transaction that gives a schema its new generation. Returns the job. */
export async function startRebuild(transaction: Transaction, schemaId: number): Promise<string> {
  const state = (await lockWriteState(transaction, schemaId))!;
  if (state.rebuildJob) await closeJob(transaction, state.rebuildJob);
  const job = newJob("rebuild", state.recordCount);
  await noteJob(transaction, { ...job, schemaId, stored: 0 });
  await beginRebuild(transaction, schemaId, job.id);
  return job.id;
}

/** Notes a rebuild that was due and not begun. */
export async function failRebuild(transaction: Transaction, schemaId: number, failure: string): Promise<void> {
  const job = newJob("rebuild", (await readWriteState(transaction, schemaId))!.recordCount);
  await noteJob(transaction, { ...job, schemaId, stored: 0 });
  await closeJob(transaction, job.id, failure);
}

function profileOrFault(engine: Engine, row: RecordRow): NewProfile {
  try {
    return encodeProfile(engine, parseBody(row.body), row);
  } catch (error) {
    return { content: "", keys: [], digest: null, fault: faultOf(error) };
  }
}

/** Moves the records to their profiles, but for those that were written meanwhile, and the cursor past them. */
async function storeRemade(
  core: Core,
  known: LiveSchema,
  remade: Map<number, NewProfile>,
  cursor: number,
): Promise<void> {
  await commitWrite(core, known, async (transaction, state, schema, queue) => {
    if (schema.generation !== known.generation || schema.epoch !== known.epoch || state.rebuildCursor === null)
      return undefined;
    const ids = await recordsBefore(transaction, remade.keys(), state.rebuildFirstProfile);
    const made = ids.map((id) => remade.get(id)!);
    const [before, newKeys] = [{ ...state }, new NewKeys(state.generation)];
    const job = { ...newJob("rebuild", 0), id: state.rebuildJob! };
    state.rebuildCursor = cursor;
    await saveWriteState(transaction, state);
    // A batch is regrouped in one transaction, for which small writes wait.
    const { recordsAStep } = core.roundSizes ?? ROUND_SIZES;
    for (let from = 0; from < ids.length; from += recordsAStep) {
      const changedRecords = ids.slice(from, from + recordsAStep);
      const profiles = await numberProfiles(transaction, state, made.slice(from, from + recordsAStep));
      await writeProfiles(transaction, profiles, newKeys);
      await moveToProfiles(transaction, changedRecords, profiles.ids);
      // The old profiles stay, to be dropped all at once at the end.
      await queue({ job, handled: changedRecords.length, changedRecords, leftProfiles: [], inBulk: true });
    }
    await newKeys.store(transaction, { packed: packsKeys(core, before, state, ids.length, state.recordCount) });
    logSetAside(
      core.log,
      schema,
      made.flatMap(({ fault }) => fault ?? []),
    );
    return undefined;
  });
}

/** Gives the next records their new profiles and keys. They are made without the lock of writes. */
async function restandardiseNext(core: Core, known: LiveSchema): Promise<boolean> {
  const state = await readWriteState(core.database, known.id);
  if (!state || state.rebuildCursor === null) return false;
  const schema = state.generation === known.generation ? known : await core.schemas.current(known);
  if (schema.generation !== state.generation) return true;
  const [after, limit] = [state.rebuildCursor, Math.min(schema.engine.schema.commitSize, MOST_RECORDS_A_STEP)];
  const next = await fitting(limit, (count) => listRecordRows(bounded(core.database), schema.id, {}, after, count));
  const rows = next.filter((row) => row.profile < state.rebuildFirstProfile);
  const remade = new Map(await mapInTurns(rows, (row) => [row.id, profileOrFault(schema.engine, row)] as const));
  if (next.length > 0) await storeRemade(core, schema, remade, next.at(-1)!.id);
  else await finishStandardising(core, state);
  return true;
}

/** Lets linking begin, unless another rebuild has started meanwhile. */
async function finishStandardising({ database }: Core, begun: WriteState): Promise<void> {
  await inTransaction(database, (transaction) =>
    dropOlderGenerations(transaction, begun.schemaId, begun.generation, begun.rebuildFirstProfile),
  );
  await inTransaction(database, async (transaction) => {
    const state = await lockWriteState(transaction, begun.schemaId);
    if (state?.generation !== begun.generation || state.rebuildCursor === null) return;
    await saveWriteState(transaction, { ...state, rebuildCursor: null, rebuildLastProfile: state.lastProfile });
    await closeJob(transaction, state.rebuildJob!);
  });
}

/**
 * One step of a rebuild's first part, which standardises and keys every record again. Linking and grouping follow as
 * for any write. Each step commits, so after a crash it goes on where it was. Says whether there was a step to take.
 */
export async function rebuildNext(core: Core, schema: LiveSchema): Promise<boolean> {
  const state = await readWriteState(core.database, schema.id);
  if (!state || state.rebuildCursor === null) return false;
  // This transaction only holds the lock, which keeps other matchers from making the same profiles.
  return inTransaction(
    core.database,
    async (holder) =>
      (await takeLock(holder, "rebuild", schema.id, { orSkip: true })) && restandardiseNext(core, schema),
  );
}
