import { isDeepStrictEqual } from "node:util";
import type { Engine } from "../../engine/types.ts";
import { Problem } from "../../problem.ts";
import { refreshIndexEntries } from "../../store/collections/index-entries.ts";
import type { Sql, Transaction } from "../../store/postgres/database.ts";
import { type Counts, countsOf, type NewJob } from "../../store/records/jobs.ts";
import { NewKeys } from "../../store/matching/new-keys.ts";
import {
  findByIdentity,
  insertRecords,
  type RecordVersion,
  replaceRecords,
} from "../../store/records/record-writes.ts";
import type { WriteState } from "../../store/records/write-state.ts";
import { identityText, mapRecords, type PreparedRecord, prepareRecord, type RecordWrite } from "./prepare.ts";
import { encodeProfile, numberProfiles, parseBody, writeProfiles } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import { shiftOf } from "../schemas/identities.ts";
import type { Service } from "../service.ts";
import { findSuppressed } from "./suppression.ts";
import { checkQueue, commitWrite, newJob, StaleWrite, type Written } from "./write.ts";

/** Where writes come faster than they are matched, matching them together costs far less than one by one. */
const DELAY_MS = { aWaitingWrite: 100, most: 500 };

export interface StoredRecord {
  /** Where it is suppressed, that of the erased record. */
  id: number;
  status: "created" | "updated" | "unchanged" | "suppressed";
  sent: PreparedRecord;
}

/** One identity in a batch: what is stored under it, and the last change sent for it. */
interface Slot {
  id: number;
  stored: RecordVersion | undefined;
  change?: { sent: PreparedRecord; sequence: number };
}

/** The order of a record's fields is no part of it. */
export const isSame = (a: string, b: string): boolean =>
  a === b || (a.length === b.length && isDeepStrictEqual(parseBody(a), parseBody(b)));

/** What storing a batch comes to. It writes nothing, but moves the counters of `state`. */
export async function planBatch(sql: Sql, state: WriteState, batch: PreparedRecord[], areNew = false) {
  const identities = batch.map((sent) => sent.identity);
  const stored = areNew ? new Map<number, RecordVersion>() : await findByIdentity(sql, state.schemaId, identities);
  const suppressed = await findSuppressed(
    sql,
    state,
    identities.map((identity, at) => (stored.has(at) ? undefined : identity)),
  );
  const slots = new Map<string, Slot>();
  const results = batch.map((sent, at): StoredRecord => {
    if (suppressed.has(at)) return { id: suppressed.get(at)!, status: "suppressed", sent };
    const identity = identityText(sent.identity);
    const slot = slots.get(identity) ?? { id: stored.get(at)?.id ?? ++state.lastRecord, stored: stored.get(at) };
    slots.set(identity, slot);
    const before = slot.change ? { body: slot.change.sent.body, sequence: slot.change.sequence } : slot.stored;
    if (sent.expected !== undefined && sent.expected !== (before?.body ? before.sequence : 0)) throw new StaleWrite();
    if (before?.body && isSame(before.body, sent.body)) return { id: slot.id, status: "unchanged", sent };
    slot.change = { sent, sequence: ++state.lastSequence };
    if (!before?.body) state.recordCount += 1;
    return { id: slot.id, status: before?.body ? "updated" : "created", sent };
  });
  return {
    results,
    changes: [...slots.values()].flatMap(({ id, stored: was, change }) => (change ? [{ id, was, ...change }] : [])),
  };
}

/** Parsed only if asked for, which is where the schema has indexes of `createIndex`. */
export function* documentsOf(rows: { id: number; body: string | null }[]) {
  for (const { id, body } of rows) yield { id, document: body === null ? null : parseBody(body) };
}

interface Foreknown {
  /** The ids of profiles by their contents. */
  known?: Map<string, number>;
  /** None of the records is stored. */
  areNew?: boolean;
}

