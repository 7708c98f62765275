import type { SourceRecord } from "../engine/types.ts";

export interface DataFile {
  /** As given, but without a password; `system` is its short form. */
  name: string;
  system: string;
  /** The names, among the dataset's `columns`, of those that this file has. */
  columns: string[];
  /** The same, as this file spells them. */
  fields: string[];
  /** The one of `columns` that the option `id` names. */
  idColumn?: string | undefined;
  firstRow: number;
  rowCount: number;
}

/** The rows of one or more files, read-only. A column is its position in `columns`; a row counts from 0 over all files. */
export interface Dataset {
  /** The columns of all files. Those whose names differ between files only in case or spaces are one. */
  readonly columns: string[];
  readonly rowCount: number;
  readonly files: DataFile[];
  /** "" where the cell is empty or the row's file lacks the column. */
  cell(row: number, column: number): string;
  /** The row as the service would be sent it. */
  record(row: number): SourceRecord;
  /** The position in `files`. */
  fileOf(row: number): number;
  lineOf(row: number): number;
  /** The row's cell in the source column, else its file's `system`. */
  systemOf(row: number): string;
  /** The distinct texts of a column are numbered from 1 to this, in order of first appearance. */
  distinctCount(column: number): number;
  /** Each row's text by its number; 0 is the empty text. */
  valueIds(column: number): Int32Array;
  valueText(column: number, id: number): string;
  /** 53 bits that depend on the row's content alone, for samples that no row order changes. */
  rowHash(row: number): number;
}
