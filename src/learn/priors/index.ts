// What is believed before a file is seen. docs/learning.md explains each entry of priors.json.
import { createRequire } from "node:module";
import type { ComparisonMethod } from "../../schema/learned-model.ts";
import type { Role } from "../roles.ts";
import type file from "./priors.json";

export interface RoleBelief {
  /** The shares of matches whose values are the same, and unlike. The rest are near. */
  same: number;
  unlike: number;
  /** The share of strangers whose values are the same. */
  byChance: number;
  /** The most matches that may be unlike: this share, and so many for each that is near, but never over the last. */
  mostUnlike: number[];
  /** The fewest matches whose values are equivalent. */
  leastSame?: number;
  /** The score under which values are unlike, where it is not the method's. */
  nearFrom?: number;
  /** From the lowest level up: how pairs that are "alike" spread. */
  alike?: number[];
}

/**
 * How a field behaves in a kind of pair: as between strangers; as in a match; alike but never equivalent; the same by
 * coincidence, and so mostly for common values; or in whatever way the data shows, starting from
 * shared half of the time, or seldom.
 */
export const TIES = ["chance", "shared", "alike", "coincidence", "open", "seldom"] as const;
export type Tie = (typeof TIES)[number];

/** Its lists name roles and groups of roles, parted by spaces. */
export interface KindBelief extends Partial<Record<Tie, string>> {
  name: string;
  /** Such pairs for each record: in a file too small to tell, at the least, and at the most. */
  usual: number;
  least: number;
  most?: number;
  /** The least for each match, until there are enough to tell. At 1, what it shares with a match does not merge. */
  leastForEachMatch?: number;
  /** Such a kind looks like the more untidy matches, and left to itself would take them. So it keeps
   * its believed form, and the matches are fitted first. */
  yields?: boolean;
  /** Only among things that cannot move, and whose pairs do not compete. */
  ofSites?: boolean;
  /** The kind is told from the others only where each of these lists has a field. */
  needs: string[];
}

/** What labelled sets showed of a role: the share of their matches at each level. */
export interface FittedRole {
  sets: number;
  levels: number[];
}

export interface Priors extends Omit<
  typeof file,
  "methods" | "roles" | "ofSites" | "unconfirmed" | "kinds" | "groups" | "fitted"
> {
  methods: Record<ComparisonMethod, (typeof file)["methods"]["class"]>;
  roles: Record<Role, RoleBelief>;
  /** What holds instead where the rows cannot move: another address is another shop. */
  ofSites: Partial<Record<Role, RoleBelief>>;
  /** What holds instead where no address, identifier or the like can confirm a match, and context must tell. */
  unconfirmed: Partial<Record<Role, RoleBelief>>;
  groups: Record<string, string>;
  kinds: KindBelief[];
  fitted: Partial<Record<Role, FittedRole>>;
}

export const PRIORS = createRequire(import.meta.url)("./priors.json") as Priors;

export type Preference = Exclude<keyof Priors["thresholds"], "balanced">;

/** Whether a list of roles and groups names the role. */
export const isAmong = (role: Role, list = ""): boolean =>
  list.split(" ").some((name) => name === role || (name in PRIORS.groups && isAmong(role, PRIORS.groups[name])));
