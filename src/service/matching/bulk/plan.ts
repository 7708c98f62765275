// Components depend on nothing else, so a round's are dealt out whole to tasks, which matchers place side by side.
import { IntList } from "../../../columns/arrays.ts";
import { Bits } from "../../../columns/bits.ts";
import { numbered, rootIn } from "../../../entities/forest.ts";
import { eachSameDecision } from "../../../store/entities/decisions.ts";
import { lockGrouping, saveGrouping } from "../../../store/entities/groupings.ts";
import { eachMember } from "../../../store/entities/members.ts";
import { idFloor } from "../../../store/ids.ts";
import { addTasks, profilesToPlace, type Task } from "../../../store/matching/bulk-tasks.ts";
import { eachEntityLink } from "../../../store/matching/links.ts";
import {
  batchesOfLargestLoad,
  beginPlacing,
  keepInBatch,
  recordsOfBatch,
  waitAgain,
} from "../../../store/records/bulk-batches.ts";
import { readWriteState, type WriteState } from "../../../store/records/write-state.ts";
import { scanPays } from "../sizes.ts";
import type { Work } from "./work.ts";

/** In the forest, this stands for all that has to be regrouped under the lock. */
const REST = 0;

/** The components of the profiles from `first` to `last`. */
class ProfileForest {
  readonly #parents: Int32Array;
  /** 1 where a record is known to have the profile. A link to any other leads to the rest. */
  readonly isKnown: Uint8Array;

