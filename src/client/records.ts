import { listInSchema, type Paged } from "./cursors.ts";
import type { FileBody, InSchema, ListOptions, OriginOptions, ReadOptions } from "./options.ts";
import { at, type Body, type Transport } from "./transport.ts";
import type * as T from "./types.ts";

export interface IndexOptions extends OriginOptions {
  /** Answers once entities, reviews and the feed reflect the write. */
  wait?: boolean;
  /** Shows the keys of this index only. */
  indexName?: string;
  use?: "match" | "search";
}

export interface MatchOptions extends OriginOptions {
  /** The most matches for each record. */
  limit?: number;
}

export interface FileOptions extends OriginOptions, ReadOptions {
  /** Answers once entities, reviews and the feed reflect the write. */
  wait?: boolean;
  /** Gives the counts, and stores nothing. */
  dryRun?: boolean;
  /** The file is all that its table and system now hold, so their other records are deleted. */
  snapshot?: boolean;
  /** The most that a snapshot may delete, in per cent. The default is 20. */
  maxDelete?: number;
}

/** The calls that take records. */
export function matchingCalls(http: Transport) {
  const post = <Result>(path: string, body: Body, options?: OriginOptions, more?: object) =>
    http.json<Result>({ path, body, options: { ...http.inSchema(options), ...more } });

  const findOne =
    (path: string) =>
    async (record: object, options?: MatchOptions): Promise<T.Match[]> =>
      (await post<{ matches: T.Match[] }>(path, { json: record }, options)).matches;

  const findEach =
    (path: string) =>
    async (records: readonly object[], options?: MatchOptions): Promise<T.Match[][]> =>
      (await post<{ results: { matches: T.Match[] }[] }>(path, { json: records }, options)).results.map(
        ({ matches }) => matches,
      );

  function index(records: object, options: IndexOptions & { wait: true }): Promise<T.IndexedAndMatched>;
  function index(records: object, options?: IndexOptions): Promise<T.Indexed>;
  function index(records: object, options?: IndexOptions): Promise<T.Indexed> {
    return post("/index", { json: records }, options);
  }

  return {
    /** Stores a record or an array of them, all or nothing. */
    index,
    /** The keys that these records would get. */
    dryRun: (records: object, options?: Omit<IndexOptions, "wait">): Promise<T.DryRun> =>
      post("/index", { json: records }, options, { dryRun: true }),
    /** Stores a file's good rows, and names the bad ones. */
    indexFile: (file: FileBody, options?: FileOptions): Promise<T.IndexedFile> => post("/index", { file }, options),
    /** The same for a file without an id column. */
    importFile: (file: FileBody, options?: FileOptions): Promise<T.IndexedFile> => post("/import", { file }, options),
    /** The stored records that match a record, best first. */
    match: findOne("/match"),
    matchEach: findEach("/match"),
    /** Matches records with each other only. */
    matchAmong: async (records: readonly object[], options?: OriginOptions): Promise<T.Pair[]> =>
      (await post<{ pairs: T.Pair[] }>("/match", { json: records }, options, { among: true })).pairs,
    /** The stored records that part of a record finds, best first. */
    search: findOne("/search"),
    searchEach: findEach("/search"),
    compare: (a: object, b: object, options?: OriginOptions): Promise<T.Comparison> =>
      post("/compare", { json: { a, b } }, options),
  };
}

export const recordCalls = (http: Transport) => ({
  list: (options?: ListOptions & OriginOptions & { key?: string }): Paged<T.StoredRecord> =>
    listInSchema(http, "/records", options),
  get: async (_id: string, options?: InSchema): Promise<T.LinkedRecord> =>
    http.json({ path: at`/records/${_id}`, options: http.inSchema(options) }),
  /** With `erase`, its past goes too. With `suppress`, it is also kept out from then on. */
  delete: async (
    _id: string,
    options?: InSchema & { erase?: boolean; suppress?: boolean; wait?: boolean },
  ): Promise<void> => http.json({ method: "DELETE", path: at`/records/${_id}`, options: http.inSchema(options) }),
  history: (_id: string, options?: InSchema): Paged<T.RecordVersion> =>
    listInSchema(http, at`/records/${_id}/history`, options),
  /** The links and decisions that put two records into one entity. */
  why: async (_id: string, other: string, options?: InSchema): Promise<T.Chain> =>
    http.json({ path: at`/records/${_id}/why/${other}`, options: http.inSchema(options) }),
  /** Why two records are not in one entity. */
  whyNot: async (_id: string, other: string, options?: InSchema): Promise<T.WhyNot> =>
    http.json({ path: at`/records/${_id}/why-not/${other}`, options: http.inSchema(options) }),
  /** The erased records that are kept out. */
  suppressed: (options?: ListOptions): Paged<T.Suppression> => listInSchema(http, "/suppressions", options),
  /** Lets an erased record's identity be stored again. */
  unsuppress: async (_id: string, options?: InSchema): Promise<void> =>
    http.json({ method: "DELETE", path: at`/suppressions/${_id}`, options: http.inSchema(options) }),
  /** The records that the matcher failed on. */
  setAside: (options?: ListOptions & { job?: string }): Paged<T.SetAside> => listInSchema(http, "/set-aside", options),
});
