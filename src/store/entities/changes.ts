import type { EntityEvent } from "../../entities/events.ts";
import { copyRows } from "../postgres/copy.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { idFloor, idRange } from "../ids.ts";

/** A field's override as an event left it, or who withdrew it. */
export interface OverrideNote {
  field: string;
  by: string;
  note: string | null;
  withdrawn: boolean;
}

export interface ChangeRow extends EntityEvent {
  id: number;
  at: Date;
  overrides: OverrideNote[] | null;
}

/** Stores events under consecutive ids. */
export function insertChanges(transaction: Transaction, firstId: number, events: EntityEvent[]): Promise<void> {
  return copyRows(
    transaction,
    "changes (id, entity, type, related, added, removed, edited, versions)",
    events,
    (fields, { entity, type, related, added, removed, edited = null, versions = null }, at) =>
      fields
        .bigint(firstId + at)
        .bigint(entity)
        .text(type)
        .bigints(related)
        .bigints(added)
        .bigints(removed)
        .bigints(edited)
        .bigints(versions),
  );
}

export async function noteOverrides(transaction: Transaction, id: number, notes: OverrideNote[]): Promise<void> {
  await transaction.query("UPDATE changes SET overrides = $2 WHERE id = $1", [id, JSON.stringify(notes)]);
}

export async function listChangeRows(sql: Sql, schemaId: number, after: number, limit: number): Promise<ChangeRow[]> {
  const { rows } = await sql.query<ChangeRow>("SELECT * FROM changes WHERE id > $1 AND id <= $2 ORDER BY id LIMIT $3", [
    after,
    idRange(schemaId)[1],
    limit,
  ]);
  return rows;
}

export async function lastChangeOf(sql: Sql, schemaId: number): Promise<number> {
  const { rows } = await sql.query<{ last: number }>(
    "SELECT coalesce((SELECT last_change FROM groupings WHERE schema_id = $1), $2) AS last",
    [schemaId, idFloor(schemaId)],
  );
  return rows[0]!.last;
}