/** The rows and profiles that a batch comes to. Its profiles must be of the generation of `state`. */
export async function planRows(
  sql: Sql,
  state: WriteState,
  batch: PreparedRecord[],
  { known, areNew }: Foreknown = {},
) {
  const { results, changes } = await planBatch(sql, state, batch, areNew);
  const profiles = await numberProfiles(
    sql,
    state,
    changes.map(({ sent }) => sent.profile),
    known,
  );
  const rows = changes.map(({ id, was, sequence, sent: { identity, body, profile } }, at) => ({
    id,
    was,
    sequence,
    identity,
    body,
    profile: profiles.ids[at]!,
    content: profile.content,
  }));
  return { results, rows, profiles };
}

export type RowPlan = Awaited<ReturnType<typeof planRows>>;

/** Writes a commit's plans, and adds up what they did. */
export class BatchWriter {
  readonly #written: Written & { counts: Counts };
  readonly #newKeys: NewKeys;

  constructor(
    private readonly transaction: Transaction,
    private readonly state: WriteState,
    job: NewJob,
  ) {
    this.#written = { job, handled: 0, counts: countsOf(), changedRecords: [], leftProfiles: [] };
    this.#newKeys = new NewKeys(state.generation);
  }

  async write({ results, rows, profiles }: RowPlan): Promise<void> {
    const [{ transaction }, written] = [this, this.#written];
    await writeProfiles(transaction, profiles, this.#newKeys);
    await insertRecords(
      transaction,
      this.state.schemaId,
      rows.filter((row) => !row.was),
    );
    await replaceRecords(
      transaction,
      rows.filter((row) => row.was),
    );
    for (const { status } of results) written.counts[status] += 1;
    written.handled += results.length;
    for (const { id, was } of rows) {
      written.changedRecords.push(id);
      if (was?.profile) written.leftProfiles.push(was.profile);
    }
  }

  async end(packed: boolean): Promise<Written & { counts: Counts }> {
    await this.#newKeys.store(this.transaction, { packed });
    return this.#written;
  }
}

/** The schema may have changed since a record was prepared. */
function underEngine(engine: Engine, sent: PreparedRecord): PreparedRecord {
  if (sent.engine === engine) return sent;
  const record = parseBody(sent.body);
  const shift = shiftOf(sent.engine.parts.tables, engine.parts.tables, record, sent.identity);
  if (shift) throw new Problem(409, `The schema has changed meanwhile, and a record ${shift}. Send it again.`);
  return { ...sent, engine, profile: encodeProfile(engine, record, sent.identity) };
}

/** Writes a batch a part at a time. `onPart` is told what became of each part's records. */
export async function writeBatch(
  transaction: Transaction,
  state: WriteState,
  { id: schemaId, engine }: LiveSchema,
  parts: Iterable<PreparedRecord[]>,
  job: NewJob,
  onPart?: (results: StoredRecord[]) => void,
): Promise<Written & { counts: Counts }> {
  const writer = new BatchWriter(transaction, state, job);
  for (const part of parts) {
    const plan = await planRows(
      transaction,
      state,
      part.map((sent) => underEngine(engine, sent)),
    );
    await writer.write(plan);
    await refreshIndexEntries(transaction, { schemaId }, documentsOf(plan.rows));
    onPart?.(plan.results);
  }
  return writer.end(false);
}

/** Stores records, all or none, and queues their matching. Unless it `isAwaited`, that may be put off a little. */
export async function storeRecords(
  service: Service,
  schema: LiveSchema,
  writes: RecordWrite[],
  { isAwaited = true } = {},
): Promise<{ job: string; results: StoredRecord[] }> {
  const waitingWrites = await checkQueue(service, schema);
  const batch = await mapRecords(writes, (write) => prepareRecord(schema.engine, write));
  const job = newJob("index", batch.length);
  let results: StoredRecord[] = [];
  await commitWrite(service, schema, (transaction, state, current) =>
    writeBatch(transaction, state, current, [batch], job, (all) => (results = all)),
  );
  service.wake(schema.id, isAwaited ? 0 : Math.min(DELAY_MS.most, DELAY_MS.aWaitingWrite * waitingWrites));
  return { job: job.id, results };
}
