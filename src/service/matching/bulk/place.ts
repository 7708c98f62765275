// Matchers group a round's components side by side. They take turns only to get entity ids, and to write reviews and events.
import { numberEntities, saveGrouping, shareGrouping, takeTurn } from "../../../store/entities/groupings.ts";
import { unsettledStandings } from "../../../store/entities/members.ts";
import { handBack, notePlaced } from "../../../store/records/bulk-batches.ts";
import { readWriteState } from "../../../store/records/write-state.ts";
import { refreshReferences } from "../references.ts";
import { closureOf } from "../regroup/closure.ts";
import { regroupClosure } from "../regroup/regroup.ts";
import { rememberMoves } from "../regroup/undo.ts";
import type { Work } from "./work.ts";

/** The task has the records of some whole components, which no other task has, and a batch of the load that touched them. */
export async function place({ transaction, core, schema, task, clock }: Work): Promise<void> {
  const records = [...task.ids];
  const state = await shareGrouping(transaction, schema.id);
  const writes = (await readWriteState(transaction, schema.id))!;
  const seeds = await unsettledStandings(transaction, records);
  const closure = await closureOf(transaction, state.linkedThrough, seeds);
  const own = new Set(records);
  const isApart = seeds.every(({ member }) => !member) && [...closure.standings.keys()].every((id) => own.has(id));
  if (!isApart || writes.generation !== task.generation) {
    await takeTurn(transaction, schema.id);
    return handBack(transaction, schema.id, records);
  }

  await refreshReferences(transaction, schema, records);
  // The ids are handed out at once, on another connection. Those that are not needed are never used.
  const lastEntity = await numberEntities(core.database, schema.id, closure.standings.size);
  Object.assign(state, { lastEntity, entityCount: 0, linkCount: 0 });
  const regrouped = await regroupClosure(transaction, core.log, schema, state, closure, undefined, async () => {
    const { entityCount, linkCount } = state;
    Object.assign(state, await takeTurn(transaction, schema.id));
    clock.beginTurn();
    state.entityCount += entityCount;
    state.linkCount += linkCount;
  });
  await rememberMoves(transaction, [task.first], regrouped);
  await notePlaced(transaction, schema.id, seeds.length);
  await saveGrouping(transaction, state);
}
