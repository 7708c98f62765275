// Grouping's part in undoing loads: it remembers the entity that each record leaves, and gives those ids back.
import type { GroupingState } from "../../../store/entities/groupings.ts";
import { recordsOfEntities, standingsOfRecords } from "../../../store/entities/members.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { LinkedBatch } from "../../../store/records/outbox.ts";
import { readMoves, saveMoves } from "../../../store/records/undo.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Core } from "../../service.ts";
import { type Closure, closureOf } from "./closure.ts";
import type { Earlier } from "./placement.ts";
import { regroupClosure, type Regrouped } from "./regroup.ts";

/** The closure's records as they were before the jobs. It grows until it holds all who have their ids now. */
async function beforeJobs(transaction: Transaction, state: GroupingState, jobs: string[], first: Closure) {
  for (let closure = first; ;) {
    const standings = [...closure.standings.values()];
    const staying = standings.filter(({ profile }) => profile !== null);
    const moved = await readMoves(
      transaction,
      jobs,
      staying.map(({ id }) => id),
    );
    const holders = await recordsOfEntities(
      transaction,
      moved.map(({ entity }) => entity),
    );
    const outside = holders.filter((id) => !closure.standings.has(id));
    if (outside.length === 0) {
      const members = [...staying.flatMap(({ member }) => member ?? []), ...moved];
      return { closure, earlier: new Map(members.map((member) => [member.record, member])) as Earlier };
    }
    const seeds = [...standings, ...(await standingsOfRecords(transaction, outside))];
    closure = await closureOf(transaction, state.linkedThrough, seeds);
  }
}

/** Regroups a closure for a round's batches. Returns it, or the larger one that an undo called for. */
export async function regroupUndoably(
  transaction: Transaction,
  log: Core["log"],
  schema: LiveSchema,
  state: GroupingState,
  batches: LinkedBatch[],
  found: Closure,
): Promise<Closure> {
  // A long undo may itself move a record on the way.
  const jobs = batches.flatMap(({ job, undoes }) => (undoes ? [undoes, job] : []));
  const { closure, earlier } =
    jobs.length > 0 ? await beforeJobs(transaction, state, jobs, found) : { closure: found, earlier: undefined };
  const regrouped = await regroupClosure(transaction, log, schema, state, closure, earlier);
  await rememberMoves(
    transaction,
    batches.map(({ id }) => id),
    regrouped,
  );
  return closure;
}

export async function rememberMoves(transaction: Transaction, batches: number[], regrouped: Regrouped[]) {
  const moved = regrouped.flatMap(({ before, after }) => (before && before.entity !== after?.entity ? before : []));
  const ids = batches.toSorted((x, y) => x - y);
  if (moved.length > 0) await saveMoves(transaction, ids[0]!, ids.at(-1)!, moved);
}
