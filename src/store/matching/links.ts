import { eachRow } from "../postgres/copy-out.ts";
import { copyRows } from "../postgres/copy.ts";
import { pagesOf } from "../postgres/cursor.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { readPacked } from "../postgres/packed.ts";
import { anyOf, idFloor, idList, idRange } from "../ids.ts";

/** Between two profiles, a < b. */
export interface LinkRow {
  a: number;
  b: number;
  score: number;
  rule: number;
  automatic: boolean;
  action: string;
}

const COLUMNS = "a, b, score, rule, automatic, action";

/** Each row is made as it is sent, since a load's links are many. */
export const insertLinks = (
  transaction: Transaction,
  links: ArrayLike<number>,
  rowOf: (link: number) => LinkRow,
): Promise<void> =>
  copyRows(transaction, `links (${COLUMNS})`, links, (fields, link) => {
    const { a, b, score, rule, automatic, action } = rowOf(link);
    fields.bigint(a).bigint(b).double(score).smallint(rule).boolean(automatic).text(action);
  });

/** Stores those that are not there yet, and says how many. */
export async function addMissingLinks(transaction: Transaction, links: LinkRow[]): Promise<number> {
  const { rowCount } = await transaction.query(
    `INSERT INTO links (${COLUMNS}) SELECT ${COLUMNS} FROM json_populate_recordset(NULL::links, $1) ON CONFLICT DO NOTHING`,
    [JSON.stringify(links)],
  );
  return rowCount ?? 0;
}

export async function linksOf(sql: Sql, profiles: Iterable<number>): Promise<LinkRow[]> {
  const { rows } = await sql.query<LinkRow>(`SELECT ${COLUMNS} FROM links WHERE a = ANY($1) OR b = ANY($1)`, [
    idList(profiles),
  ]);
  return rows;
}

/** The EID links among these profiles: the automatic ones first, and the strongest first. */
export const linksAmong = (transaction: Transaction, profiles: Iterable<number>): AsyncGenerator<LinkRow[]> =>
  pagesOf<LinkRow>(
    transaction,
    `SELECT ${COLUMNS} FROM links WHERE a = ANY($1) AND b IN (SELECT unnest($1::bigint[])) AND action = 'EID'
     ORDER BY automatic DESC, score DESC, a, b`,
    [idList(profiles)],
  );

/**
 * The profiles that each of these is linked to. Where they are more than `mostInAll`, each has only its
 * strongest `mostEach`.
 */
export async function strongestLinks(sql: Sql, profiles: Iterable<number>, mostInAll: number, mostEach: number) {
  const { rows } = await sql.query<{ from: number; to: number; isCut: boolean }>(
    `SELECT "from", "to", total > $2 AND own > $3 AS "isCut" FROM (
       SELECT *, count(*) OVER () AS total, count(*) OVER (PARTITION BY "from") AS own,
         row_number() OVER (PARTITION BY "from" ORDER BY joins DESC, score DESC, "to") AS place
       FROM (SELECT a AS "from", b AS "to", action = 'EID' AS joins, score FROM links WHERE a = ANY($1)
             UNION ALL SELECT b, a, action = 'EID', score FROM links WHERE b = ANY($1)) ends
     ) ranked WHERE total <= $2 OR place <= $3`,
    [idList(profiles), mostInAll, mostEach],
  );
  return rows;
}

/** Those of `linksOf` that have the action EID. */
export function entityLinksOf(sql: Sql, profiles: Iterable<number>): Promise<LinkRow[]> {
  const from = `links WHERE (a = ${anyOf("$1")} OR b = ${anyOf("$1")}) AND action = 'EID'`;
  return readPacked(sql, { columns: "a, b, score, rule, automatic", from, values: [idList(profiles)] }, (fields) => ({
    a: fields.bigint()!,
    b: fields.bigint()!,
    score: fields.double(),
    rule: fields.smallint()!,
    automatic: fields.boolean(),
    action: "EID",
  }));
}

