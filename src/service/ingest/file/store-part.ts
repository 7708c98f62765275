// Stores one part of a large file, in whichever process takes it. Parts are standardised and written side by side, and
// take two short turns, in the order of the file: to get their ids, and to commit.
import { setTimeout as sleep } from "node:timers/promises";
import { Problem } from "../../../problem.ts";
import { rowParser } from "../../../sources/json-rows.ts";
import { flatten } from "../../../sources/write.ts";
import { refreshIndexEntries } from "../../../store/collections/index-entries.ts";
import { idFloor } from "../../../store/ids.ts";
import { takeLock } from "../../../store/locks.ts";
import { readProfiles } from "../../../store/matching/profiles.ts";
import { BEGIN_BY_INDEX, inTransaction, type Transaction } from "../../../store/postgres/database.ts";
import { isDeadlock } from "../../../store/postgres/health.ts";
import { addCounts, type Counts, createdBy } from "../../../store/records/jobs.ts";
import {
  type ClaimedPart,
  claimPart,
  dropOrphanedParts,
  finishPart,
  progressOf,
  publish,
  readPlans,
  refusePart,
  unstoredBefore,
} from "../../../store/records/load-parts.ts";
import { readWriteState, takeWriteTurn, type WriteState } from "../../../store/records/write-state.ts";
import { inLine } from "../../../threads/in-line.ts";
import { pace } from "../../../threads/pace.ts";
import { encodeProfile } from "../../matching/profiles.ts";
import { StepClock } from "../../matching/step-clock.ts";
import { requirePlugins } from "../../schemas/plugin-versions.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Core } from "../../service.ts";
import { LIMITS } from "../../limits.ts";
import type { PreparedRecord } from "../prepare.ts";
import { BatchWriter, documentsOf, type RowPlan } from "../store-records.ts";
import { Warnings } from "../warnings.ts";
import { packsKeys, queueOf } from "../write.ts";
import type { FileReport } from "./commits.ts";
import { countersOf, draftPart, numberPart, settleIds, withCounters } from "./part-ids.ts";
import { keepRejected } from "./rejected.ts";
import { decodePart } from "./staged-part.ts";

const POLL_MS = { least: 3, most: 50 };

export interface PartOutcome {
  counts: Counts;
  rejected: FileReport["rejected"];
  /** Each with its subject. */
  warnings: [string, string][];
}

interface Storing {
  transaction: Transaction;
  core: Core;
  schema: LiveSchema;
  part: ClaimedPart;
  clock: StepClock;
}

/** What the part built on has changed, or has not come about. It is tried again, and the first in line never meets this. */
class OutOfTurn extends Error {}

async function prepare({ engine }: LiveSchema, content: string) {
  const { rows, ...head } = decodePart(content);
  const records: PreparedRecord[] = [];
  const warnings = new Warnings();
  const parseRow = rowParser();
  for (const { line, body } of rows) {
    const pause = pace();
    if (pause) await pause;
    const record = parseRow(body);
    const identity = engine.identify(record, head.origin);
    try {
      const prepared = {
        expected: undefined,
        identity,
        body,
        engine,
        profile: encodeProfile(engine, record, identity),
      };
      warnings.check(prepared, record, `Line ${line}`);
      records.push(prepared);
    } catch (error) {
      if (!(error instanceof Problem) || error.status === 503) throw error;
      head.rejected.push({ line, detail: error.message, cells: JSON.stringify(flatten(record)), identity });
    }
  }
  head.rejected.sort((x, y) => x.line - y.line);
  return { ...head, records, warnings };
}

async function untilPrevious({ database }: Core, { after }: ClaimedPart, wanted: "entered" | "planned"): Promise<void> {
  if (after === undefined) return;
  for (let wait = POLL_MS.least; ; wait = Math.min(1.5 * wait, POLL_MS.most)) {
    const progress = await progressOf(database, after);
    if (progress === "stored" || progress === "planned" || progress === wanted) return;
    if (progress === "dropped" || (progress === "taken" && wanted === "planned")) throw new OutOfTurn();
    await sleep(wait);
  }
}

