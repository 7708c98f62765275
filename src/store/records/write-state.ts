import type { Sql, Transaction } from "../postgres/database.ts";
import { prepared } from "../postgres/prepared.ts";
import { idFloor } from "../ids.ts";
import { locking } from "../locks.ts";

/** A schema's counters. Whoever holds them may change its records and profiles. */
export interface WriteState {
  schemaId: number;
  generation: number;
  epoch: number;
  lastRecord: number;
  lastProfile: number;
  lastSequence: number;
  recordCount: number;
  rebuildJob: string | null;
  rebuildCursor: number | null;
  rebuildFirstProfile: number;
  rebuildLastProfile: number;
  /** Null until an identity is first kept out. */
  suppressionSecret: Buffer | null;
}

const SELECT_STATE = `SELECT id AS "schemaId", generation, tableoid AS epoch, last_record AS "lastRecord", last_profile AS "lastProfile",
    last_sequence AS "lastSequence", record_count AS "recordCount", rebuild_job AS "rebuildJob",
    rebuild_cursor AS "rebuildCursor", rebuild_first_profile AS "rebuildFirstProfile",
    rebuild_last_profile AS "rebuildLastProfile", suppression_secret AS "suppressionSecret"
  FROM schemas WHERE id = $1`;

export async function readWriteState(sql: Sql, schemaId: number): Promise<WriteState | undefined> {
  return (await sql.query<WriteState>(SELECT_STATE, [schemaId])).rows[0];
}

export async function lockWriteState(transaction: Transaction, schemaId: number): Promise<WriteState | undefined> {
  const locks = `AND ${locking("writes", "$1")} FOR NO KEY UPDATE`;
  return (await transaction.query<WriteState>(prepared(`${SELECT_STATE} ${locks}`), [schemaId])).rows[0];
}

/** For the parts of a file, which share the lock of writes. */
export async function takeWriteTurn(transaction: Transaction, schemaId: number): Promise<WriteState | undefined> {
  return (await transaction.query<WriteState>(prepared(`${SELECT_STATE} FOR NO KEY UPDATE`), [schemaId])).rows[0];
}

export async function saveWriteState(transaction: Transaction, state: WriteState): Promise<void> {
  await transaction.query(
    prepared(`UPDATE schemas SET last_record = $2, last_profile = $3, last_sequence = $4, record_count = $5, rebuild_cursor = $6,
       rebuild_last_profile = $7
     WHERE id = $1`),
    [
      state.schemaId,
      state.lastRecord,
      state.lastProfile,
      state.lastSequence,
      state.recordCount,
      state.rebuildCursor,
      state.rebuildLastProfile,
    ],
  );
}

export async function beginRebuild(transaction: Transaction, schemaId: number, job: string): Promise<void> {
  await transaction.query(
    "UPDATE schemas SET rebuild_job = $2, rebuild_cursor = $3, rebuild_first_profile = last_profile + 1 WHERE id = $1",
    [schemaId, job, idFloor(schemaId)],
  );
}
