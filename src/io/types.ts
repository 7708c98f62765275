export type Format = "csv" | "ndjson" | "json" | "xlsx" | "xml" | "parquet";

/** A path, `-` for standard input, or bytes. */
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
  /** The XML element that holds one record. */
  recordElement?: string | undefined;
  /** Known column names. They help to find the header, and a header that differs in case or spaces takes their spelling. */
  columns?: string[] | undefined;
  onWarning?: ((message: string) => void) | undefined;
}

export interface ReadRecord {
  line: number;
  record: Record<string, unknown>;
}

export interface Rejection {
  line: number;
  detail: string;
}

/** Records come in batches, since a promise for each row would cost more than reading it. */
export interface RecordBatch {
  records: ReadRecord[];
  rejected: Rejection[];
}
