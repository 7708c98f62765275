// A run's results as CSV: the rows with their entities, the golden records, and the linked pairs.
import { fieldOf, looseName } from "../engine/paths.ts";
import type { Engine, SourceRecord } from "../engine/types.ts";
import { goldenRecord } from "../entities/golden/golden.ts";
import { countingSort } from "../entities/link-graph.ts";
import { csvLine, flatten } from "../sources/write.ts";
import { FETCHED_TOGETHER, prefetch } from "../columns/arrays.ts";
import { freeName } from "../columns/fields.ts";
import type { BadRow, LoadedRows } from "../columns/load.ts";
import type { Matching } from "./matching.ts";

export interface CsvOptions {
  /** Leave cells that a spreadsheet would run as they are. */
  raw?: boolean | undefined;
}

const CHUNK_BYTES = 1 << 18;
const COMMA = 0x2c;
const QUOTE = 0x22;
const SPACE = 0x20;
const ZERO = 0x30;
const LINE_END = 0x0a;
const LONGEST_NUMBER = 10;

export const entityColumn = (rows: LoadedRows): string => freeName("entity_id", rows.columns);

const startsPlainly = (byte: number): boolean => (byte >= 0x30 && byte <= 0x39) || (byte > 0x40 && byte < 0x80);

/** Builds lines of CSV from the rows' own bytes. A cell that may need quotes or a guard is left to `csvLine`. */
class RowWriter {
  #bytes = Buffer.allocUnsafe(2 * CHUNK_BYTES);
  length = 0;

  constructor(
    private readonly rows: LoadedRows,
    private readonly options: CsvOptions,
  ) {}

  /** Writes the row's cells, each followed by a comma. */
  cells(row: number): void {
    const { cells } = this.rows.shared;
    if (row % FETCHED_TOGETHER === 0) {
      const end = Math.min(row + FETCHED_TOGETHER, this.rows.rowCount);
      for (const { ids, texts } of cells) prefetch(texts.starts, texts.items, ids, row, end);
    }
    for (let column = 0; column < cells.length; column++) {
      const { ids, texts } = cells[column]!;
      if (!this.#copy(texts.items, texts.starts[ids[row]!]!, texts.starts[ids[row]! + 1]!)) {
        this.text(csvLine([this.rows.cell(row, column), ""], this.options).slice(0, -1));
      }
    }
  }

  text(text: string): void {
    this.#reserve(3 * text.length);
    this.length += this.#bytes.write(text, this.length);
  }

  /** Ends the line with a whole number above 0. */
  lastCell(number: number): void {
    this.#reserve(LONGEST_NUMBER + 1);
    for (let rest = number; rest > 0; rest = (rest / 10) | 0) this.length++;
    for (let rest = number, at = this.length; rest > 0; rest = (rest / 10) | 0) this.#bytes[--at] = ZERO + (rest % 10);
    this.#bytes[this.length++] = LINE_END;
  }

  take(): Buffer {
    const taken = Buffer.from(this.#bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  #copy(source: Uint8Array, from: number, to: number): boolean {
    if (from < to && !startsPlainly(source[from]!)) return false;
    this.#reserve(to - from + 1);
    const bytes = this.#bytes;
    let end = this.length;
    for (let at = from; at < to; at++) {
      const byte = source[at]!;
      if (byte < SPACE || byte === COMMA || byte === QUOTE) return false;
      bytes[end++] = byte;
    }
    bytes[end] = COMMA;
    this.length = end + 1;
    return true;
  }

  #reserve(more: number): void {
    if (this.length + more > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * (this.length + more));
  }
}

/** An unreadable row under its file's columns. Cells beyond them stay in the last, so that no text is lost. */
function badCells(rows: LoadedRows, { file, cells = [] }: BadRow): string[] {
  const own = rows.files[file]!.columns;
  const fitted = [...cells.slice(0, own.length - 1), cells.slice(own.length - 1).join(",")];
  return rows.columns.map((column) => fitted[own.indexOf(column)] ?? "");
}

