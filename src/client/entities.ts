import { Cursor, listInSchema, type Paged, pause } from "./cursors.ts";
import type { InSchema, ListOptions, OriginOptions } from "./options.ts";
import { at, type Transport } from "./transport.ts";
import type * as T from "./types.ts";

export interface ReviewOptions extends ListOptions, OriginOptions {
  status?: T.Review["status"];
  order?: "highest" | "lowest" | "informative";
  rule?: number;
  reason?: T.Review["reason"];
  minScore?: number;
  maxScore?: number;
}

export interface DecisionOptions extends InSchema {
  note?: string;
  /** Who decided. With API_KEYS it is the key's name. */
  by?: string;
}

export interface ChangeOptions extends Omit<ListOptions, "cursor"> {
  /** The cursor of the last event seen. */
  after?: string | undefined;
}

export const entityCalls = (http: Transport) => ({
  /** `minSize: 2` lists the duplicates. */
  list: (options?: ListOptions & { minSize?: number }): Paged<T.EntitySummary> =>
    listInSchema(http, "/entities", options),
  /** A retired id gives the entity that it leads to. */
  get: async (id: string, options?: InSchema): Promise<T.Entity> =>
    http.json({ path: at`/entities/${id}`, options: http.inSchema(options) }),
  history: async (id: string, options?: InSchema & { limit?: number }): Promise<T.EntityHistory> =>
    http.json({ path: at`/entities/${id}/history`, options: http.inSchema(options) }),
  /** By typed text. A later page may repeat an entity. */
  find: (q: string, options?: ListOptions): Paged<T.EntitySummary, T.FoundEntities> =>
    listInSchema(http, "/search", Object.assign({ q }, options)),
});

async function decide(http: Transport, path: string, { note, by, ...options }: DecisionOptions = {}, pair?: object) {
  const body = { json: { ...pair, note, by } };
  return (await http.json<{ decision: T.Decision }>({ path, body, options: http.inSchema(options) })).decision;
}

export const reviewCalls = (http: Transport) => ({
  list: (options?: ReviewOptions): Paged<T.Review> => listInSchema(http, "/review", options),
  /** In an ambiguous item, `rival` is the `_id` of the one that the record is; unset, it is `b`. */
  accept: async (id: string, { rival, ...options }: DecisionOptions & { rival?: string } = {}): Promise<T.Decision> =>
    decide(http, at`/review/${id}/accept`, options, { rival }),
  /** An ambiguous record is told apart from each of its rivals, and this gives the decision about `b`. */
  reject: async (id: string, options?: DecisionOptions): Promise<T.Decision> =>
    decide(http, at`/review/${id}/reject`, options),
});

export const decisionCalls = (http: Transport) => ({
  list: (
    options?: ListOptions & { verdict?: T.Decision["verdict"]; record?: string; withdrawn?: boolean },
  ): Paged<T.Decision> => listInSchema(http, "/decisions", options),
  /** Decides on two records, by their `_id`s. */
  create: (a: string, b: string, verdict: T.Decision["verdict"], options?: DecisionOptions): Promise<T.Decision> =>
    decide(http, "/decisions", options, { a, b, verdict }),
  withdraw: async (id: string, options?: InSchema & { by?: string }): Promise<void> =>
    http.json({ method: "DELETE", path: at`/decisions/${id}`, options: http.inSchema(options) }),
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
    links: (options?: InSchema): Cursor<T.Exported["links"]> => linesOf("links", options),
    /** A CSV file's bytes. */
    csv: (options?: InSchema & { what?: keyof T.Exported; raw?: boolean }): AsyncIterable<Uint8Array> =>
      http.bytes({ path: "/export", options: { ...http.inSchema(options), format: "csv" } }),
  };
}
