export const FORMATS = ["csv", "ndjson", "json", "xlsx", "xml", "parquet", "vcard"] as const;
export type Format = (typeof FORMATS)[number];

/** A path, `-` for standard input, a database's address, or bytes. */
export type Source = string | AsyncIterable<Uint8Array>;

export interface ReadOptions {
  /** Unset, it is told from the content, the name and `contentType`. */
  format?: Format | undefined;
  contentType?: string | undefined;
  /** What to call the source in messages. */
  name?: string | undefined;
  encoding?: string | undefined;
  delimiter?: string | undefined;
  sheet?: string | undefined;
  /** The XML element that holds one record, or the member of a JSON object that lists the records. */
  recordElement?: string | undefined;
  /** The SQL that gives a database's rows. Several go to several databases, in order. */
  query?: string | readonly string[] | undefined;
  /** Known column names. They help to find the header, and a header that differs in case or spaces takes their spelling. */
  columns?: string[] | undefined;
  /** The most bytes that the source may hold once unpacked. Unset, only the ratio in `limits.ts` bounds it. */
  maxBytes?: number | undefined;
  /** Whether a table's rejections have their `row`. */
  showsRejected?: boolean | undefined;
  onWarning?: ((message: string) => void) | undefined;
  /** Told what the reader settles on, as it does. */
  onChosen?: ((chosen: Chosen) => void) | undefined;
}

/** How a text is cut into cells, or which of a workbook's sheets is read. */
export type Chosen = { delimiter: string } | { sheet: string; sheets: string[] };

export interface ReadRecord {
  line: number;
  record: Record<string, unknown>;
}

export interface Rejection {
  line: number;
  detail: string;
  /** A table's row as far as it could be read. It may have any length. */
  cells?: string[];
  /** The same by field, where `readRecords` is asked for it. */
  row?: Record<string, string>;
}

/** Records come in batches, since a promise for each row would cost more than reading it. */
export interface RecordBatch {
  records: ReadRecord[];
  rejected: Rejection[];
}

/** Rows of one line each, as UTF-8. */
export interface PackedRows {
  bytes: Buffer;
  /** Where each cell starts and ends, row by row. */
  spans: Int32Array;
  width: number;
  count: number;
  firstLine: number;
}

export interface RowBatch {
  /** Only where it was asked for: rows that stand before all the others of the batch. */
  packed?: PackedRows | undefined;
  /** Cells are copies, so keeping one does not keep the text around it. */
  rows: string[][];
  /** The line on which each row starts (a sheet's row number; in Parquet, the row's position from 1). */
  lines: number[];
  rejected: Rejection[];
  /** Only where the table is `nested`: the record that each row was flattened from. */
  records?: Record<string, unknown>[];
}

/**
 * A file as rows of text. In CSV, xlsx and flat Parquet every row is as long as `fields`. The others are `nested`: their
 * records are flattened (dotted names, lists as JSON text), and `names` and `fields` grow while `batches` is read, so an
 * earlier row may be shorter than the final header. Read `batches` to its end or leave its loop, to close the file.
 */
export interface Table {
  nested: boolean;
  /** The header as written. */
  names: string[];
  /** The header as record fields: trimmed, unique, and spelled as in `columns`. */
  fields: string[];
  batches: AsyncGenerator<RowBatch>;
}

export type Warn = (message: string) => void;

/** What a format's reader is given. */
export interface Reading extends ReadOptions {
  warn: Warn;
  /** Whether batches may have `packed` rows. */
  packs?: boolean | undefined;
}

/** A flat format's reader gives a table, and a nested one's gives records. */
export type Content = Table | AsyncIterable<RecordBatch>;

/** Takes something to be closed when the reading ends. */
export type Defer = (close: () => unknown) => void;