/** Those of `linksOf` that are not automatic. Indexes of their own find them without reading the others. */
export async function doubtfulLinksOf(sql: Sql, profiles: Iterable<number>): Promise<LinkRow[]> {
  const { rows } = await sql.query<LinkRow>(
    `SELECT ${COLUMNS} FROM links WHERE a = ANY($1) AND NOT automatic
     UNION SELECT ${COLUMNS} FROM links WHERE b = ANY($1) AND NOT automatic`,
    [idList(profiles)],
  );
  return rows;
}

/** These profiles, and all that Auto-Match links lead to from them, among the profiles up to `through`. */
export async function connectedProfiles(sql: Sql, profiles: number[], through: number): Promise<number[]> {
  const { rows } = await sql.query<{ ids: number[] | null }>(
    `WITH RECURSIVE reached (id) AS (
       SELECT unnest($1::bigint[])
       UNION
       SELECT other FROM reached, LATERAL (
         SELECT b AS other, automatic, action FROM links WHERE a = reached.id
         UNION ALL SELECT a, automatic, action FROM links WHERE b = reached.id OFFSET 0) link
       WHERE automatic AND action = 'EID' AND other <= $2)
     SELECT array_agg(id) AS ids FROM reached`,
    [idList(profiles), through],
  );
  return rows[0]?.ids ?? [];
}

/** Returns how many went, and the other profiles that lost an Auto-Match link of the action EID. */
export async function deleteLinksOf(transaction: Transaction, profiles: number[]) {
  if (profiles.length === 0) return { count: 0, neighbours: [] };
  const { rows } = await transaction.query<{ count: number; neighbours: number[] }>(
    `WITH gone AS (DELETE FROM links WHERE a = ANY($1) OR b = ANY($1) RETURNING *)
     SELECT count(*), ARRAY(
       SELECT unnest(ARRAY[a, b]) FROM gone WHERE automatic AND action = 'EID' EXCEPT SELECT unnest($1)) AS neighbours
     FROM gone`,
    [idList(profiles)],
  );
  return rows[0]!;
}

/** Deletes some of the links of a schema's profiles before this one, and says how many. */
export async function deleteLinksBefore(transaction: Transaction, schemaId: number, profile: number, most: number) {
  const { rowCount } = await transaction.query(
    "DELETE FROM links WHERE ctid = ANY(ARRAY(SELECT ctid FROM links WHERE a > $1 AND a < $2 ORDER BY a LIMIT $3))",
    [idFloor(schemaId), profile, most],
  );
  return rowCount ?? 0;
}

export const allLinks = (transaction: Transaction, schemaId: number): AsyncGenerator<LinkRow[]> =>
  pagesOf<LinkRow>(
    transaction,
    `SELECT ${COLUMNS} FROM links WHERE b BETWEEN $1 AND $2 ORDER BY b, a, action`,
    idRange(schemaId),
  );

/** The ends of a schema's Auto-Match links of the action EID, where the later is at least `from`. */
export const eachEntityLink = (
  transaction: Transaction,
  schemaId: number,
  from: number,
  visit: (a: number, b: number) => void,
): Promise<void> =>
  eachRow(
    transaction,
    `SELECT a, b FROM links WHERE b BETWEEN ${from} AND ${idRange(schemaId)[1]} AND automatic AND action = 'EID'`,
    (fields) => visit(fields.bigint(), fields.bigint()),
  );

/** The profiles that several records share. */
export const allSharedProfiles = (transaction: Transaction, schemaId: number): AsyncGenerator<{ profile: number }[]> =>
  pagesOf<{ profile: number }>(
    transaction,
    "SELECT profile FROM records WHERE profile BETWEEN $1 AND $2 GROUP BY profile HAVING count(*) > 1 ORDER BY profile",
    idRange(schemaId),
    200,
  );
