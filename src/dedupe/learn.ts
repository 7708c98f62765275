// The schema of an offline run: given, or inferred and learned from the rows; and then fitted to any labels.
import { freeName } from "../columns/fields.ts";
import type { LoadedRows } from "../columns/load.ts";
import type { Classes } from "../engine/classes/registry.ts";
import { SAME_ENTITY } from "../engine/rules.ts";
import type { Engine } from "../engine/types.ts";
import { startLearning, type Draft, type Label, type Learned } from "../learn/index.ts";
import type { Preference } from "../learn/priors/index.ts";
import { preferredThresholds } from "../learn/rule.ts";
import type { Rule, Schema, Table } from "../schema/types.ts";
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
  /** Moves the thresholds, to merge less or more. */
  prefer?: Preference | undefined;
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
  const otherIds = rows.files.flatMap((file) => (file.idColumn === idColumn ? [] : (file.idColumn ?? [])));
  const classes = new Map(otherIds.map((column) => [column, null]));
  const keyFromContent = rows.idColumn === undefined;
  return startLearning(rows, { name, idColumn, keyFromContent, classes, sourceColumn: rows.sourceColumn, link });
}

function withPreference(
  definition: Learned["definition"],
  { Rules }: Schema,
  prefer: Preference,
): Learned["definition"] {
  const moved = (written: Record<string, unknown>, at: number) => {
    const rule = Rules.find(({ order }) => order === Number(written.order ?? at))!;
    return rule.action === SAME_ENTITY ? { ...written, ...preferredThresholds(rule, prefer) } : written;
  };
  return { ...definition, Rules: ((definition.Rules ?? []) as Record<string, unknown>[]).map(moved) };
}

/** Labels refit a learned rule, and leave a hand-written one as it is. */
export async function learn(
  rows: LoadedRows,
  draft: Draft,
  labels: Label[],
  options: LearnOptions,
): Promise<RunSchema> {
  const isGiven = options.definition !== undefined;
  const isRefitted = isGiven && labels.length > 0 && draft.engine.schema.Rules.some(isLearnedEntityRule);
  const drafted = draft.finish(labels);
  const learned = isRefitted ? await refitToRows(drafted.definition, rows, options) : drafted;
  options.onNotes?.(learned.notes);
  const compiled = (definition: unknown) => compileDefinition(definition, options.custom, options.classes);
  const engine = isGiven && !isRefitted ? draft.engine : compiled(learned.definition);
  if (!options.prefer) return { ...learned, engine };
  const definition = withPreference(learned.definition, engine.schema, options.prefer);
  return { ...learned, definition, engine: compiled(definition) };
}

const isLearnedEntityRule = ({ active, action, scoring }: Rule): boolean =>
  active && action === SAME_ENTITY && scoring === "learned";
