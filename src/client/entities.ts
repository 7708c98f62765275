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

export function exportCalls(http: Transport) {
  const linesOf = <What extends keyof T.Exported>(what: What, options?: InSchema) =>
    new Cursor(() => http.lines<T.Exported[What]>({ path: "/export", options: { ...http.inSchema(options), what } }));
  return {
    records: (options?: InSchema): Cursor<T.Exported["records"]> => linesOf("records", options),
    golden: (options?: InSchema): Cursor<T.Exported["golden"]> => linesOf("golden", options),
    decisions: (options?: InSchema): Cursor<T.Exported["decisions"]> => linesOf("decisions", options),
    links: (options?: InSchema): Cursor<T.Exported["links"]> => linesOf("links", options),
    /** A CSV file's bytes. */
    csv: (options?: InSchema & { what?: keyof T.Exported; raw?: boolean }): AsyncIterable<Uint8Array> =>
      http.bytes({ path: "/export", options: { ...http.inSchema(options), format: "csv" } }),
  };
}
