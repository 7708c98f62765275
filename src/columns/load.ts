// Reads files, or records in memory, into rows.
import { stat } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { isObject, looseName } from "../engine/paths.ts";
import type { SourceRecord } from "../engine/types.ts";
import { stringifyJson } from "../sources/json.ts";
import { nameOf, queriesOf, shortNameOf } from "../sources/names.ts";
import { readTable, tableOf } from "../sources/read.ts";
import type { PackedRows, ReadOptions, ReadRecord, RecordBatch, Rejection, RowBatch } from "../sources/types.ts";
import type { DataFile } from "./dataset.ts";
import { Problem } from "../problem.ts";
import { IntList } from "./arrays.ts";
import { ColumnBuilder } from "./column-builder.ts";
import { firstFew } from "./first-few.ts";
import { Rows } from "./rows.ts";
import { SplitColumns } from "./split-columns.ts";

const RECORDS_A_BATCH = 1000;
const THREADED_FROM_BYTES = 4 * 2 ** 20;

export interface LoadOptions extends ReadOptions {
  /** The column that holds each row's key. Of several, each file takes the first that it has. */
  id?: string | readonly string[] | undefined;
  /** The column that holds each row's system. */
  source?: string | undefined;
  /** With 1, the caller's thread does all. */
  threads?: number | undefined;
  onRows?: ((count: number) => void) | undefined;
}

/** A row that could not be read. It stood just before the row numbered `before`. */
export interface BadRow extends Rejection {
  file: number;
  before: number;
}

export class LoadedRows extends Rows {
  /** Each column's name as its first file writes it. */
  names: string[] = [];
  badRows: BadRow[] = [];
  /** The `id` and `source` options, as the files spell them. Where files differ in `id`, it is the first file's. */
  idColumn: string | undefined;
  sourceColumn: string | undefined;

  /** In the order read: the number of each row, and each row that could not be read. Those of one file, or of all. */
  *inOrder(file?: number): Generator<number | BadRow> {
    const { firstRow, rowCount } = file === undefined ? { firstRow: 0, rowCount: this.rowCount } : this.files[file]!;
    let row = firstRow;
    for (const bad of this.badRows.filter((each) => file === undefined || each.file === file)) {
      while (row < bad.before) yield row++;
      yield bad;
    }
    while (row < firstRow + rowCount) yield row++;
  }

  /** An unreadable row under its file's columns. Cells beyond them stay in the last, so that no text is lost. */
  cellsOfBad({ file, cells = [] }: BadRow): string[] {
    const own = this.files[file]!.columns;
    const fitted = [...cells.slice(0, own.length - 1), cells.slice(own.length - 1).join(",")];
    return this.columns.map((column) => fitted[own.indexOf(column)] ?? "");
  }
}

const isFlatText = (record: SourceRecord): boolean => Object.values(record).every((value) => typeof value === "string");

export function columnNamed(columns: readonly string[], name: string): number {
  const exact = columns.indexOf(name);
  return exact >= 0 ? exact : columns.findIndex((column) => looseName(column) === looseName(name));
}

class RowsBuilder {
  readonly files: DataFile[] = [];
  readonly badRows: BadRow[] = [];
  readonly #columns: string[] = [];
  readonly #names: string[] = [];
  readonly #originals = new ColumnBuilder();
  readonly #lines = new IntList();
  /** The column of each field of the file being read. */
  #fileColumns: number[] = [];

  constructor(private readonly cells: SplitColumns) {}

  get rowCount(): number {
    return this.#lines.length;
  }

  startFile(name: string, system: string): void {
    this.files.push({ name, system, columns: [], fields: [], firstRow: this.rowCount, rowCount: 0 });
    this.#fileColumns = [];
  }

