import { Cursor, listInSchema, type Paged, pause } from "./cursors.ts";
import type { InSchema, ListOptions } from "./options.ts";
import { at, type Transport } from "./transport.ts";
import type * as T from "./types.ts";

export interface ChangeOptions extends Omit<ListOptions, "cursor"> {
  /** The cursor of the last event seen. */
  after?: string | undefined;
}

export interface RelatedOptions extends ListOptions {
  depth?: number;
  type?: string | string[];
  direction?: "out" | "in";
}

export const entityCalls = (http: Transport) => ({
  /** `minSize: 2` lists the duplicates. */
  list: (options?: ListOptions & { minSize?: number }): Paged<T.EntitySummary> =>
    listInSchema(http, "/entities", options),
  /** A retired id gives the entity that it leads to. */
  get: async (id: string, options?: InSchema): Promise<T.Entity> =>
    http.json({ path: at`/entities/${id}`, options: http.inSchema(options) }),
  /** Erases each of its records, with its past. With `suppress`, they are kept out from then on. */
  erase: async (id: string, options?: InSchema & { suppress?: boolean; wait?: boolean }): Promise<void> =>
    http.json({ method: "DELETE", path: at`/entities/${id}`, options: { ...http.inSchema(options), erase: true } }),
  history: async (id: string, options?: InSchema & { limit?: number }): Promise<T.EntityHistory> =>
    http.json({ path: at`/entities/${id}/history`, options: http.inSchema(options) }),
  /** The nearest first. A page says whether the walk was `cut`. */
  related: (id: string, options?: RelatedOptions): Paged<T.Related, T.Neighbourhood> =>
    listInSchema(http, at`/entities/${id}/related`, options),
  /** A shortest chain of relationships. Its `entities` are empty where there is none. */
  path: (
    from: string,
    to: string,
    options?: InSchema & { maxHops?: number; type?: string | string[] },
  ): Promise<T.Path> => http.json({ path: "/paths", options: { ...http.inSchema(options), from, to } }),
  /** By typed text. A later page may repeat an entity. */
  find: (q: string, options?: ListOptions): Paged<T.EntitySummary, T.FoundEntities> =>
    listInSchema(http, "/search", Object.assign({ q }, options)),
});

export function changeCalls(http: Transport) {
  const list = ({ after, ...options }: ChangeOptions = {}): Paged<T.Change> =>
    listInSchema(http, "/changes", { ...options, cursor: after });
  return {
    /** The events so far. */
    list,
    /** The same, and then each new one, until the loop is left or the signal fires. */
    async *follow({
      pollMs = 1000,
      after,
      ...options
    }: ChangeOptions & { pollMs?: number } = {}): AsyncGenerator<T.Change> {
      for (; ; await pause(pollMs, http.signalOf(options))) {
        for await (const change of list({ ...options, after })) {
          after = change.cursor;
          yield change;
        }
      }
    },
  };
}

export interface ExportOptions extends InSchema {
  /** Unless it is false, the export first waits for the matching that is under way. */
  wait?: boolean;
}

type FileExportOptions = ExportOptions & { what?: keyof T.Exported };

export function exportCalls(http: Transport) {
  const callOf = (options: ExportOptions | undefined, more: object) => ({
    path: "/export",
    options: { ...http.inSchema(options), wait: options?.wait ?? true, ...more },
  });
  const linesOf = <What extends keyof T.Exported>(what: What, options?: ExportOptions) =>
    new Cursor(() => http.lines<T.Exported[What]>(callOf(options, { what })));
  return {
    records: (options?: ExportOptions): Cursor<T.Exported["records"]> => linesOf("records", options),
    golden: (options?: ExportOptions): Cursor<T.Exported["golden"]> => linesOf("golden", options),
    decisions: (options?: ExportOptions): Cursor<T.Exported["decisions"]> => linesOf("decisions", options),
    links: (options?: ExportOptions): Cursor<T.Exported["links"]> => linesOf("links", options),
    crosswalk: (options?: ExportOptions): Cursor<T.Exported["crosswalk"]> => linesOf("crosswalk", options),
    /** A CSV file's bytes. Excel needs `bom`. */
    csv: (options?: FileExportOptions & { raw?: boolean; bom?: boolean }): AsyncIterable<Uint8Array> =>
      http.bytes(callOf(options, { format: "csv" })),
    xlsx: (options?: FileExportOptions): AsyncIterable<Uint8Array> => http.bytes(callOf(options, { format: "xlsx" })),
    parquet: (options?: FileExportOptions): AsyncIterable<Uint8Array> =>
      http.bytes(callOf(options, { format: "parquet" })),
  };
}
