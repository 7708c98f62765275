import { idRange } from "../ids.ts";
import { countSetAside } from "../matching/set-aside.ts";
import { locking, takeLock } from "../locks.ts";
import type { Database, Sql, Transaction } from "../postgres/database.ts";

/** A schema's grouping counters. Whoever holds them may change its entities, reviews and decisions. */
export interface GroupingState {
  schemaId: number;
  linkedThrough: number;
  lastEntity: number;
  lastChange: number;
  entityCount: number;
  linkCount: number;
  reviewCount: number;
}

async function readGrouping(transaction: Transaction, schemaId: number, locks: string) {
  const { rows } = await transaction.query<GroupingState>(
    `SELECT schema_id AS "schemaId", linked_through AS "linkedThrough", last_entity AS "lastEntity", last_change AS "lastChange",
       entity_count AS "entityCount", link_count AS "linkCount", review_count AS "reviewCount"
     FROM groupings WHERE schema_id = $1 ${locks}`,
    [schemaId],
  );
  return rows[0];
}

/** Undefined where the schema is gone or, with `orSkip`, where another has the lock. */
export const lockGrouping = (transaction: Transaction, schemaId: number, orSkip = false) =>
  readGrouping(transaction, schemaId, `AND ${locking("grouping", "$1", { orSkip })} FOR UPDATE`);

/** Keeps out all but others who share it. They may group components that are theirs alone. */
export async function shareGrouping(transaction: Transaction, schemaId: number): Promise<GroupingState> {
  await takeLock(transaction, "grouping", schemaId, { shared: true });
  return (await readGrouping(transaction, schemaId, ""))!;
}

/** For one who shares the lock: the counters, to be saved. */
export const takeTurn = (transaction: Transaction, schemaId: number) =>
  readGrouping(transaction, schemaId, "FOR UPDATE");

/** For one who shares the lock: so many entity ids, which follow the one returned. */
export async function numberEntities(database: Database, schemaId: number, count: number): Promise<number> {
  const { rows } = await database.query<{ before: number }>(
    "UPDATE groupings SET last_entity = last_entity + $2 WHERE schema_id = $1 RETURNING last_entity - $2 AS before",
    [schemaId, count],
  );
  return rows[0]!.before;
}

export async function saveGrouping(transaction: Transaction, state: GroupingState): Promise<void> {
  await transaction.query(
    `UPDATE groupings SET linked_through = $2, last_entity = $3, last_change = $4, entity_count = $5, link_count = $6, review_count = $7
     WHERE schema_id = $1`,
    [
      state.schemaId,
      state.linkedThrough,
      state.lastEntity,
      state.lastChange,
      state.entityCount,
      state.linkCount,
      state.reviewCount,
    ],
  );
}

export interface Stats {
  records: number;
  pending: number;
  links: number;
  entities: number;
  openReviews: number;
  setAside: number;
}

export async function readStats(sql: Sql, schemaId: number): Promise<Stats | undefined> {
  const { rows } = await sql.query<Omit<Stats, "setAside">>(
    `SELECT s.record_count AS records,
       owed.records + CASE WHEN s.rebuild_cursor IS NULL THEN 0 ELSE greatest(s.last_record - s.rebuild_cursor, 1) END AS pending,
       g.link_count + owed.links AS links, g.entity_count AS entities, g.review_count AS "openReviews"
     FROM schemas s JOIN groupings g ON g.schema_id = s.id,
       LATERAL (SELECT coalesce(sum(size), 0) AS records, coalesce(sum(links_added), 0) AS links FROM outbox WHERE schema_id = s.id) owed
     WHERE s.id = $1`,
    [schemaId],
  );
  return rows[0] && { ...rows[0], setAside: await countSetAside(sql, schemaId) };
}

/** The records that are grouped, less their entities. A record that waits to be matched again still has its entity. */
export async function countDuplicates(sql: Sql, schemaId: number): Promise<number> {
  const { rows } = await sql.query<{ count: number }>(
    `SELECT greatest(0, (SELECT count(*) FROM members WHERE record BETWEEN $1 AND $2) - entity_count) AS count
     FROM groupings WHERE schema_id = $3`,
    [...idRange(schemaId), schemaId],
  );
  return rows[0]?.count ?? 0;
}
