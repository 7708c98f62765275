// The library: the engine and the offline run, with no database or server.
import { runDedupe } from "./dedupe/dedupe.ts";
import { compileDefinition } from "./dedupe/schema-file.ts";
import type { Changes } from "./dedupe/previous.ts";
import { entityIdsOf, goldenEntities, type GoldenEntity } from "./dedupe/results.ts";
import type { RowLink } from "./dedupe/row-links.ts";
import type * as builtin from "./engine/classes/builtin.ts";
import type { PluginClass } from "./engine/classes/plugin-class.ts";
import { BUILTIN_CLASSES, withClasses } from "./engine/classes/registry.ts";
import type { Engine, SourceRecord } from "./engine/types.ts";
import { loadPlugins } from "./plugins.ts";
import { Problem } from "./problem.ts";
import type { ReadOptions } from "./sources/types.ts";
import type { Estimate } from "./learn/estimate.ts";
import type { DynamicRule } from "./schema/types.ts";

export { Problem } from "./problem.ts";
// What a match class of one's own may need.
export { isPlaceholder } from "./engine/classes/placeholder.ts";
export type { UsualRole } from "./engine/classes/types.ts";
export { fold } from "./engine/text/fold.ts";
export { editDistance, editSimilarity } from "./engine/text/metrics.ts";
export { phoneticCodes } from "./engine/text/phonetic.ts";
export { words } from "./engine/text/tokens.ts";
export type { Changes, Estimate, GoldenEntity, PluginClass, RowLink };
export type {
  Acceptance,
  Engine,
  Identity,
  Key,
  Origin,
  Outcome,
  Profile,
  PurposeExplanation,
  RuleExplanation,
  SourceRecord,
  Verdict,
} from "./engine/types.ts";
export type { DynamicRule, Schema } from "./schema/types.ts";

/** A built-in class's name, or that of a plug-in's class. */
export type MatchClassName = keyof typeof builtin | (string & {});

export interface CompileOptions {
  /** Dynamic rules between the built-in ones and the schema's own, as `mapset.custom` holds them. */
  mapset?: DynamicRule[];
  /** Match classes of your own, as a plug-in's default export lists them. */
  classes?: readonly PluginClass[];
}

export interface DedupeOptions
  extends CompileOptions, Pick<ReadOptions, "format" | "encoding" | "delimiter" | "sheet" | "recordElement" | "query"> {
  /** A schema definition. Without one, it is inferred and learned from the records. */
  schema?: object;
  /** The field that holds each record's key. Of several, each file takes the first that it has. */
  id?: string | readonly string[];
  /** Files that the command `dedupe` wrote, the latest first. Their entity ids are kept. */
  previous?: string | readonly string[];
  /** A file of decisions that bind: the columns `key_a`, `key_b` and `verdict`. */
  decisions?: string;
  /** The field that holds each record's system. */
  source?: string;
  /** No system holds duplicates. */
  link?: boolean;
  /** Also finds households. */
  households?: boolean;
  /** The schema's table of records that name none. */
  table?: string;
  /** Moves the thresholds, to merge less or more. */
  prefer?: "precision" | "recall";
  threads?: number;
  /** Modules that add match classes. Other threads can load these, whereas `classes` keeps the run to one thread. */
  plugins?: readonly (string | URL)[];
}

export interface DedupeResult {
  /** The entity of each record, in the order given. Entities are numbered from 1, or keep their `previous` ids. */
  entityIds: Int32Array;
  entityCount: number;
  /** With `households`, the household of each record. */
  householdIds?: Int32Array | undefined;
  /** What is different from the `previous` result. */
  changes?: Changes | undefined;
  /** The definition that was used. `compile` takes it, and so does the service. */
  schema: Record<string, unknown>;
  /** What was inferred, in plain lines. */
  notes: string[];
  warnings: string[];
  /** Precision and recall, estimated without labels. Undefined under a schema that was given. */
  estimate: Estimate | undefined;
  /** Rows of files that could not be read. They have no place in `entityIds`. */
  rejected: { file: string; line: number; detail: string }[];
  /** The record at a position in `entityIds`. */
  record(position: number): SourceRecord;
  /** Each entity's records, by position, and its golden record. */
  entities(): Iterable<GoldenEntity>;
  /** The pairs that reach Review or Auto-Match, by position. */
  pairs(): Iterable<RowLink>;
}

/** Compiles a schema definition, as a schema file holds it. An invalid one throws a Problem that lists every error. */
export function compile(definition: object, options: CompileOptions = {}): Engine {
  if ((options as DedupeOptions).plugins?.length) {
    throw new Problem(
      422,
      "compile cannot load `plugins`. Import the module, and pass its default export as `classes`.",
    );
  }
  return compileDefinition(definition, options.mapset, withClasses(BUILTIN_CLASSES, options.classes ?? []));
}

const arePaths = (input: unknown): input is string[] =>
  Array.isArray(input) && input.length > 0 && input.every((item) => typeof item === "string");

/** Finds the entities among records, or in the files at some paths. */
export async function dedupe(
  input: Iterable<object> | AsyncIterable<object> | string | readonly string[],
  options: DedupeOptions = {},
): Promise<DedupeResult> {
  const paths = typeof input === "string" ? [input] : arePaths(input) ? input : undefined;
  const warnings: string[] = [];
  const classes = withClasses(await loadPlugins(options.plugins ?? []), options.classes ?? []);
  // A function cannot be sent to another thread.
  const threads = options.classes?.length ? 1 : options.threads;
  if (threads === 1 && (options.threads ?? 1) > 1) {
    warnings.push("the run took one thread, because of `classes`; to use more, name their module in `plugins`");
  }
  const run = await runDedupe(paths ? { files: paths } : { records: input as Iterable<SourceRecord> }, {
    ...options,
    classes,
    threads,
    definition: options.schema,
    custom: options.mapset,
    onWarning: (message) => warnings.push(message),
  });
  const { rows, matching, definition, notes, estimated } = run;
  return {
    entityIds: entityIdsOf(run),
    changes: run.lasting?.changes,
    entityCount: matching.entityCount,
    householdIds: run.householdOf,
    schema: definition,
    notes,
    warnings,
    estimate: estimated,
    rejected: rows.badRows.map(({ file, line, detail }) => ({ file: rows.files[file]!.name, line, detail })),
    record: (position) => rows.record(position),
    entities: () => goldenEntities(run),
    pairs: () => matching.links(),
  };
}
