import { Problem } from "../../problem.ts";
import { type ChangeRow, lastChangeOf, listChangeRows } from "../../store/entities/changes.ts";
import { idFloor } from "../../store/ids.ts";
import { badCursor, cursorId, publicId } from "../ids.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { changedFields } from "./changed-fields.ts";

export const changeOf = ({ id, type, entity, at, related, added, removed, edited, overrides }: ChangeRow) => ({
  cursor: publicId("change", id),
  type,
  entityId: publicId("entity", entity),
  at,
  added: added.map((record) => publicId("record", record)),
  removed: removed.map((record) => publicId("record", record)),
  ...(edited && { changed: edited.map((record) => publicId("record", record)) }),
  ...(overrides && { overrides, fields: overrides.map(({ field }) => field) }),
  ...(type === "merged" && { retired: related.map((other) => publicId("entity", other)) }),
  ...(type === "split" && { from: related.map((other) => publicId("entity", other)) }),
});

const tooOld = (cursor: string): Problem =>
  new Problem(
    410,
    `The cursor ${JSON.stringify(cursor)} is too old: events after it have been deleted, as KEEP_DAYS says. ` +
      "Export the entities again, and follow the feed from its start, with no cursor.",
  );

/**
 * Events after a cursor. They are numbered under the schema's grouping lock, so none can commit behind a reader. `total`
 * counts all that follow the cursor; `next` is null where this page is empty.
 */
export async function listChanges(
  { database }: Core,
  schema: LiveSchema,
  { after, limit }: { after?: string | undefined; limit: number },
) {
  const position = cursorId(schema, "change", after) ?? idFloor(schema.id);
  const lastBefore = await lastChangeOf(database, schema.id);
  const rows = await listChangeRows(database, schema.id, position, limit);
  // Events are numbered without gaps, so a gap is what KEEP_DAYS has taken.
  const start = rows[0] ? rows[0].id - 1 : lastBefore;
  if (after !== undefined && start > position) throw tooOld(after);
  const fields = await changedFields(database, schema.engine, rows);
  const items = rows.map((row) => ({ ...changeOf(row), ...(fields.has(row.id) && { fields: fields.get(row.id)! }) }));
  const total = Math.max(lastBefore, rows.at(-1)?.id ?? 0) - Math.max(position, start);
  if (after !== undefined && total < 0) throw badCursor(after);
  return { items, total, next: items.at(-1)?.cursor ?? null };
}
