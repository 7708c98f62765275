// From files or records to entities, under a schema that is given or learned.
import { compile } from "../engine/compile.ts";
import type { Engine, SourceRecord } from "../engine/types.ts";
import { learnSchema, type Learned } from "../learn/index.ts";
import { builtinMapset } from "../schema/builtin-mapset.ts";
import { normaliseSchema } from "../schema/read.ts";
import type { DynamicRule, Table } from "../schema/types.ts";
import { checkFit } from "./fit.ts";
import { datasetOf, loadDataset, type LoadedRows, type LoadOptions } from "./load.ts";
import { freeName } from "./output.ts";
import { matchDataset, type Matching, type MatchOptions } from "./run.ts";

export type DedupeInput =
  { files: readonly string[] } | { records: Iterable<SourceRecord> | AsyncIterable<SourceRecord> };

export interface RunOptions extends LoadOptions, MatchOptions {
  /** A schema definition. Without one, it is inferred and learned from the rows. */
  definition?: unknown;
  custom?: DynamicRule[] | undefined;
  /** What to call a schema that is inferred. */
  schemaName?: string | undefined;
  /** No system holds duplicates. */
  link?: boolean | undefined;
  /** Fits the schema further before it is used, as to labelled pairs. */
  refit?:
    ((definition: Record<string, unknown>, rows: LoadedRows, options: RunOptions) => Promise<Learned>) | undefined;
  /** Told what was decided, before the matching starts. */
  onNotes?: ((notes: string[]) => void) | undefined;
}

export interface Run {
  rows: LoadedRows;
  /** The schema that was used, as a file would hold it. */
  definition: Record<string, unknown>;
  notes: string[];
  engine: Engine;
  matching: Matching;
}

type Definition = Record<string, unknown> & { Tables: object[] };

export const compileDefinition = (definition: unknown, custom?: DynamicRule[]): Engine => {
  const schema = normaliseSchema(definition);
  return compile(schema, { builtin: schema.builtinMapset ? builtinMapset() : [], custom });
};

const withTables = (definition: Definition, settings: Partial<Table>): Definition => ({
  ...definition,
  Tables: definition.Tables.map((table) => ({ ...table, ...settings })),
});

/** `name` is the schema's; unset, it is that of the one file. */
export function learnedDefinition(
  rows: LoadedRows,
  link: boolean,
  name = rows.files.length === 1 ? rows.files[0]!.system : "records",
): Learned {
  const idColumn = rows.idColumn ?? freeName("record_key", rows.columns);
  const learned = learnSchema(rows, { name, idColumn, sourceColumn: rows.sourceColumn, link });
  if (rows.idColumn !== undefined) return learned;
  return { ...learned, definition: withTables(learned.definition as Definition, { keyFromContent: true }) };
}

export async function runDedupe(input: DedupeInput, options: RunOptions): Promise<Run> {
  const given = options.definition === undefined ? undefined : normaliseSchema(options.definition);
  const declared = given?.Tables.flatMap(({ columns }) => columns.map(({ colName }) => colName));
  const loading = { ...options, columns: declared };
  const rows = await ("files" in input ? loadDataset(input.files, loading) : datasetOf(input.records, loading));

  const chosen = given
    ? { definition: options.definition, notes: [] }
    : learnedDefinition(rows, options.link ?? false, options.schemaName);
  const first =
    options.link && given
      ? withTables(chosen.definition as Definition, { unique: true })
      : (chosen.definition as Definition);
  const refitted = await options.refit?.(first, rows, options);
  const definition = refitted?.definition ?? first;
  const notes = [...new Set([...chosen.notes, ...(refitted?.notes ?? [])])];
  options.onNotes?.(notes);
  const engine = compileDefinition(definition, options.custom);
  const matching = await matchDataset(rows, engine, options);
  if (given) checkFit(rows, engine, matching, options.onWarning);
  if (options.link && matching.systemCount === 1 && rows.rowCount > 1) {
    options.onWarning?.(
      "all rows are of one system, so linking joins none; give several files, or name a source column",
    );
  }
  return { rows, definition, notes, engine, matching };
}
