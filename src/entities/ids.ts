/** What a record knows of entity ids before it is regrouped. Lower ids are older. */
export interface Holder {
  entity: number;
  /** Lower for a record that has had its id longer. */
  since: number;
  /** The ids that it had before merges, and that are still retired. */
  former: number[];
}

export interface IdAssignment {
  /** Each group's id. */
  ids: number[];
  /** The group that each retired id leads to, for the ids that these records have or had. */
  retired: Map<number, number>;
  /** Retired ids that were taken back. */
  revived: number[];
}

/** A group's records, in identity order. One that is new has no holder. */
type Group = (Holder | undefined)[];

interface Claim {
  group: number;
  records: number;
  /** Records that did not get the id through a merge. */
  native: number;
  since: number;
}

/** For each id that `idsOf` names, the groups that hold its records, the best claim first. */
function claimsOn(groups: Group[], idsOf: (holder: Holder) => number[]): Map<number, Claim[]> {
  const claims = new Map<number, Claim[]>();
  groups.forEach((holders, group) => {
    for (const holder of holders) {
      if (!holder) continue;
      for (const id of idsOf(holder)) {
        const rivals = claims.get(id) ?? [];
        claims.set(id, rivals);
        if (rivals.at(-1)?.group !== group) rivals.push({ group, records: 0, native: 0, since: holder.since });
        const claim = rivals.at(-1)!;
        claim.records += 1;
        claim.native += holder.former.length === 0 ? 1 : 0;
        claim.since = Math.min(claim.since, holder.since);
      }
    }
  });
  for (const rivals of claims.values()) rivals.sort((x, y) => y.records - x.records || x.since - y.since);
  return claims;
}

/**
 * Gives each group its id, so that ids outlive changes and undoing a merge restores them. `pinned` has the ids that
 * some groups get whatever their records hold.
 */
export function assignIds(groups: Group[], newId: () => number, pinned = new Map<number, number>()): IdAssignment {
  const current = claimsOn(groups, (holder) => [holder.entity]);
  const former = claimsOn(groups, (holder) => holder.former);
  const returnable = [...former]
    .flatMap(([id, rivals]) => rivals.map((claim) => ({ id, ...claim })))
    .toSorted((x, y) => y.records - x.records || x.id - y.id);
  const canReturn = new Set(
    returnable.filter(({ group, records }) => records * 2 > groups[group]!.length).map(({ group }) => group),
  );

  const ids = new Map(pinned);
  const taken = new Set(pinned.values());
  const retired = new Map<number, number>();
  for (const [id, rivals] of [...current].toSorted(([x], [y]) => x - y)) {
    if (taken.has(id)) continue;
    let heir = rivals[0]!;
    // The larger side of an undone merge has an id of its own to go back to, so it leaves this one to its first owners.
    if (canReturn.has(heir.group)) heir = rivals.reduce((best, claim) => (claim.native > best.native ? claim : best));
    if (ids.has(heir.group)) retired.set(id, heir.group);
    else ids.set(heir.group, id);
  }

  const revived = new Set([...taken].filter((id) => !current.has(id)));
  for (const { id, group } of returnable) {
    if (ids.has(group) || revived.has(id)) continue;
    ids.set(group, id);
    revived.add(id);
  }
  for (const [id, rivals] of former) if (!revived.has(id)) retired.set(id, rivals[0]!.group);
  return { ids: groups.map((_, group) => ids.get(group) ?? newId()), retired, revived: [...revived] };
}