  constructor(
    readonly first: number,
    readonly last: number,
  ) {
    this.#parents = numbered(last - first + 2);
    this.isKnown = new Uint8Array(this.#parents.length);
  }

  get size(): number {
    return this.#parents.length;
  }

  nodeOf(profile: number): number {
    return profile >= this.first && profile <= this.last ? profile - this.first + 1 : REST;
  }

  root(node: number): number {
    return rootIn(this.#parents, node);
  }

  join(a: number, b: number): void {
    const [x, y] = [this.root(a), this.root(b)];
    this.#parents[Math.max(x, y)] = Math.min(x, y);
  }

  readonly link = (a: number, b: number): void => this.join(this.#knownNode(a), this.#knownNode(b));

  #knownNode(profile: number): number {
    return this.isKnown[this.nodeOf(profile)] ? this.nodeOf(profile) : REST;
  }
}

/** Some records, each with its node in the forest. Those with no batch have been grouped before. */
interface Listed {
  batch?: number;
  records: Float64Array;
  nodes: Int32Array;
}

async function listBatches({ transaction, task }: Work, forest: ProfileForest): Promise<Listed[]> {
  const listed: Listed[] = [];
  for (const batch of task.ids) {
    const { ids, profiles, grouped } = await profilesToPlace(transaction, await recordsOfBatch(transaction, batch));
    const nodes = Int32Array.from(profiles, (profile) => forest.nodeOf(profile));
    nodes.forEach((node, at) => (grouped.has(ids[at]!) ? forest.join(node, REST) : (forest.isKnown[node] = 1)));
    listed.push({ batch, records: Float64Array.from(ids), nodes });
  }
  return listed;
}

const TOUCHED = { byLoad: 1, byOthers: 2 };

/**
 * Joins the forest through the records that have entities too, and lists those that the load's components hold. An undo
 * must know which job moved them, so a component that another job has touched is left to the rest.
 */
async function listMembers(work: Work, forest: ProfileForest, batches: Listed[], load: number[], lastRecord: number) {
  const { transaction, schema } = work;
  const floor = idFloor(schema.id);
  const inRound = Bits.below(lastRecord - floor + 1);
  for (const { records } of batches) for (const record of records) inRound.add(record - floor);
  await eachMember(transaction, schema.id, (record, profile) => {
    if (inRound.has(record - floor)) forest.join(forest.nodeOf(profile), REST);
    else forest.isKnown[forest.nodeOf(profile)] = 1;
  });
  await eachEntityLink(transaction, schema.id, forest.first, forest.link);
  await eachSameDecision(transaction, schema.id, forest.link);

  const touched = new Uint8Array(forest.size);
  for (const { batch, nodes } of batches) {
    const by = load.includes(batch!) ? TOUCHED.byLoad : TOUCHED.byOthers;
    for (const node of nodes) touched[forest.root(node)]! |= by;
  }
  const [records, nodes] = [[] as number[], new IntList()];
  await eachMember(transaction, schema.id, (record, profile) => {
    const root = forest.root(forest.nodeOf(profile));
    if (root === REST || touched[root] === 0) return;
    if (touched[root] !== TOUCHED.byLoad || inRound.has(record - floor)) return forest.join(root, REST);
    records.push(record);
    nodes.push(root);
  });
  return { records: Float64Array.from(records), nodes: nodes.view() } satisfies Listed;
}

/** Moves whole components out of their batches, and gives the records of each task. */
async function deal({ transaction, sizes }: Work, forest: ProfileForest, listed: Listed[]): Promise<Float64Array[]> {
  const places = new Int32Array(forest.size);
  for (const { nodes } of listed) nodes.forEach((node, at) => places[(nodes[at] = forest.root(node))]!++);
  const ends = new IntList();
  // Each root's size gives way to the place of its next record.
  let placed = 0;
  for (let root = REST + 1, begun = 0; root < places.length; root++) {
    [places[root], placed] = [placed, placed + places[root]!];
    if (placed - begun >= sizes.recordsPlaced || (root === places.length - 1 && placed > begun))
      ends.push((begun = placed));
  }
  const byComponent = new Float64Array(placed);
  for (const { batch, records, nodes: roots } of listed) {
    const kept: number[] = [];
    roots.forEach((root, at) =>
      root === REST ? kept.push(records[at]!) : (byComponent[places[root]!++] = records[at]!),
    );
    if (batch !== undefined && kept.length < records.length) await keepInBatch(transaction, batch, kept);
  }
  return Array.from(ends.view(), (end, at) => byComponent.subarray(ends.items[at - 1] ?? 0, end).sort());
}

async function dealComponents(work: Work, writes: WriteState): Promise<void> {
  const { transaction, schema, task } = work;
  const oldest = Math.max(idFloor(schema.id) + 1, writes.rebuildFirstProfile);
  const load = await batchesOfLargestLoad(transaction, task.ids);
  // The components that have entities are found by reading all links, which only a large load repays.
  const withOld = oldest < task.first && load.length > 0 && scanPays(task.last - task.first + 1, task.first - oldest);
  const forest = new ProfileForest(withOld ? oldest : task.first, task.last);
  const listed = await listBatches(work, forest);
  if (withOld) listed.push(await listMembers(work, forest, listed, load, writes.lastRecord));
  else await eachEntityLink(transaction, schema.id, forest.first, forest.link);
  const batch = load[0] ?? 0;
  const tasks = (await deal(work, forest, listed)).map((ids): Task => ({
    ...task,
    step: "place",
    first: batch,
    last: batch,
    ids,
  }));
  await addTasks(transaction, schema.id, tasks);
}

/** The task has the round's first and last profile, and its batches. It only sorts out: `place` checks for itself. */
export async function plan(work: Work): Promise<void> {
  const { transaction, schema, task, clock } = work;
  clock.beginTurn();
  const writes = (await readWriteState(transaction, schema.id))!;
  if (writes.rebuildCursor !== null || writes.generation !== task.generation) return waitAgain(transaction, schema.id);
  // A rebuild's records are grouped by profiles that are gone.
  if (task.first > writes.rebuildLastProfile && task.first <= task.last) await dealComponents(work, writes);
  const grouping = (await lockGrouping(transaction, schema.id))!;
  await beginPlacing(transaction, schema.id);
  await saveGrouping(transaction, { ...grouping, linkedThrough: Math.max(grouping.linkedThrough, task.last) });
}
