import type { Profile, SourceRecord } from "../engine/types.ts";

export interface Decision {
  a: number;
  b: number;
  verdict: "same" | "different";
}

/** Records are numbered from 0 in identity order (see `compareIdentities`), and so ties break the same way everywhere. */
export interface GroupingInput {
  /** Each record's profile number. Twins share one; a record with no keys has one of its own. */
  profileOf: ArrayLike<number>;
  profileCount: number;
  /** Called only where a constraint needs the values. */
  profile: (profileNumber: number) => Profile;
  /** Auto-Match EID links between profiles, in any order, each once. A link from a profile to itself joins its twins. */
  links: { a: ArrayLike<number>; b: ArrayLike<number>; score: ArrayLike<number> };
  /** People's decisions, between record numbers. */
  decisions: readonly Decision[];
  /** Shortcuts for a caller that has these at hand. Each must answer as the engine does for the profiles. */
  origin?: (profileNumber: number) => Pick<Profile, "table" | "system">;
  marks?: (profileNumber: number) => string;
  conflict?: (a: number, b: number) => string | undefined;
  entityScore?: (a: number, b: number) => number | undefined;
  /** Hears of each link that does not join some pair of its records in its turn, even if they are joined later. */
  onRefused?: (a: number, b: number) => void;
}

export type HoldReason = "different" | "conflict" | "unique" | "cohesion" | "ambiguous";

export interface Hold {
  reason: HoldReason;
  detail: string;
}

export interface Grouping {
  /** For each record, the lowest record number of its entity. */
  groupOf: Int32Array;
  /** Why some pair of a link's records ended in different entities, by the link's position in the input. */
  held: Map<number, Hold>;
  /** For each profile that is ambiguous, the positions of its links to its rivals, the best first. */
  rivals: Map<number, number[]>;
}

export interface GoldenMember<Ref> {
  ref: Ref;
  table: string;
  system: string;
  record: SourceRecord;
  /** Rises with the commit order of the record's last change. */
  sequence: number;
}

export interface Golden<Ref> {
  golden: SourceRecord;
  /** The records that gave each column's value, by `colName`. */
  provenance: Record<string, Ref[]>;
}
