// The rows with their entities as CSV, written straight from the columns' bytes: making texts of them would take longer.
import { FETCHED_TOGETHER, prefetch } from "../columns/arrays.ts";
import type { LoadedRows } from "../columns/load.ts";
import type { Cell, CsvOptions } from "../sources/out/types.ts";
import { csvLine } from "../sources/write.ts";

/** A column that the run adds. Each row has a whole number above 0. */
export interface IdColumn {
  name: string;
  idOf: Int32Array;
}

const CHUNK_BYTES = 1 << 18;
const COMMA = 0x2c;
const QUOTE = 0x22;
const SPACE = 0x20;
const ZERO = 0x30;
const LINE_END = 0x0a;
const LONGEST_NUMBER = 10;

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

  /** Writes a whole number above 0, and the byte after it. */
  number(number: number, end: number): void {
    this.#reserve(LONGEST_NUMBER + 1);
    for (let rest = number; rest > 0; rest = (rest / 10) | 0) this.length++;
    for (let rest = number, at = this.length; rest > 0; rest = (rest / 10) | 0) this.#bytes[--at] = ZERO + (rest % 10);
    this.#bytes[this.length++] = end;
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

/** `lines` has the number of each row, or else its cells. */
export function* rowsCsv(
  rows: LoadedRows,
  lines: Iterable<number | Cell[]>,
  idColumns: IdColumn[],
  options: CsvOptions,
): Generator<Buffer> {
  const writer = new RowWriter(rows, options);
  const fileCells = rows.files.map(({ name }) => csvLine([name, ""], options).slice(0, -1));
  for (const line of lines) {
    if (typeof line !== "number") writer.text(csvLine(line, options));
    else {
      writer.cells(line);
      if (fileCells.length > 1) writer.text(fileCells[rows.fileOf(line)]!);
      for (let at = 0; at < idColumns.length; at++)
        writer.number(idColumns[at]!.idOf[line]!, at === idColumns.length - 1 ? LINE_END : COMMA);
    }
    if (writer.length >= CHUNK_BYTES) yield writer.take();
  }
  yield writer.take();
}
