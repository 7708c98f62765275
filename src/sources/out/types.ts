export const OUT_FORMATS = ["ndjson", "csv", "xlsx", "parquet"] as const;
export type OutFormat = (typeof OUT_FORMATS)[number];

export const MEDIA_TYPES: Record<OutFormat, string> = {
  ndjson: "application/x-ndjson",
  csv: "text/csv; charset=utf-8",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  parquet: "application/vnd.apache.parquet",
};

export interface OutColumn {
  name: string;
  /** Only for onefold's own counts and scores. Users' values are always text. */
  type?: "integer" | "number" | undefined;
}

/** Null is no value. CSV and xlsx cannot tell it from the empty text. */
export type Cell = string | null;

/** A result to be written, in whatever format. */
export interface OutTable {
  columns: OutColumn[];
  /** The rows, some at a time. */
  pages(): AsyncIterable<Cell[][]> | Iterable<Cell[][]>;
  /** The lines of NDJSON, where they are more than the rows: nested, say. */
  records?(): Iterable<Record<string, unknown>>;
  /** The CSV below the header, where the caller has a faster way to it. */
  csv?(): Iterable<string | Uint8Array>;
}

export interface CsvOptions {
  /** Leave cells that a spreadsheet would run as they are. */
  raw?: boolean | undefined;
  /** Start with a byte-order mark, without which Excel misreads accents. */
  bom?: boolean | undefined;
}
