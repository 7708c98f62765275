// The kinds of pair that are no match. Each shares some evidence with a match: a home, a name, a setting. So none of
// that can carry a merge alone, and pairs that share it have a class to go to other than the matches.
import { isAmong, PRIORS, TIES, type KindBelief, type Tie } from "../priors/index.ts";
import type { Role } from "../roles.ts";

export interface Kind extends Omit<KindBelief, "needs" | Tie> {
  tie(role: Role): Tie;
}

const STRANGERS: Kind = { name: "strangers", usual: 0, least: 0, tie: () => "chance" };

/** Those that these fields can tell apart. Strangers come first. */
export function nonMatchKinds(roles: Role[], areSites: boolean): Kind[] {
  const possible = PRIORS.kinds.filter(
    ({ needs, ofSites }) => (areSites || !ofSites) && needs.every((list) => roles.some((role) => isAmong(role, list))),
  );
  // Of two ways to see one kind, the first has the better fields to go by.
  const distinct = possible.filter((kind) => possible.find(({ name }) => name === kind.name) === kind);
  return [
    STRANGERS,
    ...distinct.map((kind) => ({
      ...kind,
      tie: (role: Role) => TIES.find((tie) => isAmong(role, kind[tie])) ?? "chance",
    })),
  ];
}
