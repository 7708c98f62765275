import type { DynamicRule, Schema } from "../schema/types.ts";
import type { Classes } from "./classes/registry.ts";
import type { EngineColumn } from "./columns.ts";
import type {
  CompiledIndex,
  FieldWarning,
  Identity,
  Key,
  KeyUse,
  Origin,
  Outcome,
  Profile,
  SourceRecord,
  Verdict,
} from "./data.ts";
import type { Keys } from "./keys.ts";
import type { Rules } from "./rules.ts";
import type { Pair, ScoredPurpose } from "./scorer.ts";
import type { Tables } from "./tables.ts";

export type * from "./data.ts";

/** The layers of dynamic rules that lie under a schema's own. */
export interface Mapsets {
  builtin: DynamicRule[];
  custom?: DynamicRule[] | undefined;
}

/** A compiled schema. Every function is pure; bad input throws a Problem. */
export interface Engine {
  readonly schema: Schema;
  readonly mapsets: Mapsets;
  readonly classes: Classes;
  /** In the order of the schema's `Purposes`. */
  readonly purposes: readonly ScoredPurpose[];
  /** What the functions below are made of, for a bulk run that keeps its values in columns. */
  readonly parts: { tables: Tables; columns: readonly EngineColumn[]; keys: Keys; rules: Rules };
  /** In the order of the schema's `Indexes`. */
  readonly indexes: CompiledIndex[];
  /** Which record this is. Only storing a record needs this, and so its primary key. */
  identify(record: SourceRecord, origin?: Origin): Identity;
  /** To standardise a record for storing, pass its identity as the origin. */
  standardise(record: SourceRecord, origin?: Origin): Profile;
  /** A warning for each column whose value can be read in two ways, naming the setting that settles it. */
  warnings(record: SourceRecord, origin?: Origin): FieldWarning[];
  /** Whether a column's text is empty, or a placeholder in the class that reads the column. */
  isMissing(table: string, colName: string, text: string): boolean;
  /** Readable keys. */
  keys(profile: Profile, use?: KeyUse): Key[];
  /** The same keys as distinct 53-bit integers; without `use`, those of both kinds of index. */
  keyHashes(profile: Profile, use?: KeyUse): number[];
  /** `indexes[hash % MAX_INDEXES]`. */
  indexOfKey(hash: number): CompiledIndex;
  /** The actions that reach Review or Auto-Match, EID first. This is the fast path. */
  outcomes(a: Profile, b: Profile): Outcome[];
  /** The same as `outcomes`, explained. */
  verdicts(a: Profile, b: Profile): Verdict[];
  /** The one verdict to show: the first of `verdicts`, else No-Match with the best score. */
  compare(a: Profile, b: Profile): Verdict;
  /** The verdict of a search, or undefined where the stored record stays under its table's `candidateThreshold`. */
  search(query: Profile, stored: Profile): Verdict | undefined;
  /** Two records as a rule's scorer sees them. */
  pair(a: Profile, b: Profile): Pair;
  /** The score of the deciding EID rule, else the best; undefined where no EID rule applies to the two. */
  entityScore(a: Profile, b: Profile): number | undefined;
  /** The conflict between two records, in words: by NR in a purpose of an active EID rule, or in an exclusive purpose. */
  conflict(a: Profile, b: Profile): string | undefined;
  /** "" for a record that can conflict with none. Records with equal marks conflict with the same records. */
  marks(profile: Profile): string;
  /** A short name for a record, from the columns that have a `labelPos`, else from its first mapped columns. */
  label(record: SourceRecord, table: string): string;
}
