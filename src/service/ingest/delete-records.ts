import { refreshIndexEntries } from "../../store/collections/index-entries.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import { readVersions, type RecordVersion, replaceRecords } from "../../store/records/record-writes.ts";
import type { WriteState } from "../../store/records/write-state.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Service } from "../service.ts";
import { commitWrite, newJob, StaleWrite, type Written } from "./write.ts";

export interface Deletion {
  id: number;
  /** The `sequence` that the record must have. */
  expected?: number | undefined;
}

/** Deletes these records, which are not deleted yet, as part of a write. */
export async function removeRecords(
  transaction: Transaction,
  state: WriteState,
  live: Pick<RecordVersion, "id" | "profile">[],
): Promise<Pick<Written, "changedRecords" | "leftProfiles">> {
  await replaceRecords(
    transaction,
    live.map(({ id }) => ({ id, sequence: ++state.lastSequence, profile: null, body: null })),
  );
  await refreshIndexEntries(
    transaction,
    { schemaId: state.schemaId },
    live.map(({ id }) => ({ id, document: null })),
  );
  state.recordCount -= live.length;
  return { changedRecords: live.map(({ id }) => id), leftProfiles: live.flatMap(({ profile }) => profile ?? []) };
}

/** Deletes records of this schema, all or none, and says how many it found. */
export async function deleteRecords(service: Service, schema: LiveSchema, deletions: Deletion[]): Promise<number> {
  const written = await commitWrite(service, schema, async (transaction, state) => {
    const known = await readVersions(
      transaction,
      deletions.map(({ id }) => id),
    );
    const live = known.filter((version) => version.body !== null);
    const sequences = new Map(live.map(({ id, sequence }) => [id, sequence]));
    if (deletions.some(({ id, expected }) => expected !== undefined && sequences.get(id) !== expected))
      throw new StaleWrite();
    if (live.length === 0) return undefined;
    const removed = await removeRecords(transaction, state, live);
    return { ...removed, job: newJob("delete", live.length), handled: live.length };
  });
  service.wake(schema.id);
  return written?.handled ?? 0;
}
