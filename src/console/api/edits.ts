// What a steward does. Each act is one call, which the service stores whole, as one edit.
import { call, path, upload } from "./client.ts";
import type { Audit, Decision, Imported, Outcome } from "./types.ts";

const NAME = "onefold.name";

/** What a person calls herself on a server without keys. With keys, the service takes the key's name instead. */
export const ownName = {
  get: () => localStorage.getItem(NAME) ?? "",
  set: (name: string) => localStorage.setItem(NAME, name),
};

const signed = () => ({ by: ownName.get().trim() || undefined });

/** An act that is ready to be sent. A dry run says what it would do, and stores nothing. */
export type Act = (options?: { dryRun?: boolean; note?: string }) => Promise<Outcome>;

const act =
  (method: "POST" | "PUT", route: string, body: object = {}, query = {}): Act =>
  ({ dryRun, note } = {}) =>
    call(method, route, {
      query: { ...query, dryRun },
      body: { ...body, ...signed(), note: note?.trim() || undefined },
    });

export const accept = (review: string, rival?: string): Act => act("POST", path`/review/${review}/accept`, { rival });

export const reject = (review: string): Act => act("POST", path`/review/${review}/reject`);

export const acceptAll = (schema: string, reviews: { id: string }[]): Act =>
  act(
    "POST",
    "/edits",
    { acts: reviews.map(({ id }) => ({ type: "accept", review: id })), skipConflicts: true },
    { schema },
  );

export const decide = (a: string, b: string, verdict: Decision["verdict"]): Act =>
  act("POST", "/decisions", { a, b, verdict });

export const withdraw = (schema: string, decision: string): Act =>
  act("POST", "/edits", { acts: [{ type: "withdraw", decision }] }, { schema });

export const takeOut = (record: string): Act => act("POST", path`/records/${record}/detach`);

export const merge = (entity: string, other: string): Act =>
  act("POST", path`/entities/${entity}/merge`, { with: other });

export const override = (entity: string, field: string, value: unknown): Act =>
  act("PUT", path`/entities/${entity}/overrides/${field}`, { value });

export const withdrawOverride = (entity: string, field: string): Promise<Outcome> =>
  call("DELETE", path`/entities/${entity}/overrides/${field}`, { query: signed() });

export const importDecisions = (
  schema: string,
  file: File,
  options: { dryRun?: boolean; skipUnknown: boolean },
): Promise<Imported> => upload("/decisions/import", { schema, ...options, ...signed() }, file, () => {});

export const drawAudit = (schema: string, size: number): Promise<Audit> =>
  call("POST", "/audits", { query: { schema }, body: { size, ...signed() } });

export const undo = (edit: string): Promise<void> => call("DELETE", path`/edits/${edit}`, { query: signed() });
