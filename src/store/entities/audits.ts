import { idList, idRange } from "../ids.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { DECISION_COLUMNS, type DecisionRow } from "./decisions.ts";

export interface AuditRow {
  id: number;
  author: string;
  drawnAt: Date;
  population: number;
  a: number[];
  b: number[];
}

const COLUMNS = `id, author, drawn_at AS "drawnAt", population, a, b`;

/** The entities of several records, and how many each has. */
export async function mergedEntities(sql: Sql, schemaId: number): Promise<{ ids: number[]; sizes: number[] }> {
  const { rows } = await sql.query<{ ids: number[]; sizes: number[] }>(
    `SELECT coalesce(array_agg(entity), '{}') AS ids, coalesce(array_agg(count), '{}') AS sizes
     FROM (SELECT entity, count(*) FROM members WHERE entity BETWEEN $1 AND $2 GROUP BY entity HAVING count(*) > 1) merged`,
    idRange(schemaId),
  );
  return rows[0]!;
}

/** Each entity's records, by their ids. */
export async function membersOfEach(sql: Sql, entities: Iterable<number>): Promise<Map<number, number[]>> {
  const { rows } = await sql.query<{ entity: number; records: number[] }>(
    "SELECT entity, array_agg(record ORDER BY record) AS records FROM members WHERE entity = ANY($1) GROUP BY entity",
    [idList(entities)],
  );
  return new Map(rows.map(({ entity, records }) => [entity, records]));
}

/** The caller holds the schema's grouping lock, which makes the next id safe to take. */
export async function insertAudit(
  transaction: Transaction,
  schemaId: number,
  { author, population, a, b }: Omit<AuditRow, "id" | "drawnAt">,
): Promise<AuditRow> {
  const { rows } = await transaction.query<AuditRow>(
    `INSERT INTO audits (id, author, population, a, b)
     VALUES ((SELECT coalesce(max(id), $1) + 1 FROM audits WHERE id BETWEEN $1 AND $2), $3, $4, $5, $6) RETURNING ${COLUMNS}`,
    [...idRange(schemaId), author, population, a, b],
  );
  return rows[0]!;
}

export async function readAudit(sql: Sql, id: number): Promise<AuditRow | undefined> {
  return (await sql.query<AuditRow>(`SELECT ${COLUMNS} FROM audits WHERE id = $1`, [id])).rows[0];
}

/** The newest first. */
export async function listAuditRows(sql: Sql, schemaId: number, before: number | undefined, limit: number) {
  const own = "FROM audits WHERE id BETWEEN $1 AND $2";
  const { rows } = await sql.query<AuditRow>(
    `SELECT ${COLUMNS} ${own} AND ($3::bigint IS NULL OR id < $3) ORDER BY id DESC LIMIT $4`,
    [...idRange(schemaId), before, limit],
  );
  const counted = await sql.query<{ count: number }>(`SELECT count(*) ${own}`, idRange(schemaId));
  return { rows, total: counted.rows[0]!.count };
}

/** The decisions in force on an audit's pairs. */
export async function judgementsOf(sql: Sql, { a, b }: AuditRow): Promise<DecisionRow[]> {
  const { rows } = await sql.query<DecisionRow>(
    `SELECT ${DECISION_COLUMNS} FROM unnest($1::bigint[], $2::bigint[]) pair (a, b) JOIN decisions USING (a, b)
     WHERE withdrawn_at IS NULL`,
    [idList(a), idList(b)],
  );
  return rows;
}
