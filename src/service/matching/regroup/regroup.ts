import { eventsOf } from "../../../entities/events.ts";
import { insertChanges } from "../../../store/entities/changes.ts";
import { replaceCores } from "../../../store/entities/cores.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { GroupingState } from "../../../store/entities/groupings.ts";
import { type Member, replaceMembers, type Standing } from "../../../store/entities/members.ts";
import { replaceReviews } from "../../../store/entities/reviews.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Core } from "../../service.ts";
import { putAside } from "../set-aside.ts";
import { type Closure, closureOf, profileToGroup } from "./closure.ts";
import { type Graph, groupGraph, loadGraph } from "./graph.ts";
import { type Earlier, placeGroups, type Placement } from "./placement.ts";
import { reviewsOf } from "./reviews.ts";

function memberOf(
  standing: Standing,
  state: GroupingState,
  graph: Graph,
  { entityOf, redirects, restored }: Placement,
): Member | undefined {
  const { id, member: before } = standing;
  const [entity, profile] = [entityOf.get(id), profileToGroup(standing, state.linkedThrough)];
  if (entity === undefined || profile === undefined) return undefined;
  const held = restored.get(id) ?? before;
  const former = held ? [...(held.former ?? []), held.entity].filter((each) => redirects.has(each)) : [];
  return {
    record: id,
    entity,
    profile,
    sequence: profile === standing.profile ? standing.sequence : before!.sequence,
    since: held?.entity === entity ? held.since : state.lastChange,
    twinLinks: graph.recordsOf.get(profile)![0] === standing ? 0 : graph.twinLinks.get(profile)!,
    former: former.length > 0 ? former : null,
  };
}

const isSameMember = (x: Member | undefined, y: Member | undefined): boolean =>
  x?.entity === y?.entity &&
  x?.profile === y?.profile &&
  x?.sequence === y?.sequence &&
  x?.twinLinks === y?.twinLinks &&
  x?.former?.length === y?.former?.length;

/** What regrouping did to a record. */
export interface Regrouped {
  record: number;
  before: Member | undefined;
  after: Member | undefined;
}

/** The members, as they were, of each entity that regrouping changed: what it takes to give their ids back. */
export function earlierOf(regrouped: Regrouped[]): Earlier {
  const changed = regrouped.filter(({ before, after }) => !isSameMember(before, after));
  const entities = new Set(changed.flatMap(({ before, after }) => [before?.entity, after?.entity]));
  return new Map(
    regrouped.flatMap(({ record, before }) =>
      before && entities.has(before.entity)
        ? [[record, { entity: before.entity, since: before.since, former: before.former }]]
        : [],
    ),
  );
}

/**
 * Groups the whole components of these records again from their links and decisions, so that the result does not depend
 * on how they came about. The caller holds the schema's grouping lock, and saves the state.
 */
export async function regroup(
  transaction: Transaction,
  log: Core["log"],
  schema: LiveSchema,
  state: GroupingState,
  seeds: Standing[],
  earlier?: Earlier,
): Promise<Regrouped[]> {
  if (seeds.length === 0) return [];
  const closure = await closureOf(transaction, state.linkedThrough, seeds);
  return regroupClosure(transaction, log, schema, state, closure, earlier);
}

/** One who only shares the lock passes `takeTurn`, which is called before reviews and events are written. */
export async function regroupClosure(
  transaction: Transaction,
  log: Core["log"],
  schema: LiveSchema,
  state: GroupingState,
  closure: Closure,
  earlier?: Earlier,
  takeTurn?: () => Promise<void>,
): Promise<Regrouped[]> {
  const graph = await loadGraph(transaction, schema, state.linkedThrough, closure);
  const grouping = await groupGraph(graph);
  await replaceCores(transaction, closure.walk.cores, grouping.cores);
  const { groups } = grouping;
  await putAside(transaction, log, schema, graph.profiles.faults);
  const placement = await placeGroups(transaction, state, groups, closure, earlier);

  const members = [...closure.standings.values()]
    .sort((x, y) => x.id - y.id)
    .map((standing) => ({
      record: standing.id,
      before: standing.member,
      after: memberOf(standing, state, graph, placement),
    }));
  const changed = members.filter(({ before, after }) => !isSameMember(before, after));
  await replaceMembers(
    transaction,
    changed.flatMap(({ before }) => before?.record ?? []),
    changed.flatMap(({ after }) => after ?? []),
  );
  for (const { before, after } of changed) state.linkCount += (after?.twinLinks ?? 0) - (before?.twinLinks ?? 0);
  const known = members.flatMap(({ before }) => before ?? []);
  state.entityCount += groups.length - new Set(known.map(({ entity }) => entity)).size;

  const moves = members.map(({ record, before, after }) => ({
    record,
    from: before?.entity,
    to: after?.entity,
    was: before?.sequence,
    is: after?.sequence,
  }));
  const events = eventsOf(moves, placement.redirects);

  await takeTurn?.();
  const reviews = await reviewsOf(transaction, closure, graph, grouping, placement.entityOf);
  state.reviewCount += await replaceReviews(
    transaction,
    schema.id,
    known.map(({ record }) => record),
    reviews,
  );
  await insertChanges(transaction, state.lastChange + 1, events);
  state.lastChange += events.length;
  return members;
}
