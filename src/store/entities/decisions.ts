import type { Sql, Transaction } from "../postgres/database.ts";
import { idList, idRange } from "../ids.ts";
import { eitherRecordIs } from "./reviews.ts";

export type DecisionVerdict = "same" | "different";

/** Between two records, a < b. */
export interface DecisionRow {
  id: number;
  a: number;
  b: number;
  verdict: DecisionVerdict;
  author: string;
  note: string | null;
  decidedAt: Date;
  withdrawnBy: string | null;
  withdrawnAt: Date | null;
}

const COLUMNS = `id, a, b, verdict, author, note, decided_at AS "decidedAt", withdrawn_by AS "withdrawnBy", withdrawn_at AS "withdrawnAt"`;

/** The caller holds the schema's grouping lock, which makes the next id safe to take. */
export async function insertDecision(
  transaction: Transaction,
  schemaId: number,
  { a, b, verdict, author, note }: Pick<DecisionRow, "a" | "b" | "verdict" | "author" | "note">,
): Promise<DecisionRow> {
  const { rows } = await transaction.query<DecisionRow>(
    `INSERT INTO decisions (id, a, b, verdict, author, note)
     VALUES ((SELECT coalesce(max(id), $1) + 1 FROM decisions WHERE id BETWEEN $1 AND $2), $3, $4, $5, $6, $7)
     RETURNING ${COLUMNS}`,
    [...idRange(schemaId), a, b, verdict, author, note],
  );
  return rows[0]!;
}

export async function markWithdrawn(
  transaction: Transaction,
  id: number,
  author: string,
): Promise<DecisionRow | undefined> {
  const { rows } = await transaction.query<DecisionRow>(
    `UPDATE decisions SET withdrawn_by = $2, withdrawn_at = now() WHERE id = $1 AND withdrawn_at IS NULL RETURNING ${COLUMNS}`,
    [id, author],
  );
  return rows[0];
}

/** The decisions in force that name any of these records. */
export async function decisionsOn(sql: Sql, records: Iterable<number>): Promise<DecisionRow[]> {
  const { rows } = await sql.query<DecisionRow>(
    `SELECT ${COLUMNS} FROM decisions WHERE withdrawn_at IS NULL AND (a = ANY($1) OR b = ANY($1)) ORDER BY id`,
    [idList(records)],
  );
  return rows;
}

export async function decisionsInForce(sql: Sql, schemaId: number): Promise<DecisionRow[]> {
  const { rows } = await sql.query<DecisionRow>(
    `SELECT ${COLUMNS} FROM decisions WHERE withdrawn_at IS NULL AND id BETWEEN $1 AND $2 ORDER BY id`,
    idRange(schemaId),
  );
  return rows;
}

/** These records, and all that `same` decisions lead to from them. */
export async function calledSame(sql: Sql, records: number[]): Promise<number[]> {
  const { rows } = await sql.query<{ id: number }>(
    `WITH RECURSIVE reached (id) AS (
       SELECT unnest($1::bigint[])
       UNION SELECT a + b - reached.id FROM reached JOIN decisions ON reached.id IN (a, b)
       WHERE verdict = 'same' AND withdrawn_at IS NULL)
     SELECT id FROM reached`,
    [idList(records)],
  );
  return rows.map((row) => row.id);
}

export interface DecisionFilter {
  withdrawn: boolean;
  verdict?: DecisionVerdict | undefined;
  record?: number | undefined;
  table?: string | undefined;
  system?: string | undefined;
  /** Leaves out decisions that name a deleted record. */
  awake?: boolean;
}

/** The newest first. */
export async function listDecisionRows(
  sql: Sql,
  schemaId: number,
  { withdrawn, verdict, record, table, system, awake = false }: DecisionFilter,
  before: number | undefined,
  limit: number,
): Promise<{ rows: DecisionRow[]; total: number }> {
  const filtered = `FROM decisions v WHERE id BETWEEN $1 AND $2 AND (withdrawn_at IS NOT NULL) = $3
    AND ($4::text IS NULL OR verdict = $4) AND ($5::bigint IS NULL OR $5 IN (a, b)) AND ${eitherRecordIs("$6", "$7")}
    AND NOT ($8 AND EXISTS (SELECT FROM records WHERE id IN (v.a, v.b) AND body IS NULL))`;
  const values = [...idRange(schemaId), withdrawn, verdict, record, table, system, awake];
  const { rows } = await sql.query<DecisionRow>(
    `SELECT ${COLUMNS} ${filtered} AND ($9::bigint IS NULL OR id < $9) ORDER BY id DESC LIMIT $10`,
    [...values, before, limit],
  );
  const counted = await sql.query<{ count: number }>(`SELECT count(*) ${filtered}`, values);
  return { rows, total: counted.rows[0]!.count };
}