/** Every row in the order read. Rows of several files also say which; an unreadable row has no entity. */
export function* entityCsv(rows: LoadedRows, { entityOf }: Matching, options: CsvOptions): Generator<string | Buffer> {
  const several = rows.files.length > 1;
  const added = [...(several ? [freeName("source_file", rows.columns)] : []), entityColumn(rows)];
  yield csvLine([...rows.names, ...added], options);
  const writer = new RowWriter(rows, options);
  let bad = 0;
  for (const [file, { name, firstRow, rowCount }] of rows.files.entries()) {
    const fileCell = several ? csvLine([name, ""], options).slice(0, -1) : "";
    for (let row = firstRow; ; row++) {
      for (; rows.badRows[bad]?.before === row && rows.badRows[bad]!.file === file; bad++) {
        writer.text(csvLine([...badCells(rows, rows.badRows[bad]!), ...(several ? [name] : []), ""], options));
      }
      if (row === firstRow + rowCount) break;
      writer.cells(row);
      if (several) writer.text(fileCell);
      writer.lastCell(entityOf[row]!);
      if (writer.length >= CHUNK_BYTES) yield writer.take();
    }
  }
  yield writer.take();
}

export interface GoldenEntity {
  entityId: number;
  /** The entity's rows, counted from 0. */
  rows: number[];
  golden: SourceRecord;
}

/** In order of entity. For `latest` and `earliest`, a later row is a later change. */
export function* goldenEntities(rows: LoadedRows, engine: Engine, matching: Matching): Generator<GoldenEntity> {
  const { sorted, starts } = countingSort(undefined, matching.entityOf, matching.entityCount + 1);
  for (let entityId = 1; entityId <= matching.entityCount; entityId++) {
    const own = [...sorted.subarray(starts[entityId], starts[entityId + 1])];
    const members = own.map((row) => ({
      ...matching.identity(row),
      ref: row,
      record: rows.record(row),
      sequence: row,
    }));
    yield { entityId, rows: own, golden: goldenRecord(engine, members).golden };
  }
}

export function* goldenCsv(
  rows: LoadedRows,
  engine: Engine,
  matching: Matching,
  options: CsvOptions,
): Generator<string> {
  const first = (engine.schema.golden ?? []).map(({ field }) => field);
  const shown = [...rows.columns.keys()].filter((at) => !first.map(looseName).includes(looseName(rows.columns[at]!)));
  const columns = [...first, ...shown.map((at) => rows.columns[at]!)];
  const added = ["entity_id", "record_count"].map((name) => freeName(name, columns));
  yield csvLine([...added, ...first, ...shown.map((at) => rows.names[at]!)], options);
  for (const { entityId, rows: own, golden } of goldenEntities(rows, engine, matching)) {
    const cells = flatten(golden);
    const values = columns.map((column) => (fieldOf(cells, column) as string | undefined) ?? "");
    yield csvLine([String(entityId), String(own.length), ...values], options);
  }
}

export function* pairsCsv(
  rows: LoadedRows,
  engine: Engine,
  matching: Matching,
  options: CsvOptions,
): Generator<string> {
  const ofSide = (side: string) => ["key", "system", "line", "entity_id", "label"].map((name) => `${name}_${side}`);
  yield csvLine(["score", "acceptance", "action", "held", ...ofSide("a"), ...ofSide("b")]);
  const about = (row: number): string[] => {
    const { table, system, key } = matching.identity(row);
    return [
      key,
      system,
      String(rows.lineOf(row)),
      String(matching.entityOf[row]),
      engine.label(rows.record(row), table),
    ];
  };
  for (const { a, b, score, acceptance, action, held } of matching.links()) {
    yield csvLine([String(score), acceptance, action, held?.reason ?? "", ...about(a), ...about(b)], options);
  }
}