/** Gives the records their ids, as if the parts before had been stored, and tells the part after. */
async function plan({ transaction, core, schema, part, clock }: Storing, records: PreparedRecord[]) {
  // Other writes wait for the parts that hold this lock, so no part may hold it while one before has yet to get it.
  await untilPrevious(core, part, "entered");
  await takeLock(transaction, "writes", schema.id, { shared: true });
  await publish(core.database, part.id, "entered");
  // In this order, a part that commits between the two reads is not missed.
  const unstored = await unstoredBefore(transaction, part);
  const created = await createdBy(transaction, part.job);
  const stored = await readWriteState(transaction, schema.id);
  if (stored?.generation !== schema.generation || stored.epoch !== schema.epoch) throw new OutOfTurn();
  // A file names no record twice, so while the schema has had no others, none need be looked for.
  const areNew = stored.lastRecord === idFloor(schema.id) + created;
  const draft = await draftPart(transaction, stored, records, areNew);

  await untilPrevious(core, part, "planned");
  clock.beginTurn();
  const earlier = await readPlans(transaction, unstored);
  if (earlier.length < unstored.length) throw new OutOfTurn();
  const before = withCounters(stored, earlier.at(-1)?.counters);
  const { after, ids, digests } = numberPart(draft, before, earlier);
  await publish(core.database, part.id, { counters: countersOf(after), digests });
  clock.endTurn();
  return { before, state: after, plans: settleIds(draft, before, ids) };
}

/** An earlier part may have retired a profile that this one shares, and of its new ones only the digests were known. */
async function checkTwins(transaction: Transaction, plans: RowPlan[], before: WriteState): Promise<void> {
  const shared = plans.flatMap(({ rows }) => rows.filter(({ profile }) => profile <= before.lastProfile));
  if (shared.length === 0) return;
  const found = await readProfiles(transaction, new Set(shared.map(({ profile }) => profile)));
  const contents = new Map(found.map(({ id, content }) => [id, content]));
  if (shared.some(({ profile, content }) => contents.get(profile) !== content)) throw new OutOfTurn();
}

async function storePart(storing: Storing): Promise<void> {
  const { transaction, core, schema, part, clock } = storing;
  await publish(core.database, part.id, "taken");
  // One after another, so that the database has one part to write while this thread prepares the next.
  const prepared = await inLine(`prepare ${schema.id}`, () => prepare(schema, part.content));
  const { records, rejected, warnings, unchanged, origin, job } = prepared;
  const { before, state, plans } = await plan(storing, records);

  const writer = new BatchWriter(transaction, state, job);
  for (const each of plans) await writer.write(each);
  const handled = records.length + unchanged;
  const written = await writer.end(packsKeys(core, before, state, handled, job.total));
  addCounts(written.counts, { unchanged, rejected: rejected.length });

  if (part.after !== undefined) await takeLock(transaction, "part", part.after, { shared: true });
  const outcome: PartOutcome = {
    counts: written.counts,
    rejected: rejected.slice(0, LIMITS.rejectionsListed).map(({ line, detail }) => ({ line, detail })),
    warnings: warnings.bySubject(),
  };
  if (!(await finishPart(transaction, part.id, JSON.stringify(outcome)))) throw new OutOfTurn();
  const stored = await takeWriteTurn(transaction, schema.id);
  clock.beginTurn();
  if (!stored || countersOf(stored).join() !== countersOf(before).join()) throw new OutOfTurn();
  await checkTwins(transaction, plans, before);
  await refreshIndexEntries(transaction, { schemaId: schema.id }, documentsOf(plans.flatMap(({ rows }) => rows)));
  await keepRejected(transaction, state, schema.engine, origin, job.id, rejected);
  await queueOf(transaction, state, before)({ ...written, handled, inBulk: true });
}

/**
 * Stores the schema's next part, and says whether there was one to take. A loader passes its job, and is thrown what
 * goes wrong. A matcher leaves such a part to its loader.
 */
export async function storeNextPart(core: Core, known: LiveSchema, ownJob?: string): Promise<boolean> {
  const clock = new StepClock();
  let part: ClaimedPart | undefined;
  await dropOrphanedParts(core.database, known.id);
  try {
    await inTransaction(
      core.database,
      async (transaction) => {
        part = await claimPart(transaction, known.id, ownJob);
        if (!part) return;
        const schema = await core.schemas.current(known);
        requirePlugins(schema);
        await storePart({ transaction, core, schema, part, clock });
      },
      BEGIN_BY_INDEX,
    );
  } catch (error) {
    // What fails behind another part may fail only for what it took on trust.
    if (error instanceof OutOfTurn || isDeadlock(error) || part?.after !== undefined) return true;
    if (ownJob || !part) throw error;
    await refusePart(core.database, part.id);
    if (!(error instanceof Problem)) throw error;
  }
  if (part) clock.report(core, known, "store");
  return part !== undefined;
}
