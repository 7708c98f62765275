import { randomUUID } from "node:crypto";
import { Problem } from "../../problem.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import { type JobKind, noteJob } from "../../store/records/jobs.ts";
import { addBatch } from "../../store/records/outbox.ts";
import { retireProfiles } from "../../store/matching/profiles.ts";
import { lockWriteState, saveWriteState, type WriteState } from "../../store/records/write-state.ts";
import { inTurn } from "../runtime/in-turn.ts";
import { LIMITS } from "../limits.ts";
import { requirePlugins } from "../schemas/plugin-versions.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, Service } from "../service.ts";

export interface NewJob {
  id: string;
  kind: JobKind;
  total: number;
}

export const newJob = (kind: JobKind, total: number): NewJob => ({ id: randomUUID(), kind, total });

/** A write expected another version of a record than the stored one. */
export class StaleWrite extends Problem {
  constructor() {
    super(409, "A record was changed by someone else meanwhile.");
  }
}

/** Refuses more records while the matchers are too far behind, or a plug-in is missing. Says how many writes wait. */
export async function checkQueue({ schemas, settings }: Service, schema: LiveSchema): Promise<number> {
  requirePlugins(schema);
  const { queuedRecords = 0, queuedBatches = 0 } =
    (await schemas.states()).find((state) => state.id === schema.id) ?? {};
  const excess =
    (queuedRecords >= settings.queueLimit &&
      `${queuedRecords} records wait for matching, and QUEUE_LIMIT is ${settings.queueLimit}`) ||
    (queuedBatches >= LIMITS.queuedBatches &&
      `${queuedBatches} writes wait for matching, and the limit is ${LIMITS.queuedBatches}`);
  if (excess) throw new Problem(429, `The queue is full: ${excess}. Try again later, or start more workers.`);
  return queuedBatches;
}

/** What a write did. */
export interface Written {
  job: NewJob;
  /** How many of the job's records it dealt with, unchanged ones too. */
  handled: number;
  changedRecords: number[];
  /** Profiles that those records had before. */
  leftProfiles: number[];
}

/**
 * Runs a write under the schema's lock, with the schema as it is once the lock is held. The matching that the write
 * calls for goes into the outbox in the same transaction, so what was acknowledged is never lost.
 */
export async function commitWrite<Result extends Written | undefined>(
  core: Core,
  known: LiveSchema,
  write: (transaction: Transaction, state: WriteState, schema: LiveSchema) => Promise<Result>,
): Promise<Result> {
  for (let schema = known; ; schema = await core.schemas.current(schema)) {
    requirePlugins(schema);
    const outcome = await inTurn(core.database, `write ${schema.id}`, async (transaction) => {
      const state = await lockWriteState(transaction, schema.id);
      if (state?.generation !== schema.generation || state.epoch !== schema.epoch) return undefined;
      const firstProfile = state.lastProfile + 1;
      const written = await write(transaction, state, schema);
      if (written) await queueMatching(transaction, state, firstProfile, written);
      return { written };
    });
    if (outcome) return outcome.written;
  }
}

async function queueMatching(
  transaction: Transaction,
  state: WriteState,
  firstProfile: number,
  written: Written,
): Promise<void> {
  const { schemaId, generation } = state;
  await noteJob(transaction, { ...written.job, schemaId, stored: written.handled });
  await saveWriteState(transaction, state);
  if (written.changedRecords.length === 0) return;
  await addBatch(transaction, {
    schemaId,
    generation,
    job: written.job.id,
    records: written.changedRecords,
    profiles: { first: firstProfile, last: state.lastProfile },
    retiredProfiles: await retireProfiles(transaction, written.leftProfiles),
  });
}
