// Ids as users see them: a letter for the kind of thing, and its number in base 36.
import type { Identity } from "../engine/types.ts";
import { Problem } from "../problem.ts";
import { schemaIdOf } from "../store/ids.ts";

const PREFIXES = { record: "r", entity: "e", decision: "d", change: "c", edit: "x", audit: "a" };
export type IdKind = keyof typeof PREFIXES;

export const publicId = (kind: IdKind, id: number): string => PREFIXES[kind] + id.toString(36);

export const notFound = (kind: string, id: string): Problem =>
  new Problem(404, `There is no ${kind} ${JSON.stringify(id)}.`);

/** The number behind an id, or undefined where the text is no such id. */
export function parseId(kind: IdKind, text: string): number | undefined {
  const id = Number.parseInt(text.slice(1), 36);
  return Number.isSafeInteger(id) && id > 0 && publicId(kind, id) === text ? id : undefined;
}

/** The number behind an id of this schema. Any other text is a 404. */
export function ownId(schema: { id: number }, kind: IdKind, text: string): number {
  const id = parseId(kind, text);
  if (id === undefined || schemaIdOf(id) !== schema.id) throw notFound(kind, text);
  return id;
}

export const badCursor = (cursor: string): Problem =>
  new Problem(422, `The cursor ${JSON.stringify(cursor)} is not one that this list gave.`);

/** For lists whose cursor is the id of the last item served. */
export function cursorId(schema: { id: number }, kind: IdKind, cursor: string | undefined): number | undefined {
  if (cursor === undefined) return undefined;
  const id = parseId(kind, cursor);
  if (id === undefined || schemaIdOf(id) !== schema.id) throw badCursor(cursor);
  return id;
}

/** For short lists whose cursor is a position. */
export function cursorOffset(cursor = "0"): number {
  if (!/^\d{1,9}$/.test(cursor)) throw badCursor(cursor);
  return Number(cursor);
}

export const nextOffset = (offset: number, limit: number, total: number): string | null =>
  offset + limit < total ? String(offset + limit) : null;

/** Takes one row more than the limit, which shows that there is another page. */
export function cutPage<Row>(
  rows: Row[],
  limit: number,
  cursorOf: (row: Row) => string,
): { rows: Row[]; next: string | null } {
  return { rows: rows.slice(0, limit), next: rows.length > limit ? cursorOf(rows[limit - 1]!) : null };
}

export interface Ref extends Identity {
  _id: string;
}

export const refOf = ({ id, table, system, key }: Identity & { id: number }): Ref => ({
  _id: publicId("record", id),
  table,
  system,
  key,
});
