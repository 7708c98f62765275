import { BEGIN_BY_INDEX, inTransaction, type Transaction } from "../../store/postgres/database.ts";
import { lockGrouping, saveGrouping } from "../../store/entities/groupings.ts";
import { idFloor } from "../../store/ids.ts";
import { deleteLinksBefore, deleteLinksOf } from "../../store/matching/links.ts";
import { standingsOfProfiles, type Standing, unsettledStandings } from "../../store/entities/members.ts";
import { lastLinked, takeLinked } from "../../store/records/outbox.ts";
import { readWriteState } from "../../store/records/write-state.ts";
import { ROUND_SIZES, scanPays } from "./bulk.ts";
import { refreshReferences } from "./references.ts";
import { type Closure, closureOf } from "./regroup/closure.ts";
import { closuresBySweep } from "./regroup/sweep.ts";
import { regroupUndoably } from "./regroup/undo.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";

async function groupRound(transaction: Transaction, core: Core, known: LiveSchema, orSkip: boolean): Promise<boolean> {
  const grouping = await lockGrouping(transaction, known.id, orSkip);
  const linked = grouping && (await lastLinked(transaction, known.id));
  const writes = linked && (await readWriteState(transaction, known.id));
  if (!writes) return false;
  // Grouping on part of a rebuild's links would split entities only to merge them again.
  if (writes.rebuildCursor !== null || linked.lastProfile < writes.rebuildLastProfile) return false;
  if (grouping.linkedThrough < writes.rebuildLastProfile) {
    grouping.linkCount -= await deleteLinksBefore(transaction, known.id, writes.rebuildFirstProfile);
  }
  grouping.linkedThrough = linked.lastProfile;

  const { smallStore, recordsGrouped, recordsAStep } = core.roundSizes ?? ROUND_SIZES;
  const storeSize = writes.lastRecord - idFloor(known.id);
  const sweeps = linked.records > recordsAStep && storeSize <= smallStore && scanPays(linked.records, storeSize);
  const batches = await takeLinked(transaction, known.id, linked.id, sweeps ? smallStore : recordsGrouped);
  for (const { linksAdded } of batches) grouping.linkCount += linksAdded;
  const retired = batches.flatMap((batch) => batch.retiredProfiles);
  const unlinked = await deleteLinksOf(transaction, retired);
  grouping.linkCount -= unlinked.count;

  const schema = writes.generation === known.generation ? known : await core.schemas.current(known);
  const records = batches.flatMap((batch) => batch.records);
  core.log.debug({ schema: schema.name, records: records.length, sweeps }, "grouping");
  // A record that loses a link may gain or lose a rival, though its entity is not touched and nothing leads to it now.
  const waiting = new Set(schema.engine.schema.ambiguityMargin === undefined ? [] : unlinked.neighbours);
  const regroupWhole = async (found: Closure) => {
    const closure = await regroupUndoably(transaction, core.log, schema, grouping, batches, found);
    if (waiting.size > 0) for (const { profile } of closure.standings.values()) waiting.delete(profile!);
  };
  const regroupInSteps = async (ids: number[], seedsOf: (step: number[]) => Promise<Standing[]>) => {
    for (let from = 0; from < ids.length; from += recordsAStep) {
      const seeds = await seedsOf(ids.slice(from, from + recordsAStep));
      if (seeds.length > 0) await regroupWhole(await closureOf(transaction, grouping.linkedThrough, seeds));
    }
  };
  // A sweep reads all components first, and an undo may regroup one of them ahead of its turn.
  if (sweeps && !batches.some(({ undoes }) => undoes)) {
    for await (const closure of closuresBySweep(transaction, writes, grouping.linkedThrough, records, recordsAStep))
      await regroupWhole(closure);
  } else await regroupInSteps(records, (step) => unsettledStandings(transaction, step));
  await regroupInSteps([...waiting], (step) => standingsOfProfiles(transaction, step));
  await refreshReferences(transaction, schema, records);
  await saveGrouping(transaction, grouping);
  return true;
}

/** Regroups the records of the oldest linked batches, which are then done. Says whether there were any. */
export const groupNext = (core: Core, known: LiveSchema, { orSkip }: { orSkip: boolean }): Promise<boolean> =>
  inTransaction(core.database, (transaction) => groupRound(transaction, core, known, orSkip), BEGIN_BY_INDEX);
