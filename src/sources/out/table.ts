// Writes a table as CSV, NDJSON, xlsx or Parquet, a page at a time.
import { extname } from "node:path";
import { Problem } from "../../problem.ts";
import { fieldsOf } from "../header.ts";
import { stringifyJson } from "../json.ts";
import { csvLine, writeAtomically } from "../write.ts";
import { type Cell, type CsvOptions, OUT_FORMATS, type OutFormat, type OutTable } from "./types.ts";

const PAGE_ROWS = 1000;

export const formatOfName = (path: string): OutFormat | undefined =>
  OUT_FORMATS.find((format) => extname(path).toLowerCase() === `.${format}`);

/** For `pages`, where the rows come one by one. */
export function* inPages(rows: Iterable<Cell[]>): Generator<Cell[][]> {
  let page: Cell[][] = [];
  for (const row of rows) {
    if (page.push(row) < PAGE_ROWS) continue;
    yield page;
    page = [];
  }
  if (page.length > 0) yield page;
}

async function* asCsv(table: OutTable, options: CsvOptions): AsyncGenerator<string | Uint8Array> {
  const header = table.columns.map(({ name }) => name);
  yield (options.bom ? "\ufeff" : "") + csvLine(header, options);
  if (table.csv) return yield* table.csv();
  for await (const rows of table.pages()) yield rows.map((row) => csvLine(row, options)).join("");
}

async function* asNdjson(table: OutTable, fields: string[]): AsyncGenerator<string> {
  if (table.records) {
    for (const record of table.records()) yield `${stringifyJson(record)}\n`;
    return;
  }
  const valueOf = (cell: Cell = null, at: number) => (cell && table.columns[at]!.type ? Number(cell) : cell);
  const lineOf = (row: Cell[]) => Object.fromEntries(fields.map((field, at) => [field, valueOf(row[at], at)]));
  for await (const rows of table.pages()) yield rows.map((row) => `${JSON.stringify(lineOf(row))}\n`).join("");
}

export async function* encodeTable(
  table: OutTable,
  format: OutFormat,
  options: CsvOptions = {},
): AsyncGenerator<string | Uint8Array> {
  // A header may repeat a name or leave one out, which formats of named fields cannot.
  const fields = fieldsOf(table.columns.map(({ name }) => name));
  if (format === "csv") yield* asCsv(table, options);
  else if (format === "ndjson") yield* asNdjson(table, fields);
  else if (format === "xlsx") yield* (await import("./xlsx.ts")).asXlsx(table);
  else yield* (await import("./parquet.ts")).asParquet(table, fields);
}

/** Writes a file whole or not at all. Its name chooses its format, which otherwise is CSV. */
export async function writeTable(path: string, table: OutTable, options: CsvOptions = {}): Promise<void> {
  async function* chunks() {
    try {
      yield* encodeTable(table, formatOfName(path) ?? "csv", options);
    } catch (error) {
      throw error instanceof Problem ? new Problem(error.status, `cannot write ${path}: ${error.message}`) : error;
    }
  }
  await writeAtomically(path, chunks());
}
