// Gives new groups their entity ids, and stores where the retired ids lead.
import { assignIds } from "../../../entities/ids.ts";
import { groupBy } from "../../../group-by.ts";
import type { GroupingState } from "../../../store/entities/groupings.ts";
import {
  sizesOfEntities,
  type Member,
  readRedirects,
  saveRedirects,
  type Standing,
} from "../../../store/entities/members.ts";
import { followIds } from "../../../store/entities/overrides.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { Closure } from "./closure.ts";

/** By record: all members of some entities, as they were before a change that is being undone. */
export type Earlier = Map<number, Pick<Member, "entity" | "since" | "former">>;

export interface Placement {
  entityOf: Map<number, number>;
  /** Where each retired id of these records leads. */
  redirects: Map<number, number>;
  /** The records whose group got its earlier id back. */
  restored: Earlier;
}

/** The groups that are again exactly an earlier entity, with its id, unless that has since gone to other records. */
async function asBefore(transaction: Transaction, groups: Standing[][], gone: Standing[], earlier: Earlier) {
  const membersOf = groupBy([...earlier.values()], ({ entity }) => entity);
  const own = new Set(groups.flat().map(({ id, member }) => earlier.has(id) && member?.entity));
  for (const { member } of gone) own.add(member?.entity);
  const elsewhere = await sizesOfEntities(
    transaction,
    [...membersOf.keys()].filter((id) => !own.has(id)),
  );
  const pinned = new Map<number, number>();
  groups.forEach((group, at) => {
    const entity = earlier.get(group[0]!.id)?.entity;
    if (entity === undefined || elsewhere.has(entity) || membersOf.get(entity)!.length !== group.length) return;
    if (group.every(({ id }) => earlier.get(id)?.entity === entity)) pinned.set(at, entity);
  });
  return pinned;
}

export async function placeGroups(
  transaction: Transaction,
  state: GroupingState,
  groups: Standing[][],
  closure: Closure,
  earlier?: Earlier,
): Promise<Placement> {
  const gone = earlier ? [...closure.standings.values()].filter(({ profile }) => profile === null) : [];
  const pinned = earlier ? await asBefore(transaction, groups, gone, earlier) : new Map<number, number>();
  const restored: Earlier = new Map(
    [...pinned.keys()].flatMap((at) => groups[at]!.map(({ id }) => [id, earlier!.get(id)!] as const)),
  );
  const formerOf = ({ id, member }: Standing) => (restored.get(id) ?? member)?.former ?? [];
  const formerIds = groups.flat().flatMap(formerOf);
  const stillRetired =
    formerIds.length > 0 ? await readRedirects(transaction, new Set(formerIds)) : new Map<number, number>();
  const holderOf = (standing: Standing) =>
    standing.member && {
      entity: standing.member.entity,
      since: standing.member.since,
      former: formerOf(standing).filter((id) => stillRetired.has(id)),
    };
  const { ids, retired, revived } = assignIds(
    groups.map((group) => group.map(holderOf)),
    () => ++state.lastEntity,
    pinned,
  );

  const redirects = new Map([...retired].map(([id, group]) => [id, ids[group]!]));
  await saveRedirects(transaction, revived, redirects);
  if (revived.length + redirects.size > 0) {
    const holders = groups.flat().flatMap(({ member }) => member?.entity ?? []);
    await followIds(transaction, new Set([...holders, ...stillRetired.values()]));
  }
  const entityOf = new Map<number, number>();
  groups.forEach((group, at) => group.forEach(({ id }) => entityOf.set(id, ids[at]!)));
  return { entityOf, redirects, restored };
}
