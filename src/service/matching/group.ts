import { BEGIN_BY_INDEX, inTransaction, type Transaction } from "../../store/postgres/database.ts";
import { lockGrouping, saveGrouping } from "../../store/entities/groupings.ts";
import { deleteLinksBefore, deleteLinksOf } from "../../store/matching/links.ts";
import {
  standingsOfProfiles,
  standingsOfRecords,
  type Standing,
  unsettledStandings,
} from "../../store/entities/members.ts";
import { holdTwins, linksInForce, retireAgain } from "../../store/records/bulk-batches.ts";
import { type Lane, lastLinked, takeLinked } from "../../store/records/outbox.ts";
import { readWriteState } from "../../store/records/write-state.ts";
import { ROUND_SIZES } from "./sizes.ts";
import { groupProvisionally, MOST_PROVISIONAL } from "./provisional.ts";
import { refreshReferences } from "./references.ts";
import { closureOf } from "./regroup/closure.ts";
import { regroupUndoably } from "./regroup/undo.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { StepClock } from "./step-clock.ts";

interface Asked {
  lane: Lane;
  orSkip: boolean;
}

async function groupRound(transaction: Transaction, core: Core, known: LiveSchema, asked: Asked, clock: StepClock) {
  const grouping = await lockGrouping(transaction, known.id, asked.orSkip);
  clock.beginTurn();
  const linked = grouping && (await lastLinked(transaction, known.id, asked.lane));
  const writes = linked && (await readWriteState(transaction, known.id));
  if (!writes) return false;
  const inForce = await linksInForce(transaction, writes);
  // Grouping on part of a rebuild's links would split entities only to merge them again.
  if (inForce === "mixed" || (inForce === "old" && asked.lane === "bulk")) return false;
  const { recordsGrouped, recordsAStep } = core.roundSizes ?? ROUND_SIZES;
  if (inForce === "changing" && asked.lane === "bulk") {
    const replaced = await deleteLinksBefore(transaction, known.id, writes.rebuildFirstProfile, recordsGrouped);
    grouping.linkCount -= replaced;
    if (replaced > 0) {
      await saveGrouping(transaction, grouping);
      return true;
    }
  }
  grouping.linkedThrough = Math.max(grouping.linkedThrough, linked.lastProfile);

  const isProvisional = inForce === "old";
  if (linked.hasHeld || isProvisional)
    await holdTwins(transaction, known.id, isProvisional ? MOST_PROVISIONAL : undefined);
  const most = isProvisional ? MOST_PROVISIONAL : inForce === "changing" ? recordsAStep : recordsGrouped;
  const batches = await takeLinked(transaction, known.id, asked.lane, linked.id, most);
  for (const { linksAdded } of batches) grouping.linkCount += linksAdded;
  // Records that the rebuild has moved may still be grouped by an old profile, so its links stay to the end.
  const retired = batches
    .flatMap((batch) => batch.retiredProfiles)
    .filter((profile) => !isProvisional || profile >= writes.rebuildFirstProfile);
  if (linked.hasHeld) await retireAgain(transaction, known.id, retired);
  const unlinked = await deleteLinksOf(transaction, retired);
  grouping.linkCount -= unlinked.count;

  const schema = writes.generation === known.generation ? known : await core.schemas.current(known);
  const records = batches.flatMap((batch) => batch.records);
  core.log.debug({ schema: schema.name, records: records.length }, "grouping");
  // A record that loses a link may gain or lose a rival, though its entity is not touched and nothing leads to it now.
  const waiting = new Set(schema.engine.schema.ambiguityMargin === undefined ? [] : unlinked.neighbours);
  const regroupInSteps = async (ids: number[], seedsOf: (step: number[]) => Promise<Standing[]>) => {
    for (let from = 0; from < ids.length; from += recordsAStep) {
      const seeds = await seedsOf(ids.slice(from, from + recordsAStep));
      if (seeds.length === 0) continue;
      const found = await closureOf(transaction, grouping.linkedThrough, seeds);
      const closure = await regroupUndoably(transaction, core.log, schema, grouping, batches, found);
      if (waiting.size > 0) for (const { profile } of closure.standings.values()) waiting.delete(profile!);
    }
  };
  if (isProvisional) {
    await groupProvisionally({ transaction, schema, writes, grouping }, core.log, batches, [...waiting]);
  } else {
    await regroupInSteps(records, (step) => unsettledStandings(transaction, step));
    // What was grouped provisionally looks settled.
    const provisional = batches.flatMap((each) =>
      each.job === writes.rebuildJob && !each.hasProfiles ? each.records : [],
    );
    await regroupInSteps(provisional, (step) => standingsOfRecords(transaction, step));
    await regroupInSteps([...waiting], (step) => standingsOfProfiles(transaction, step));
  }
  await refreshReferences(transaction, schema, records);
  await saveGrouping(transaction, grouping);
  return true;
}

/** Regroups the records of a lane's oldest linked batches, which are then done. Says whether there were any. */
export async function groupNext(core: Core, known: LiveSchema, asked: Asked): Promise<boolean> {
  const clock = new StepClock();
  const round = (transaction: Transaction) => groupRound(transaction, core, known, asked, clock);
  const hasGrouped = await inTransaction(core.database, round, BEGIN_BY_INDEX);
  if (hasGrouped) clock.report(core, known, "regroup");
  return hasGrouped;
}
