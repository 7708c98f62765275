// What people do: review, decisions, edits and audits.
import { listInSchema, type Paged } from "./cursors.ts";
import type { FileBody, InSchema, ListOptions, OriginOptions, ReadOptions } from "./options.ts";
import { at, type Call, type Transport } from "./transport.ts";
import type * as T from "./types.ts";

type Verdict = T.Decision["verdict"];

export interface WhoAndWhen {
  /** An `_id`. */
  record?: string;
  by?: string;
  /** ISO dates or times. */
  from?: string;
  to?: string;
}

export interface ReviewOptions extends ListOptions, OriginOptions, WhoAndWhen {
  status?: T.Review["status"] | "decided";
  order?: "highest" | "lowest" | "informative";
  rule?: number;
  reason?: T.Review["reason"];
  minScore?: number;
  maxScore?: number;
  /** Words in either record of a decided pair. */
  q?: string;
}

export interface DecisionOptions extends InSchema {
  note?: string;
  /** Who decided. With API_KEYS it is the key's name. */
  by?: string;
}

export interface EditOptions extends DecisionOptions {
  /** Says what would happen, and changes nothing. */
  dryRun?: boolean;
}

export type Act =
  | { type: "accept"; review: string; rival?: string }
  | { type: "reject"; review: string }
  | { type: "decide"; a: string; b: string; verdict: Verdict; replace?: boolean }
  | { type: "withdraw"; decision: string }
  | { type: "detach"; record: string }
  | { type: "merge"; entity: string; with: string }
  /** Without a value, withdraws the override. */
  | { type: "override"; entity: string; field: string; value?: unknown };

const send = <Result>(http: Transport, call: Call, fields: object, { note, by, ...options }: EditOptions = {}) =>
  http.json<Result>({ ...call, body: { json: { ...fields, note, by } }, options: http.inSchema(options) });

const remove = <Result>(http: Transport, path: string, options?: InSchema) =>
  http.json<Result>({ method: "DELETE", path, options: http.inSchema(options) });

export function reviewCalls(http: Transport) {
  const answer = async (
    id: string,
    action: "accept" | "reject",
    { rival, ...options }: EditOptions & { rival?: string } = {},
  ): Promise<T.Decided> => send(http, { path: at`/review/${id}/${action}` }, { rival }, options);
  return {
    list: (options?: ReviewOptions): Paged<T.Review> => listInSchema(http, "/review", options),
    /** An item with the entities of its records. */
    get: async (id: string, options?: InSchema): Promise<T.ReviewInFull> =>
      http.json({ path: at`/review/${id}`, options: http.inSchema(options) }),
    /** Accepts or rejects, and gives the edit and all that came of it. */
    answer,
    /** In an ambiguous item, `rival` is the `_id` of the one that the record is; unset, it is `b`. */
    accept: async (id: string, options?: DecisionOptions & { rival?: string }): Promise<T.Decision> =>
      (await answer(id, "accept", options)).decision,
    /** An ambiguous record is told apart from each of its rivals, and this gives the decision about `b`. */
    reject: async (id: string, options?: DecisionOptions): Promise<T.Decision> =>
      (await answer(id, "reject", options)).decision,
  };
}

export const editCalls = (http: Transport) => ({
  list: (options?: ListOptions & WhoAndWhen & { kind?: T.Edit["kind"] }): Paged<T.Edit> =>
    listInSchema(http, "/edits", options),
  get: async (id: string, options?: InSchema): Promise<T.Edit> =>
    http.json({ path: at`/edits/${id}`, options: http.inSchema(options) }),
  undo: async (id: string, options?: Omit<EditOptions, "note">): Promise<void> =>
    remove(http, at`/edits/${id}`, options),
  /** Whole or not at all. `skipConflicts` passes over the accepts that would join conflicting records. */
  batch: (
    acts: readonly Act[],
    { skipConflicts, ...options }: EditOptions & { skipConflicts?: boolean } = {},
  ): Promise<T.Outcome> => send(http, { path: "/edits" }, { acts, skipConflicts }, options),
  /** `replace` withdraws the opposite decision on this pair. */
  decide: (
    a: string,
    b: string,
    verdict: Verdict,
    { replace, ...options }: EditOptions & { replace?: boolean } = {},
  ): Promise<T.Decided> => send(http, { path: "/decisions" }, { a, b, verdict, replace }, options),
  /** Takes a record out of its entity. */
  detach: async (_id: string, options?: EditOptions): Promise<T.Outcome> =>
    send(http, { path: at`/records/${_id}/detach` }, {}, options),
  merge: async (id: string, other: string, options?: EditOptions): Promise<T.Outcome> =>
    send(http, { path: at`/entities/${id}/merge` }, { with: other }, options),
  override: async (id: string, field: string, value: unknown, options?: EditOptions): Promise<T.Outcome> =>
    send(http, { method: "PUT", path: at`/entities/${id}/overrides/${field}` }, { value }, options),
  withdrawOverride: async (id: string, field: string, options?: Omit<EditOptions, "note">): Promise<T.Outcome> =>
    remove(http, at`/entities/${id}/overrides/${field}`, options),
});

export const decisionCalls = (http: Transport) => ({
  list: (
    options?: ListOptions & WhoAndWhen & { verdict?: Verdict; q?: string; withdrawn?: boolean },
  ): Paged<T.Decision> => listInSchema(http, "/decisions", options),
  /** Decides on two records, by their `_id`s. */
  create: async (a: string, b: string, verdict: Verdict, options?: DecisionOptions): Promise<T.Decision> =>
    (await editCalls(http).decide(a, b, verdict, options)).decision,
  withdraw: async (id: string, options?: InSchema & { by?: string }): Promise<void> =>
    remove(http, at`/decisions/${id}`, options),
  /** A file of decisions by system and key, as one edit. */
  import: (file: FileBody, options?: EditOptions & ReadOptions & { skipUnknown?: boolean }): Promise<T.Imported> =>
    http.json({ path: "/decisions/import", body: { file }, options: http.inSchema(options) }),
});

export const auditCalls = (http: Transport) => ({
  /** Draws `size` merged pairs at random. A decision on a pair judges it. */
  create: (size: number, options?: InSchema & { by?: string }): Promise<T.Audit> =>
    send(http, { path: "/audits" }, { size }, options),
  get: async (id: string, options?: InSchema): Promise<T.Audit> =>
    http.json({ path: at`/audits/${id}`, options: http.inSchema(options) }),
  list: (options?: ListOptions): Paged<T.AuditSummary> => listInSchema(http, "/audits", options),
});
