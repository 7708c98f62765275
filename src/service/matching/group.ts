import { BEGIN_BY_INDEX, inTransaction, type Transaction } from "../../store/postgres/database.ts";
import { lockGrouping, saveGrouping } from "../../store/entities/groupings.ts";
import { idFloor } from "../../store/ids.ts";
import { deleteLinksBefore, deleteLinksOf } from "../../store/matching/links.ts";
import { unsettledStandings } from "../../store/entities/members.ts";
import { lastLinked, takeLinked } from "../../store/records/outbox.ts";
import { readWriteState } from "../../store/records/write-state.ts";
import { scanPays, SMALL_STORE } from "./bulk.ts";
import { regroup, regroupClosure } from "./regroup/regroup.ts";
import { closuresBySweep } from "./regroup/sweep.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";

const RECORDS_AT_ONCE = 20_000;
/** What a step reads should fit the processor's cache, and be garbage before the next collection. */
const RECORDS_A_STEP = 2000;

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

  const storeSize = writes.lastRecord - idFloor(known.id);
  const sweeps = linked.records > RECORDS_A_STEP && storeSize <= SMALL_STORE && scanPays(linked.records, storeSize);
  const batches = await takeLinked(transaction, known.id, linked.id, sweeps ? SMALL_STORE : RECORDS_AT_ONCE);
  for (const { linksAdded } of batches) grouping.linkCount += linksAdded;
  const retired = batches.flatMap((batch) => batch.retiredProfiles);
  grouping.linkCount -= await deleteLinksOf(transaction, retired);

  const schema = writes.generation === known.generation ? known : await core.schemas.current(known);
  const records = batches.flatMap((batch) => batch.records);
  if (sweeps) {
    for await (const closure of closuresBySweep(transaction, writes, grouping.linkedThrough, records, RECORDS_A_STEP))
      await regroupClosure(transaction, schema, grouping, closure);
  } else {
    for (let from = 0; from < records.length; from += RECORDS_A_STEP) {
      const seeds = await unsettledStandings(transaction, records.slice(from, from + RECORDS_A_STEP));
      await regroup(transaction, schema, grouping, seeds);
    }
  }
  await saveGrouping(transaction, grouping);
  return true;
}

/** Regroups the records of the oldest linked batches, which are then done. Says whether there were any. */
export const groupNext = (core: Core, known: LiveSchema, { orSkip }: { orSkip: boolean }): Promise<boolean> =>
  inTransaction(core.database, (transaction) => groupRound(transaction, core, known, orSkip), BEGIN_BY_INDEX);
