// A bulk round links the waiting batches of large loads and rebuilds, and places their new records. Each task is a
// transaction of its own, for any matcher to take.
import { takeLock } from "../../../store/locks.ts";
import { addTasks, claimTask, hasTasks, type Step, type Task } from "../../../store/matching/bulk-tasks.ts";
import { beginMerge, SHARDS, unmergedRuns } from "../../../store/matching/key-pages.ts";
import { BEGIN_BY_INDEX, inTransaction, type Transaction } from "../../../store/postgres/database.ts";
import { beginLinking, beginRegrouping, type BulkBatch } from "../../../store/records/bulk-batches.ts";
import { readWriteState } from "../../../store/records/write-state.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Core } from "../../service.ts";
import { ROUND_SIZES, type RoundSizes, scanPays, spanSize } from "../sizes.ts";
import { StepClock } from "../step-clock.ts";
import { endMerging, linkByLookup, linkMerged, mergeShards } from "./blocks.ts";
import { place } from "./place.ts";
import { plan } from "./plan.ts";
import type { Work } from "./work.ts";

const WORK_OF: Record<Step, (work: Work) => Promise<void>> = {
  merge: mergeShards,
  endMerge: endMerging,
  link: linkMerged,
  linkByLookup,
  plan,
  place,
  end: ({ transaction, schema }) => beginRegrouping(transaction, schema.id),
};

/** Joins batches whose profiles follow each other into spans of bounded size. */
function spansOf(batches: BulkBatch[], most: number) {
  const spans: { first: number; last: number; ids: number[] }[] = [];
  for (const { id, first, last } of batches) {
    const previous = spans.at(-1);
    if (previous?.last === first - 1 && last - previous.first < most) {
      previous.last = last;
      previous.ids.push(id);
    } else if (first <= last) spans.push({ first, last, ids: [id] });
  }
  return spans;
}

async function beginRound(transaction: Transaction, schemaId: number, sizes: RoundSizes): Promise<boolean> {
  if (!(await takeLock(transaction, "round", schemaId, { orSkip: true }))) return false;
  const batches = (await hasTasks(transaction, schemaId)) ? [] : await beginLinking(transaction, schemaId);
  if (batches.length === 0) return false;
  const { generation, recordCount } = (await readWriteState(transaction, schemaId))!;
  // The profiles of an older generation have been replaced by a rebuild, whose own batches follow.
  const unlinked = batches.filter((batch) => !batch.isLinked && batch.generation === generation);
  const spans = spansOf(unlinked, spanSize(sizes, recordCount));
  const [first, last] = [spans[0]?.first ?? 1, spans.at(-1)?.last ?? 0];
  const runs = await unmergedRuns(transaction, generation, last);
  const profiles = spans.reduce((sum, span) => sum + span.last - span.first + 1, 0);
  const merges = runs.length > 0 || scanPays(profiles, recordCount);

  const tasks: Omit<Task, "generation">[] = spans.map((span) => ({ step: merges ? "link" : "linkByLookup", ...span }));
  if (merges) {
    if (runs.length > 0) await beginMerge(transaction, generation, last);
    const shards = Math.max(1, Math.floor((SHARDS * sizes.recordsMerged) / Math.max(recordCount, 1)));
    for (let from = 0; from < SHARDS; from += shards)
      tasks.push({ step: "merge", first: from, last: Math.min(SHARDS, from + shards) - 1, ids: runs });
    tasks.push({ step: "endMerge", first, last, ids: runs });
  }
  tasks.push({ step: "plan", first, last, ids: batches.map(({ id }) => id) }, { step: "end", first, last, ids: [] });
  await addTasks(
    transaction,
    schemaId,
    tasks.map((task) => ({ ...task, generation })),
  );
  return true;
}

const LINKING: Step[] = ["link", "linkByLookup"];

/** A span takes the most memory of all tasks, and has threads to score it, so a matcher scores one at a time. */
const linkers = new WeakSet<Core>();

/** Does a task of the schema's round, or begins a round. Says whether it could. */
export async function bulkNext(core: Core, known: LiveSchema): Promise<boolean> {
  const sizes = core.roundSizes ?? ROUND_SIZES;
  const clock = new StepClock();
  let mayLink = !linkers.has(core);
  linkers.add(core);
  function letOthersLink(): void {
    if (mayLink) linkers.delete(core);
    mayLink = false;
  }
  async function next(transaction: Transaction): Promise<string | undefined> {
    const task = await claimTask(transaction, known.id, mayLink ? [] : LINKING);
    if (!task || !LINKING.includes(task.step)) letOthersLink();
    if (!task) return (await beginRound(transaction, known.id, sizes)) ? "begin" : undefined;
    const schema = task.generation > known.generation ? await core.schemas.current(known) : known;
    await WORK_OF[task.step]({ transaction, core, schema, task, sizes, clock, onScored: letOthersLink });
    return task.step;
  }
  const step = await inTransaction(core.database, next, BEGIN_BY_INDEX).finally(letOthersLink);
  if (step) clock.report(core, known, step);
  return step !== undefined;
}
