import { eventsOf } from "../../../entities/events.ts";
import { assignIds } from "../../../entities/ids.ts";
import { insertChanges } from "../../../store/entities/changes.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { GroupingState } from "../../../store/entities/groupings.ts";
import {
  type Member,
  readRedirects,
  replaceMembers,
  saveRedirects,
  type Standing,
} from "../../../store/entities/members.ts";
import { setAside } from "../../../store/matching/profiles.ts";
import { replaceReviews } from "../../../store/entities/reviews.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import { type Closure, closureOf, profileToGroup } from "./closure.ts";
import { type Graph, groupGraph, loadGraph } from "./graph.ts";
import { reviewsOf } from "./reviews.ts";

interface Placement {
  entityOf: Map<number, number>;
  /** Where each retired id of these records leads. */
  redirects: Map<number, number>;
}

async function placeGroups(transaction: Transaction, state: GroupingState, groups: Standing[][]): Promise<Placement> {
  const formerIds = groups.flat().flatMap(({ member }) => member?.former ?? []);
  const stillRetired =
    formerIds.length > 0 ? await readRedirects(transaction, new Set(formerIds)) : new Map<number, number>();
  const holderOf = ({ member }: Standing) =>
    member && {
      entity: member.entity,
      since: member.since,
      former: member.former?.filter((id) => stillRetired.has(id)) ?? [],
    };
  const { ids, retired, revived } = assignIds(
    groups.map((group) => group.map(holderOf)),
    () => ++state.lastEntity,
  );

  const redirects = new Map([...retired].map(([id, group]) => [id, ids[group]!]));
  await saveRedirects(transaction, revived, redirects);
  const entityOf = new Map<number, number>();
  groups.forEach((group, at) => group.forEach(({ id }) => entityOf.set(id, ids[at]!)));
  return { entityOf, redirects };
}

function memberOf(
  standing: Standing,
  state: GroupingState,
  graph: Graph,
  { entityOf, redirects }: Placement,
): Member | undefined {
  const { id, member: before } = standing;
  const [entity, profile] = [entityOf.get(id), profileToGroup(standing, state.linkedThrough)];
  if (entity === undefined || profile === undefined) return undefined;
  const former = before ? [...(before.former ?? []), before.entity].filter((each) => redirects.has(each)) : [];
  return {
    record: id,
    entity,
    profile,
    sequence: profile === standing.profile ? standing.sequence : before!.sequence,
    since: before?.entity === entity ? before.since : state.lastChange,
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

/**
 * Groups the whole components of these records again from their links and decisions, so that the result does not depend
 * on how they came about. The caller holds the schema's grouping lock, and saves the state.
 */
export async function regroup(
  transaction: Transaction,
  schema: LiveSchema,
  state: GroupingState,
  seeds: Standing[],
): Promise<void> {
  if (seeds.length === 0) return;
  await regroupClosure(transaction, schema, state, await closureOf(transaction, state.linkedThrough, seeds));
}

export async function regroupClosure(
  transaction: Transaction,
  schema: LiveSchema,
  state: GroupingState,
  closure: Closure,
): Promise<void> {
  const graph = await loadGraph(transaction, schema, state.linkedThrough, closure);
  const grouping = await groupGraph(schema, graph, closure);
  const { groups } = grouping;
  await setAside(transaction, graph.profiles.faults);
  const placement = await placeGroups(transaction, state, groups);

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

  const reviews = await reviewsOf(transaction, closure, graph, grouping, placement.entityOf);
  state.reviewCount += await replaceReviews(
    transaction,
    schema.id,
    known.map(({ record }) => record),
    reviews,
  );

  const moves = members.map(({ record, before, after }) => ({
    record,
    from: before?.entity,
    to: after?.entity,
    edited: before?.sequence !== after?.sequence,
  }));
  const events = eventsOf(moves, placement.redirects);
  await insertChanges(transaction, state.lastChange + 1, events);
  state.lastChange += events.length;
}
