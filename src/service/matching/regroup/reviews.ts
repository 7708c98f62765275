import { compareIdentities } from "../../../entities/identity.ts";
import {
  type DoubtfulLink,
  entityPair,
  type OpenReview,
  openReviews,
  type PlacedRecord,
} from "../../../entities/reviews.ts";
import { groupBy } from "../../../group-by.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import { type Standing, standingsOfProfiles, standingsOfRecords } from "../../../store/entities/members.ts";
import type { Closure } from "./closure.ts";
import type { Graph, GraphGrouping } from "./graph.ts";

const placed = ({ id, table, system, key }: Standing, entity: number): PlacedRecord => ({
  id,
  table,
  system,
  key,
  entity,
});

/** The records of profiles outside the graph. One that has changed is left to its own regrouping. */
async function outsiders(
  transaction: Transaction,
  closure: Closure,
  profiles: Set<number>,
): Promise<Map<number, PlacedRecord[]>> {
  const standings = profiles.size > 0 ? await standingsOfProfiles(transaction, profiles) : [];
  const settled = standings.filter(
    ({ id, profile, member }) => member?.profile === profile && !closure.standings.has(id),
  );
  const byProfile = groupBy(settled.sort(compareIdentities), ({ profile }) => profile!);
  return new Map(
    [...byProfile].map(([profile, twins]) => [profile, twins.map((each) => placed(each, each.member!.entity))]),
  );
}

async function knownDifferent(
  transaction: Transaction,
  closure: Closure,
  entityOf: Map<number, number>,
): Promise<Set<string>> {
  const decisions = closure.decisions.filter(({ verdict }) => verdict === "different");
  const outside = decisions.flatMap(({ a, b }) => [a, b]).filter((id) => !closure.standings.has(id));
  const standings = outside.length > 0 ? await standingsOfRecords(transaction, outside) : [];
  const entityOutside = new Map(standings.map(({ id, member }) => [id, member?.entity]));
  return new Set(
    decisions.flatMap(({ a, b }) => {
      const [x, y] = [a, b].map((id) => entityOf.get(id) ?? entityOutside.get(id));
      return x !== undefined && y !== undefined ? [entityPair(x, y)] : [];
    }),
  );
}

/** The open reviews that name a record of the graph, given each record's new entity. */
export async function reviewsOf(
  transaction: Transaction,
  closure: Closure,
  graph: Graph,
  { links: all, held, rivals }: GraphGrouping,
  entityOf: Map<number, number>,
): Promise<OpenReview[]> {
  const doubtful = all.filter((link) => !link.automatic || held.has(link));
  const ends = doubtful.flatMap(({ a, b }) => [a, b]);
  const recordsOf = await outsiders(
    transaction,
    closure,
    new Set(ends.filter((profile) => !graph.recordsOf.has(profile))),
  );
  for (const profile of [...ends, ...[...rivals.values()].flat().flatMap(({ a, b }) => [a, b])]) {
    const twins = graph.recordsOf.get(profile);
    if (twins && !recordsOf.has(profile))
      recordsOf.set(
        profile,
        twins.map((each) => placed(each, entityOf.get(each.id)!)),
      );
  }
  const links = doubtful.map((link): DoubtfulLink => {
    const reason = held.get(link)?.reason ?? "score";
    // The entities that a decision holds apart are not asked about; other twins of such a link are in conflict with it.
    return {
      ...link,
      a: recordsOf.get(link.a) ?? [],
      b: recordsOf.get(link.b) ?? [],
      reason: reason === "different" ? "conflict" : reason,
    };
  });
  const setAside = [...rivals].map(([profile, own]) => ({
    records: recordsOf.get(profile)!,
    rivals: own.map(({ a, b, score, rule }) => ({ records: recordsOf.get(a === profile ? b : a)!, score, rule })),
  }));
  return openReviews(links, setAside, await knownDifferent(transaction, closure, entityOf));
}
