export interface ClientOptions {
  /** The server. The default is http://127.0.0.1:8080. */
  url?: string | URL | undefined;
  /** The secret of one of the server's API_KEYS. */
  key?: string | undefined;
  /** The schema of every call that names none. */
  schema?: string | undefined;
  /** The database of collections and statements. */
  database?: string | undefined;
  headers?: Record<string, string> | undefined;
  /** Aborts every call of this client. */
  signal?: AbortSignal | undefined;
  fetch?: typeof fetch | undefined;
}

export interface CallOptions {
  signal?: AbortSignal | undefined;
}

export interface InSchema extends CallOptions {
  schema?: string | undefined;
}

export interface OriginOptions extends InSchema {
  table?: string | undefined;
  system?: string | undefined;
}

export interface ListOptions extends InSchema {
  /** The items in one page. Iterating goes through all pages. */
  limit?: number | undefined;
  cursor?: string | undefined;
}

/** A file's content. An async iterable, such as a Node.js stream, is sent as it is read. */
export type FileBody = string | Uint8Array | Blob | AsyncIterable<Uint8Array>;

export interface ReadOptions extends CallOptions {
  /** Unset, the name and the content tell. */
  format?: "csv" | "ndjson" | "json" | "xlsx" | "xml" | "parquet" | "vcard";
  name?: string;
  encoding?: string;
  delimiter?: string;
  sheet?: string;
  recordElement?: string;
}