  /** Takes in the fields that the file has gained. */
  setHeader(fields: readonly string[], names: readonly string[]): void {
    const file = this.files.at(-1)!;
    for (let at = file.columns.length; at < fields.length; at++) {
      const field = fields[at]!;
      let column = columnNamed(this.#columns, field);
      const found = this.#columns[column];
      if (found === undefined || file.columns.includes(found) || (found !== field && fields.includes(found))) {
        column = this.#columns.push(field) - 1;
        this.#names.push(names[at] ?? field);
      }
      file.columns.push(this.#columns[column]!);
      file.fields.push(field);
      this.#fileColumns.push(column);
    }
  }

  addPacked(packed: PackedRows): void {
    this.cells.setPacked(this.rowCount, packed, this.#fileColumns);
    for (let row = 0; row < packed.count; row++) this.#lines.push(packed.firstLine + row);
    this.files.at(-1)!.rowCount += packed.count;
  }

  add({ rows, lines, records }: Omit<RowBatch, "rejected">): void {
    const first = this.rowCount;
    for (const [at, column] of this.#fileColumns.entries())
      this.cells.set(
        first,
        column,
        rows.map((row) => row[at] ?? ""),
      );
    if (records)
      this.#originals.set(
        first,
        records.map((record) => (isFlatText(record) ? "" : stringifyJson(record))),
      );
    for (const line of lines) this.#lines.push(line);
    this.files.at(-1)!.rowCount += rows.length;
  }

  /** The first of the columns that an option names which the file has. A file that has none is refused. */
  #required(given: string | readonly string[] = [], role: string): string | undefined {
    const { name: file, columns, rowCount } = this.files.at(-1)!;
    const names = [given].flat();
    const found = names.map((name) => columns[columnNamed(columns, name)]).find((column) => column !== undefined);
    if (found !== undefined || names.length === 0 || columns.length + rowCount === 0) return found;
    const listed = (all: string[], between: string) => all.map((name) => JSON.stringify(name)).join(between);
    const cause = `there is no ${role} column ${listed(names, " or ")}`;
    throw new Problem(422, `${file}: ${cause}. The columns are ${listed(columns, ", ")}.`);
  }

  findNamedColumns({ id, source }: LoadOptions): void {
    this.files.at(-1)!.idColumn = this.#required(id, "id");
    this.#required(source, "source");
  }

  async finish({ source }: LoadOptions): Promise<LoadedRows> {
    const sourceAt = source === undefined ? -1 : columnNamed(this.#columns, source);
    const rows = new LoadedRows({
      columns: this.#columns,
      files: this.files,
      cells: await this.cells.finish(this.#columns.length, this.rowCount),
      originals: this.#originals.finish(this.rowCount),
      lines: this.#lines.share(),
      source: sourceAt < 0 ? undefined : sourceAt,
    });
    rows.names = this.#names;
    rows.badRows = this.badRows;
    rows.idColumn = this.files.find(({ idColumn }) => idColumn !== undefined)?.idColumn;
    rows.sourceColumn = this.#columns[sourceAt];
    return rows;
  }
}

/** A source's system is its short name, or its whole one where that would not tell sources apart. */
function sourcesOf(paths: readonly string[], query: LoadOptions["query"]) {
  const queries = queriesOf(paths, query);
  const twice = paths.find(
    (path, at) => paths.findIndex((other, to) => other === path && queries[to] === queries[at]) < at,
  );
  if (twice !== undefined) throw new Problem(422, `${nameOf(twice)} is named twice.`);
  const short = paths.map(shortNameOf);
  const names = paths.map(nameOf);
  return paths.map((path, at) => {
    // Several queries may read one database.
    const copy = names.slice(0, at + 1).filter((name) => name === names[at]).length;
    const name = copy > 1 ? `${names[at]} (${copy})` : names[at]!;
    const isTelling = short.indexOf(short[at]!) === short.lastIndexOf(short[at]!);
    return { path, query: queries[at], name, system: isTelling ? short[at]! : name };
  });
}

/** Rows that cannot be read are warned of with their lines, and kept in `badRows`. */
export async function loadDataset(paths: readonly string[], options: LoadOptions = {}): Promise<LoadedRows> {
  // A file that cannot be looked at is reported when it is read.
  const sizes = await Promise.all(
    paths.map((path) =>
      stat(path).then(
        ({ size }) => size,
        () => 0,
      ),
    ),
  );
  const isLarge = sizes.reduce((sum, size) => sum + size, 0) >= THREADED_FROM_BYTES;
  const cells = new SplitColumns(isLarge && (options.threads ?? availableParallelism()) > 1);
  return loadFiles(paths, options, cells).finally(() => cells.close());
}

async function loadFiles(paths: readonly string[], options: LoadOptions, cells: SplitColumns): Promise<LoadedRows> {
  const builder = new RowsBuilder(cells);
  const named = [options.id ?? [], options.source ?? []].flat();
  for (const [file, { path, query, name, system }] of sourcesOf(paths, options.query).entries()) {
    const table = await readTable(path, { ...options, query, columns: options.columns ?? named, packs: true });
    if (!table.nested && table.fields.length === 0) throw new Problem(422, `${name}: the file is empty.`);
    builder.startFile(name, system);
    builder.setHeader(table.fields, table.names);
    for await (const { packed, rows, lines, rejected, records } of table.batches) {
      builder.setHeader(table.fields, table.names);
      if (!table.nested) builder.findNamedColumns(options);
      if (packed) builder.addPacked(packed);
      let passed = 0;
      for (const bad of rejected) {
        while (passed < lines.length && lines[passed]! < bad.line) passed++;
        builder.badRows.push({ ...bad, file, before: builder.rowCount + passed });
      }
      builder.add({ rows, lines, records });
      options.onRows?.(builder.rowCount);
      await cells.keepUp();
    }
    builder.findNamedColumns(options);
  }
  const warn = firstFew(options.onWarning, "unreadable rows");
  for (const { file, line, detail } of builder.badRows)
    warn(() => `${builder.files[file]!.name}: line ${line}: ${detail}`);
  warn.finish();
  const [first] = builder.badRows;
  if (first && builder.rowCount === 0) {
    throw new Problem(
      422,
      `No row could be read. ${builder.files[first.file]!.name}: line ${first.line}: ${first.detail}`,
    );
  }
  return builder.finish(options);
}

/** A record's line is its position, from 1. */
async function* batchesOf(source: Iterable<SourceRecord> | AsyncIterable<SourceRecord>): AsyncGenerator<RecordBatch> {
  let records: ReadRecord[] = [];
  let line = 0;
  for await (const record of source) {
    line++;
    if (!isObject(record)) throw new Problem(422, `Record ${line} is not an object.`);
    if (records.push({ line, record }) < RECORDS_A_BATCH) continue;
    yield { records, rejected: [] };
    records = [];
  }
  yield { records, rejected: [] };
}

export async function datasetOf(
  records: Iterable<SourceRecord> | AsyncIterable<SourceRecord>,
  options: LoadOptions = {},
): Promise<LoadedRows> {
  const builder = new RowsBuilder(new SplitColumns(false));
  builder.startFile("records", "records");
  const table = tableOf(batchesOf(records));
  for await (const batch of table.batches) {
    builder.setHeader(table.fields, table.names);
    builder.add(batch);
  }
  builder.findNamedColumns(options);
  return builder.finish(options);
}
