// Holds a snapshot against what is stored, before anything is written: which rows are unchanged, and which records have
// vanished. It keeps one bit for each row and each record, and the ids of those that vanished.
import { Problem } from "../../../problem.ts";
import { idFloor } from "../../../store/ids.ts";
import { BEGIN_BY_INDEX, inTransaction } from "../../../store/postgres/database.ts";
import { findByIdentity } from "../../../store/records/record-writes.ts";
import { recordsHeldBy, type Scope } from "../../../store/records/records.ts";
import type { WriteState } from "../../../store/records/write-state.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Core } from "../../service.ts";
import { isSame } from "../store-records.ts";
import { Bits } from "../../../columns/bits.ts";
import type { SpooledFile } from "./commits.ts";
import { passOver } from "./on-thread.ts";
import { partsOf } from "./packed-commit.ts";

export const USUAL_MAX_DELETE = 20;

export interface Survey {
  /** See `SpooledFile`. */
  unchanged: Uint8Array | undefined;
  /** How many records the snapshot's tables and systems hold. */
  held: number;
  /** The records to delete, unless they are written after `lastSequence`. */
  vanished: number[];
  lastSequence: number;
  /** How many records the file lacks, that stay because they may be among its unreadable rows. */
  spared: number;
}

async function compare({ database }: Core, { id: schemaId, engine }: LiveSchema, file: SpooledFile, state: WriteState) {
  const floor = idFloor(schemaId);
  const [unchanged, named] = [Bits.below(file.rows), Bits.below(state.lastRecord - floor + 1)];
  const scopes = new Map<string, Scope>();
  let rows = 0;
  const { hasUnread } = await passOver("identities", engine, file, async (commit) => {
    const sent = [...partsOf(commit, engine)].flat();
    const identities = sent.map(({ identity }) => identity);
    const stored = await inTransaction(database, (sql) => findByIdentity(sql, schemaId, identities), BEGIN_BY_INDEX);
    for (const [at, { id, body }] of stored) {
      named.add(id - floor);
      if (body !== null && isSame(body, sent[at]!.body)) unchanged.add(rows + at);
    }
    rows += sent.length;
    // A row may state another table or system than the request does. It is stored, but stands for no more than itself.
    for (const identity of identities) {
      const [table, system] = [file.origin.table || identity.table, file.origin.system || identity.system];
      if (!scopes.has(`${table}\0${system}`)) scopes.set(`${table}\0${system}`, { table, system });
    }
  });
  return { unchanged, isNamed: (id: number) => named.has(id - floor), scopes: [...scopes.values()], hasUnread };
}

/** Throws where the snapshot is empty, or would delete more than `maxDelete` per cent. */
export async function surveySnapshot(
  core: Core,
  schema: LiveSchema,
  file: SpooledFile,
  state: WriteState,
  maxDelete: number,
): Promise<Survey> {
  const { lastSequence } = state;
  if (state.recordCount === 0) return { unchanged: undefined, held: 0, vanished: [], lastSequence, spared: 0 };
  const { unchanged, isNamed, scopes, hasUnread } = await compare(core, schema, file, state);
  if (scopes.length === 0 && !hasUnread) {
    throw new Problem(409, "The snapshot holds no rows, as when an export has failed. Nothing was changed.");
  }
  const missing: number[] = [];
  let held = 0;
  for await (const ids of recordsHeldBy(core.database, state, scopes)) {
    held += ids.length;
    for (const id of ids) if (!isNamed(id)) missing.push(id);
  }
  const [vanished, spared] = hasUnread ? [[], missing.length] : [missing, 0];
  const deleted = vanished.length;
  if (deleted * 100 > held * maxDelete) {
    const share = Math.ceil((deleted * 1000) / held) / 10;
    throw new Problem(
      409,
      `The snapshot would delete ${deleted} of ${held} records (${share}%), and the limit is ${maxDelete}%. ` +
        "Nothing was changed. If the file is whole, raise maxDelete (--max-delete).",
      { deleted, held, maxDelete },
    );
  }
  return { unchanged: unchanged.bytes, held, vanished, lastSequence, spared };
}
