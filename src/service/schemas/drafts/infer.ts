// From a file to a proposed schema, and what it makes of each column.
import { parse } from "node:path";
import { loadDataset, type LoadedRows } from "../../../columns/load.ts";
import { freeName } from "../../../columns/fields.ts";
import { installedClasses } from "../../../engine/classes/registry.ts";
import type { Mapsets } from "../../../engine/types.ts";
import type { ReadOptions } from "../../../sources/types.ts";
import { definitionText } from "../../../learn/definition-text.ts";
import { learnSchema } from "../../../learn/index.ts";
import { Problem } from "../../../problem.ts";
import { normaliseSchema } from "../../../schema/read.ts";
import type { MatchClassName } from "../../../schema/types.ts";
import { outlineOf } from "../outline.ts";
import { guessIdColumn, guessSystemColumn, idFault } from "./identity-columns.ts";

const EXAMPLES = 3;
const EXAMPLE_LENGTH = 100;

export interface Corrections {
  /** Unset, a column is guessed; "" says that there is none. */
  id?: string | undefined;
  source?: string | undefined;
  /** By column. Null leaves one out. */
  classes?: [string, MatchClassName | null][] | undefined;
}

export interface InferRequest extends Corrections {
  path: string;
  reading: ReadOptions & { name: string };
  mapsets: Mapsets;
}

function chooseColumn(rows: LoadedRows, given: string | undefined, guess: () => string | undefined) {
  if (given === undefined) return guess();
  if (given === "" || rows.columns.includes(given)) return given || undefined;
  throw new Problem(422, `There is no column ${JSON.stringify(given)}. The columns are ${rows.columns.join(", ")}.`);
}

function describeValues(rows: LoadedRows, name: string) {
  const column = rows.columns.indexOf(name);
  if (column < 0) return { examples: [], filled: null };
  const length = Math.min(EXAMPLES, rows.distinctCount(column));
  return {
    examples: Array.from({ length }, (_, at) => rows.valueText(column, at + 1).slice(0, EXAMPLE_LENGTH)),
    filled: rows.valueIds(column).reduce((count, id) => count + Number(id !== 0), 0),
  };
}

/** A sent file's rows, and the columns that say which record each is. */
export async function readSent({ path, reading, ...asked }: Omit<InferRequest, "mapsets">) {
  const warnings: string[] = [];
  // Messages name the file that was sent, and not its temporary copy.
  const renamed = (message: string) => message.replace(path, () => reading.name);
  const onWarning = (message: string) => void warnings.push(renamed(message));
  const rows = await loadDataset([path], { ...reading, onWarning }).catch((error: unknown) => {
    throw error instanceof Problem ? new Problem(error.status, renamed(error.message)) : error;
  });
  if (rows.rowCount === 0) throw new Problem(422, `${reading.name}: there are no rows to learn from.`);
  const sourceColumn = chooseColumn(rows, asked.source, () => guessSystemColumn(rows));
  const idColumn = chooseColumn(rows, asked.id, () => guessIdColumn(rows, sourceColumn));
  if (sourceColumn !== undefined) rows.shared.source = rows.columns.indexOf(sourceColumn);
  return { rows, warnings, sourceColumn, idColumn, primaryKey: idColumn ?? freeName("record_key", rows.columns) };
}

/** The file's columns, and then those within them that are compared. */
export const describeColumns = (rows: LoadedRows, compared: string[]) =>
  [...new Set([...rows.columns, ...compared])].map((name) => ({ name, ...describeValues(rows, name) }));

export async function inferSchema({ mapsets, classes, ...request }: InferRequest) {
  const { rows, warnings, sourceColumn, idColumn, primaryKey } = await readSent(request);
  const fault = request.id && idFault(rows, request.id, sourceColumn);
  if (fault) throw new Problem(422, `The column ${JSON.stringify(idColumn)} cannot be the id: ${fault}.`);
  const { definition, notes } = learnSchema(rows, {
    name: parse(request.reading.name).name,
    idColumn: primaryKey,
    keyFromContent: idColumn === undefined,
    sourceColumn,
    classes: new Map(classes),
    mapsets,
  });
  const schema = normaliseSchema(definition);
  const declared = outlineOf(schema).tables[0]!.columns;
  const compared = declared.flatMap(({ colName, matchClass }) => (matchClass ? colName : []));
  return {
    name: schema.SchemaName,
    source: definitionText(definition),
    notes,
    warnings,
    rows: rows.rowCount,
    /** Null where the file has none, and so its rows get keys from their content. */
    idColumn: idColumn ?? null,
    sourceColumn: sourceColumn ?? null,
    /** What a column can be corrected to. */
    classes: [...installedClasses()].map(([name, { compares }]) => ({ name, compares })),
    columns: describeColumns(rows, compared).map((column) => ({
      ...column,
      matchClass: declared.find(({ colName }) => colName === column.name)?.matchClass ?? null,
    })),
  };
}

export type Inference = Awaited<ReturnType<typeof inferSchema>>;
