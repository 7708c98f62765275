// Components of which no record has an entity yet depend on nothing else, so matchers group them side by side. They take
// turns only to get entity ids, and to write reviews and events.
import { IntList } from "../../../columns/arrays.ts";
import { numbered, rootIn } from "../../../entities/forest.ts";
import {
  lockGrouping,
  numberEntities,
  saveGrouping,
  shareGrouping,
  takeTurn,
} from "../../../store/entities/groupings.ts";
import { unsettledStandings } from "../../../store/entities/members.ts";
import { addTasks, profilesToPlace, type Task } from "../../../store/matching/bulk-tasks.ts";
import { eachEntityLink } from "../../../store/matching/links.ts";
import {
  beginPlacing,
  handBack,
  keepInBatch,
  notePlaced,
  recordsOfBatch,
  waitAgain,
} from "../../../store/records/bulk-batches.ts";
import { readWriteState } from "../../../store/records/write-state.ts";
import { refreshReferences } from "../references.ts";
import { closureOf } from "../regroup/closure.ts";
import { regroupClosure } from "../regroup/regroup.ts";
import type { Work } from "./work.ts";

/** In the forest of a round's profiles, this stands for all that has to be regrouped under the lock. */
const OLD = 0;

/** Each record of each batch, with the root of its component. */
async function componentsOf({ transaction, schema, task }: Work) {
  const { first, last } = task;
  const nodeOf = (profile: number) => (profile >= first && profile <= last ? profile - first + 1 : OLD);
  const parents = numbered(last - first + 2);
  const isNew = new Uint8Array(parents.length);
  function join(a: number, b: number): void {
    const [x, y] = [rootIn(parents, a), rootIn(parents, b)];
    parents[Math.max(x, y)] = Math.min(x, y);
  }
  const batches = [];
  for (const batch of task.ids) {
    const { ids, profiles, grouped } = await profilesToPlace(transaction, await recordsOfBatch(transaction, batch));
    const nodes = Int32Array.from(profiles, nodeOf);
    nodes.forEach((node, at) => (grouped.has(ids[at]!) ? join(node, OLD) : (isNew[node] = 1)));
    batches.push({ batch, records: Float64Array.from(ids), roots: nodes });
  }
  const ownNode = (profile: number) => (isNew[nodeOf(profile)] ? nodeOf(profile) : OLD);
  await eachEntityLink(transaction, schema.id, first, (a, b) => join(ownNode(a), ownNode(b)));
  const sizes = new Int32Array(parents.length);
  for (const { roots } of batches) roots.forEach((node, at) => sizes[(roots[at] = rootIn(parents, node))]!++);
  return { batches, sizes };
}

/** Moves the records of new components out of their batches, into tasks. */
async function dealComponents(work: Work): Promise<void> {
  const { transaction, schema, task } = work;
  const { batches, sizes } = await componentsOf(work);
  const ends = new IntList();
  // Each root's size gives way to the place of its next record.
  let placed = 0;
  for (let root = OLD + 1, begun = 0; root < sizes.length; root++) {
    [sizes[root], placed] = [placed, placed + sizes[root]!];
    if (placed - begun >= work.sizes.recordsPlaced || (root === sizes.length - 1 && placed > begun))
      ends.push((begun = placed));
  }
  const byComponent = new Float64Array(placed);
  for (const { batch, records, roots } of batches) {
    const kept: number[] = [];
    roots.forEach((root, at) =>
      root === OLD ? kept.push(records[at]!) : (byComponent[sizes[root]!++] = records[at]!),
    );
    if (kept.length < records.length) await keepInBatch(transaction, batch, kept);
  }
  const tasks = Array.from(ends.view(), (end, at): Task => {
    return { ...task, step: "place", ids: byComponent.subarray(ends.items[at - 1] ?? 0, end).sort() };
  });
  await addTasks(transaction, schema.id, tasks);
}

/** The task has the round's first and last profile, and its batches. It only sorts out: `place` checks for itself. */
export async function plan(work: Work): Promise<void> {
  const { transaction, schema, task, clock } = work;
  clock.beginTurn();
  const writes = (await readWriteState(transaction, schema.id))!;
  if (writes.rebuildCursor !== null || writes.generation !== task.generation) return waitAgain(transaction, schema.id);
  // A rebuild's records have entities already.
  if (task.first > writes.rebuildLastProfile && task.first <= task.last) await dealComponents(work);
  const grouping = (await lockGrouping(transaction, schema.id))!;
  await beginPlacing(transaction, schema.id);
  await saveGrouping(transaction, { ...grouping, linkedThrough: Math.max(grouping.linkedThrough, task.last) });
}

/** The task has the records of some whole components. */
export async function place({ transaction, core, schema, task, clock }: Work): Promise<void> {
  const records = [...task.ids];
  const state = await shareGrouping(transaction, schema.id);
  const writes = (await readWriteState(transaction, schema.id))!;
  const closure = await closureOf(transaction, state.linkedThrough, await unsettledStandings(transaction, records));
  const own = new Set(records);
  const isApart = [...closure.standings.values()].every(({ id, member }) => !member && own.has(id));
  if (!isApart || writes.generation !== task.generation) {
    await takeTurn(transaction, schema.id);
    return handBack(transaction, schema.id, records);
  }

  await refreshReferences(transaction, schema, records);
  // The ids are handed out at once, on another connection. Those that are not needed are never used.
  const lastEntity = await numberEntities(core.database, schema.id, closure.standings.size);
  Object.assign(state, { lastEntity, entityCount: 0, linkCount: 0 });
  await regroupClosure(transaction, core.log, schema, state, closure, undefined, async () => {
    const { entityCount, linkCount } = state;
    Object.assign(state, await takeTurn(transaction, schema.id));
    clock.beginTurn();
    state.entityCount += entityCount;
    state.linkCount += linkCount;
  });
  await notePlaced(transaction, schema.id, records.length);
  await saveGrouping(transaction, state);
}
