import type { LiveSchema } from "../../service/schemas/registry.ts";
import type { Owner } from "../../store/collections/indexes.ts";
import type { StoredRow } from "../../store/collections/rows.ts";
import type { Sql } from "../../store/postgres/database.ts";
import type { Document } from "../operators/values.ts";

export interface Found {
  row: StoredRow;
  document: Document;
}

export interface Change extends Found {
  /** Null deletes it. */
  next: Document | null;
}

/** Where a collection's documents are read from. */
export interface View {
  sql: Sql;
  /** Undefined for a collection that does not exist. */
  owner: Owner | undefined;
  documentOf(row: StoredRow): Document;
}

export interface Writer extends View {
  /** Answers the `_id`s. One that is stored already is a `Duplicate`, unless `overwrite` is on. */
  put(documents: Document[], overwrite: boolean): Promise<unknown[]>;
  /** All or none. False where another writer changed one of the rows since it was read. */
  change(changes: Change[]): Promise<boolean>;
  /** Saves all these documents, and with `replace` keeps no others. */
  load(documents: AsyncIterable<Document>, replace: boolean): Promise<void>;
}

export interface Collection extends View {
  /** Set for a fuzzy collection. */
  schema?: LiveSchema;
  /** In a plain collection the work is one transaction. In a fuzzy one, each `put` and `change` is. */
  write<T>(work: (writer: Writer) => Promise<T>): Promise<T>;
}
