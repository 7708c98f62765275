// The start of a sent file: how it is read, and which table takes it.
import { parse } from "node:path";
import { looseName } from "../../../engine/paths.ts";
import type { TableReader } from "../../../engine/tables.ts";
import type { Engine, Origin } from "../../../engine/types.ts";
import { readTable } from "../../../sources/read.ts";
import { spool } from "../../../sources/spool.ts";
import type { ReadOptions } from "../../../sources/types.ts";
import { LIMITS } from "../../limits.ts";
import type { SpooledFile } from "./commits.ts";

const ROWS_SHOWN = 4;
const LONGEST_CELL = 200;

/** A file's name without its folder and its endings, as in `exports/crm.csv.gz`. */
export const stemOf = (name = ""): string => parse(name.replace(/\.(gz|zip)$/i, "").replaceAll("\\", "/")).name;

export async function readHead(path: string, reading: ReadOptions) {
  const warnings: string[] = [];
  const chosen: { delimiter?: string; sheet?: string; sheets?: string[] } = {};
  const { fields, batches } = await readTable(path, {
    ...reading,
    onWarning: (message) => void warnings.push(message),
    onChosen: (more) => void Object.assign(chosen, more),
  });
  const rows: string[][] = [];
  for await (const batch of batches) {
    for (const { line, detail } of batch.rejected.slice(0, 1)) warnings.push(`Line ${line} cannot be read: ${detail}`);
    rows.push(...batch.rows.slice(0, ROWS_SHOWN - rows.length));
    if (rows.length === ROWS_SHOWN || warnings.length > ROWS_SHOWN) break;
  }
  const cells = rows.map((row) => fields.map((_, at) => (row[at] ?? "").slice(0, LONGEST_CELL)));
  return { ...chosen, columns: fields, rows: cells, warnings };
}

/** Where a schema has several tables and neither the request nor the rows name one, the file shows which is meant. */
export async function originOfFile(
  { parts }: Engine,
  path: string,
  origin: Origin,
  reading: ReadOptions,
): Promise<Origin> {
  if (origin.table !== undefined || parts.tables.all.length === 1) return origin;
  const { columns } = await readHead(path, reading);
  const table = parts.tables.ofFile({ name: stemOf(reading.name), columns, system: origin.system });
  const namesOwn = columns.includes("Table") && !table?.columns.has("Table");
  return namesOwn ? origin : { ...origin, table: table?.name };
}

const isAmong = (columns: string[], colName: string): boolean =>
  columns.some((column) => `${looseName(colName)}.`.startsWith(`${looseName(column)}.`));

function comparedColumns({ parts }: Engine, table: string): string[] {
  const read = parts.columns.flatMap(({ readers }) => readers.get(table)?.slots.flat() ?? []);
  return [...new Set(read.map(({ colName }) => colName))];
}

/** Whether a file has the table's key, and most of the columns that are compared. */
export function hasShapeOf(engine: Engine, { name, table, primaryKey }: TableReader, columns: string[]): boolean {
  const has = (colName: string) => isAmong(columns, colName);
  const compared = comparedColumns(engine, name);
  const isKeyed = table.keyFromContent === true || has(primaryKey.colName);
  return isKeyed && 2 * compared.filter(has).length >= compared.length + Math.sign(compared.length);
}

/** The compared columns that the start of a file lacks. There are none where its rows name their own tables. */
export async function lackedColumns(engine: Engine, { path, origin, reading }: SpooledFile): Promise<string[]> {
  const { tables } = engine.parts;
  if (origin.table === undefined && tables.all.length > 1) return [];
  const { name } = origin.table === undefined ? tables.all[0]! : tables.named(origin.table);
  const { columns } = await readHead(path, reading);
  return comparedColumns(engine, name).filter((colName) => !isAmong(columns, colName));
}

const knownColumns = ({ schema }: Engine): string[] =>
  schema.Tables.flatMap(({ columns }) => columns.map(({ colName }) => colName));

/** The first rows, and those of a schema's tables that have the file's shape: the likeliest first. */
export async function previewFile(bytes: AsyncIterable<Uint8Array>, reading: ReadOptions, engine?: Engine) {
  const file = await spool(bytes, LIMITS.fileBodyBytes);
  try {
    const head = await readHead(file.path, { ...reading, columns: engine && knownColumns(engine) });
    const likeliest = engine?.parts.tables.ofFile({ name: stemOf(reading.name), columns: head.columns });
    const tables = (engine?.parts.tables.all ?? [])
      .filter((table) => hasShapeOf(engine!, table, head.columns))
      .sort((a, b) => Number(b === likeliest) - Number(a === likeliest))
      .map(({ name, table }) => ({ table: name, system: table.System }));
    return { ...head, tables };
  } finally {
    await file.remove();
  }
}

export type FilePreview = Awaited<ReturnType<typeof previewFile>>;
