// The schema of an offline run: given, or inferred and learned from the rows; and then fitted to any labels.
import { freeName } from "../columns/fields.ts";
import type { LoadedRows } from "../columns/load.ts";
import type { Classes } from "../engine/classes/registry.ts";
import type { Engine } from "../engine/types.ts";
import { startLearning, type Draft, type Learned } from "../learn/index.ts";
import type { Table } from "../schema/types.ts";
import { refitToRows, type RefitFlags } from "./labels.ts";
import { compileDefinition } from "./schema-file.ts";

export interface LearnOptions extends RefitFlags {
  /** A schema definition. Without one, it is inferred and learned from the rows. */
  definition?: unknown;
  /** The match classes that it may name. Unset, the installed ones. */
  classes?: Classes | undefined;
  /** What to call a schema that is inferred. Unset, it has the name of the one file. */
  schemaName?: string | undefined;
  /** No system holds duplicates. */
  link?: boolean | undefined;
  /** Told what was decided, before the matching starts. */
  onNotes?: ((notes: string[]) => void) | undefined;
}

/** The schema that a run uses. `definition` is as a file would hold it. */
export interface RunSchema extends Learned {
  engine: Engine;
}

const withTables = (definition: Learned["definition"], settings: Partial<Table>): Learned["definition"] => ({
  ...definition,
  Tables: (definition.Tables as object[]).map((table) => ({ ...table, ...settings })),
});

/** The given schema, or else the tables and purposes that are inferred from the rows. */
export function draftFor(rows: LoadedRows, options: LearnOptions): Draft {
  const { link = false } = options;
  if (options.definition !== undefined) {
    const written = options.definition as Learned["definition"];
    const definition = link ? withTables(written, { unique: true }) : written;
    return {
      engine: compileDefinition(definition, options.custom, options.classes),
      finish: () => ({ definition, notes: [] }),
    };
  }
  const name = options.schemaName ?? (rows.files.length === 1 ? rows.files[0]!.system : "records");
  const idColumn = rows.idColumn ?? freeName("record_key", rows.columns);
  const draft = startLearning(rows, { name, idColumn, sourceColumn: rows.sourceColumn, link });
  if (rows.idColumn !== undefined) return draft;
  const withContentKeys = (learned: Learned) => ({
    ...learned,
    definition: withTables(learned.definition, { keyFromContent: true }),
  });
  return { ...draft, finish: () => withContentKeys(draft.finish()) };
}

export async function learn(rows: LoadedRows, draft: Draft, options: LearnOptions): Promise<RunSchema> {
  const unlabelled = draft.finish();
  const learned = options.labels === undefined ? unlabelled : await refitToRows(unlabelled.definition, rows, options);
  const notes = [...new Set([...unlabelled.notes, ...learned.notes])];
  options.onNotes?.(notes);
  const isAsGiven = options.definition !== undefined && learned === unlabelled;
  return {
    ...learned,
    notes,
    engine: isAsGiven ? draft.engine : compileDefinition(learned.definition, options.custom, options.classes),
  };
}
