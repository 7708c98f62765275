import { inTransaction } from "../store/database.ts";
import { lockGrouping, saveGrouping } from "../store/groupings.ts";
import { deleteLinksBefore, deleteLinksOf } from "../store/links.ts";
import { unsettledStandings } from "../store/members.ts";
import { lastLinked, takeLinked } from "../store/outbox.ts";
import { readWriteState } from "../store/write-state.ts";
import { regroup } from "./regroup/regroup.ts";
import type { LiveSchema } from "./registry.ts";
import type { Core } from "./service.ts";

const RECORDS_AT_ONCE = 20_000;

/** Regroups the records of the oldest linked batches, which are then done. Says whether there were any. */
export function groupNext(core: Core, known: LiveSchema, { orSkip }: { orSkip: boolean }): Promise<boolean> {
  return inTransaction(core.database, async (transaction) => {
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

    const batches = await takeLinked(transaction, known.id, linked.id, RECORDS_AT_ONCE);
    for (const { linksAdded } of batches) grouping.linkCount += linksAdded;
    grouping.linkCount -= await deleteLinksOf(
      transaction,
      batches.flatMap((batch) => batch.retiredProfiles),
    );
    const schema = writes.generation === known.generation ? known : await core.schemas.current(known);
    await regroup(
      transaction,
      schema,
      grouping,
      await unsettledStandings(
        transaction,
        batches.flatMap((batch) => batch.records),
      ),
    );
    await saveGrouping(transaction, grouping);
    return true;
  });
}
