// From files or records to entities, under a schema that is given or learned.
import { compile } from "../engine/compile.ts";
import type { Engine, SourceRecord } from "../engine/types.ts";
import { startLearning, type Draft, type Learned } from "../learn/index.ts";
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
export function draftOf(
  rows: LoadedRows,
  link: boolean,
  name = rows.files.length === 1 ? rows.files[0]!.system : "records",
): Draft {
  const idColumn = rows.idColumn ?? freeName("record_key", rows.columns);
  const draft = startLearning(rows, { name, idColumn, sourceColumn: rows.sourceColumn, link });
  if (rows.idColumn !== undefined) return draft;
  const withContentKeys = (learned: Learned) => ({
    ...learned,
    definition: withTables(learned.definition as Definition, { keyFromContent: true }),
  });
  return { ...draft, finish: () => withContentKeys(draft.finish()) };
}

export async function runDedupe(input: DedupeInput, options: RunOptions): Promise<Run> {
  const given = options.definition === undefined ? undefined : normaliseSchema(options.definition);
  const declared = given?.Tables.flatMap(({ columns }) => columns.map(({ colName }) => colName));
  const loading = { ...options, columns: declared, threads: options.threads ?? given?.threadSize };
  const rows = await ("files" in input ? loadDataset(input.files, loading) : datasetOf(input.records, loading));

  let settled!: Pick<Run, "definition" | "notes" | "engine">;
  async function settle(chosen: Learned): Promise<Engine> {
    const refitted = await options.refit?.(chosen.definition, rows, options);
    const { definition } = refitted ?? chosen;
    const notes = [...new Set([...chosen.notes, ...(refitted?.notes ?? [])])];
    options.onNotes?.(notes);
    settled = { definition, notes, engine: compileDefinition(definition, options.custom) };
    return settled.engine;
  }
  let matching: Matching;
  if (given) {
    const written = options.definition as Definition;
    const definition = options.link ? withTables(written, { unique: true }) : written;
    matching = await matchDataset(rows, await settle({ definition, notes: [] }), options);
  } else {
    const draft = draftOf(rows, options.link ?? false, options.schemaName);
    matching = await matchDataset(rows, draft.engine, options, () => settle(draft.finish()));
  }
  if (given) checkFit(rows, settled.engine, matching, options.onWarning);
  if (options.link && matching.systemCount === 1 && rows.rowCount > 1) {
    options.onWarning?.(
      "all rows are of one system, so linking joins none; give several files, or name a source column",
    );
  }
  return { rows, ...settled, matching };
}
