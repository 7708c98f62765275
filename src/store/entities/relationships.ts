// Relationships are stored between records and profiles, and read between entities. So they follow merges and splits.
import type { Reference } from "../../engine/references.ts";
import type { Edge } from "../../entities/walk.ts";
import { idList, idRange } from "../ids.ts";
import { copyRows } from "../postgres/copy.ts";
import type { Sql, Transaction } from "../postgres/database.ts";

export async function replaceReferences(
  transaction: Transaction,
  records: number[],
  references: (Reference & { record: number })[],
): Promise<void> {
  await transaction.query("DELETE FROM record_references WHERE record = ANY($1)", [idList(records)]);
  await copyRows(
    transaction,
    "record_references (record, type, column_name, table_name, system, key, from_key)",
    references,
    (fields, { record, type, colName, table, system, key, fromKey }) =>
      fields.bigint(record).text(type).text(colName).text(table).text(system).text(key).text(fromKey),
  );
}

export async function deleteReferences(transaction: Transaction, schemaId: number): Promise<void> {
  await transaction.query("DELETE FROM record_references WHERE record BETWEEN $1 AND $2", idRange(schemaId));
}

export interface EdgeRow extends Edge {
  /** Twins have no stored link. Their row has no type, and only the engine can tell what relates them. */
  cause: "link" | "twins" | "review" | "reference";
  /** The records of `from` and `to` that are related. */
  a: number;
  b: number;
  score: number | null;
  rule: number | null;
  /** A review's reason, a reference's column, or the profile of twins. */
  detail: string | null;
  /** The record that holds a reference. */
  holder: number | null;
}

export interface EdgeFilter {
  types?: string[] | undefined;
  direction?: "out" | "in" | undefined;
}

// Every look-up ends in LIMIT or OFFSET, which keeps the planner from joining whole tables whatever its statistics say.
const OWN = `SELECT r.id, r.table_name, r.system, r.key, r.profile, r.schema_id, m.twin_links
  FROM (SELECT * FROM members WHERE entity = wanted OFFSET 0) m,
    LATERAL (SELECT * FROM records WHERE id = m.record AND body IS NOT NULL LIMIT 1) r`;

const recordOfKey = (key: string) => `(SELECT id FROM records
  WHERE (key, table_name, system, schema_id) = (${key}, x.table_name, x.system, own.schema_id))`;

/** The `+ 0` leaves only the index of the key to choose. */
const naming = (key: string) => `(SELECT * FROM record_references
  WHERE (${key}, table_name, system) = (own.key, own.table_name, own.system) AND record + 0 BETWEEN $2 AND $3 OFFSET 0)`;

/** Each gives: cause, type, direction, a, b, score, rule, detail, holder. The few parents come before the many children. */
const RELATIONSHIPS = [
  `SELECT 'reference', type, 'out', own.id, ${recordOfKey("x.key")}, NULL::float8, NULL::smallint, column_name, record
   FROM own, LATERAL ((SELECT * FROM record_references WHERE record = own.id AND from_key IS NULL OFFSET 0)
     UNION ALL ${naming("from_key")}) x`,
  `SELECT 'review', 'possible', NULL, own.id, other, score, rule, reason, NULL::bigint
   FROM own, LATERAL (
     SELECT unnest(CASE WHEN rivals[1] = b THEN rivals ELSE ARRAY[b] END) AS other, * FROM reviews WHERE a = own.id
     UNION ALL SELECT unnest(CASE WHEN rivals[1] = a THEN rivals ELSE ARRAY[a] END), * FROM reviews WHERE b = own.id
     UNION ALL SELECT CASE WHEN rivals[1] = a THEN b ELSE a END, * FROM reviews WHERE rivals @> ARRAY[own.id] OFFSET 0) v`,
  `SELECT 'link', action, NULL, own.id, r.id, score, rule, NULL, NULL
   FROM (SELECT profile, min(id) AS id FROM own GROUP BY profile) own,
     LATERAL (SELECT b AS other, * FROM links WHERE a = own.profile AND action <> 'EID'
       UNION ALL SELECT a, * FROM links WHERE b = own.profile AND action <> 'EID' OFFSET 0) l,
     LATERAL (SELECT id FROM records WHERE profile = l.other OFFSET 0) r`,
  `SELECT 'twins', NULL, NULL, own.id, r.id, NULL, NULL, (SELECT content FROM profiles WHERE id = own.profile), NULL
   FROM (SELECT profile, min(id) AS id FROM own WHERE $8 GROUP BY profile) own,
     LATERAL (SELECT id FROM records WHERE profile = own.profile AND id <> own.id OFFSET 0) r`,
  `SELECT 'reference', type, 'in', own.id, CASE WHEN from_key IS NULL THEN record ELSE ${recordOfKey("x.from_key")} END,
     NULL, NULL, column_name, record
   FROM own, LATERAL ${naming("key")} x`,
];

const EDGES = `SELECT wanted AS "from", edge.* FROM unnest($1::bigint[]) wanted, LATERAL (
    WITH own AS MATERIALIZED (${OWN})
    SELECT m.entity AS "to", found.*
    FROM (${RELATIONSHIPS.join(" UNION ALL ")}) found (cause, type, direction, a, b, score, rule, detail, holder),
      LATERAL (SELECT entity FROM members, records WHERE record = found.b AND id = found.b AND body IS NOT NULL LIMIT 1) m
    WHERE m.entity <> wanted AND ($4::text[] IS NULL OR type IS NULL OR type = ANY($4))
      AND ($5::text IS NULL OR direction = $5)
    LIMIT $6) edge
  LIMIT $7`;

/** The statement is prepared, since planning it takes longer than running it. */
export async function readEdges(
  sql: Sql,
  schemaId: number,
  entities: number[],
  { types, direction, twins }: EdgeFilter & { twins: boolean },
  most: { each: number; all: number },
): Promise<EdgeRow[]> {
  const values = [idList(entities), ...idRange(schemaId), types, direction, most.each, most.all, twins];
  return (await sql.query<EdgeRow>({ name: "edges", text: EDGES, values })).rows;
}

export const hasMembers = async (sql: Sql, entity: number): Promise<boolean> =>
  (await sql.query("SELECT FROM members WHERE entity = $1 LIMIT 1", [entity])).rowCount === 1;
