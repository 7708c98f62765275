import type { Identity } from "../../engine/types.ts";
import { eachRow } from "../postgres/copy-out.ts";
import { pagesOf } from "../postgres/cursor.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { idList, idRange } from "../ids.ts";
import { equalsInAnyCase, lowered, patternOf, unaccented } from "../records/text-scan.ts";
import type { AuthorFilter } from "./edits.ts";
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
  /** Null in one that is older than edits. */
  edit: number | null;
  withdrawnBy: string | null;
  withdrawnAt: Date | null;
}

export const DECISION_COLUMNS = `id, a, b, verdict, author, note, decided_at AS "decidedAt", edit,
  withdrawn_by AS "withdrawnBy", withdrawn_at AS "withdrawnAt"`;

export async function insertDecisions(transaction: Transaction, rows: DecisionRow[]): Promise<void> {
  const columns = (["id", "a", "b", "verdict", "author", "note", "decidedAt", "edit"] as const).map((name) =>
    rows.map((row) => row[name]),
  );
  await transaction.query(
    `INSERT INTO decisions (id, a, b, verdict, author, note, decided_at, edit)
     SELECT * FROM unnest($1::bigint[], $2::bigint[], $3::bigint[], $4::text[], $5::text[], $6::text[], $7::timestamptz[], $8::bigint[])`,
    columns,
  );
}

export async function markWithdrawn(transaction: Transaction, ids: number[], author: string, edit: number) {
  await transaction.query(
    "UPDATE decisions SET withdrawn_by = $2, withdrawn_at = now(), withdrawn_in = $3 WHERE id = ANY($1)",
    [idList(ids), author, edit],
  );
}

/** Withdraws an edit's decisions for good: undoing a later edit that withdrew one will not bring it back. */
export async function takeBackDecisions(transaction: Transaction, edit: number, author: string) {
  const { rows } = await transaction.query<{ a: number; b: number }>(
    `UPDATE decisions SET withdrawn_by = coalesce(withdrawn_by, $2), withdrawn_at = coalesce(withdrawn_at, now()), withdrawn_in = NULL
     WHERE edit = $1 RETURNING a, b`,
    [edit, author],
  );
  return rows;
}

export async function withdrawnIn(sql: Sql, edit: number): Promise<DecisionRow[]> {
  const text = `SELECT ${DECISION_COLUMNS} FROM decisions WHERE withdrawn_in = $1 ORDER BY id`;
  return (await sql.query<DecisionRow>(text, [edit])).rows;
}

export async function restoreDecisions(transaction: Transaction, ids: number[]): Promise<void> {
  await transaction.query(
    "UPDATE decisions SET withdrawn_by = NULL, withdrawn_at = NULL, withdrawn_in = NULL WHERE id = ANY($1)",
    [idList(ids)],
  );
}

export async function readDecision(sql: Sql, id: number): Promise<DecisionRow | undefined> {
  return (await sql.query<DecisionRow>(`SELECT ${DECISION_COLUMNS} FROM decisions WHERE id = $1`, [id])).rows[0];
}

/** The decisions in force that name any of these records. */
export async function decisionsOn(sql: Sql, records: Iterable<number>): Promise<DecisionRow[]> {
  const { rows } = await sql.query<DecisionRow>(
    `SELECT ${DECISION_COLUMNS} FROM decisions WHERE withdrawn_at IS NULL AND (a = ANY($1) OR b = ANY($1)) ORDER BY id`,
    [idList(records)],
  );
  return rows;
}

export async function decisionsInForce(sql: Sql, schemaId: number): Promise<DecisionRow[]> {
  const { rows } = await sql.query<DecisionRow>(
    `SELECT ${DECISION_COLUMNS} FROM decisions WHERE withdrawn_at IS NULL AND id BETWEEN $1 AND $2 ORDER BY id`,
    idRange(schemaId),
  );
  return rows;
}

interface KeyedDecision
  extends Record<`${keyof Identity}_${"a" | "b"}`, string>, Pick<DecisionRow, "verdict" | "note"> {
  by: string;
  at: Date;
}

/** Those in force between records that exist, the oldest first. */
export const allDecisionsByKey = (transaction: Transaction, schemaId: number): AsyncGenerator<KeyedDecision[]> =>
  pagesOf<KeyedDecision>(
    transaction,
    `SELECT x.system AS system_a, x.key AS key_a, y.system AS system_b, y.key AS key_b, verdict,
       author AS by, decided_at AS at, note, x.table_name AS table_a, y.table_name AS table_b
     FROM decisions d,
       LATERAL (SELECT * FROM records WHERE id = d.a AND body IS NOT NULL LIMIT 1) x,
       LATERAL (SELECT * FROM records WHERE id = d.b AND body IS NOT NULL LIMIT 1) y
     WHERE d.id BETWEEN $1 AND $2 AND withdrawn_at IS NULL ORDER BY d.id`,
    idRange(schemaId),
  );

export async function identitiesWithKeys(sql: Sql, schemaId: number, keys: string[]) {
  const { rows } = await sql.query<Identity & { id: number }>(
    `SELECT id, table_name AS "table", system, key FROM records WHERE key = ANY($2) AND schema_id = $1 AND body IS NOT NULL`,
    [schemaId, keys],
  );
  return rows;
}

/** These records, and all that `same` decisions lead to from them. */
export async function calledSame(sql: Sql, records: number[]): Promise<number[]> {
  const { rows } = await sql.query<{ id: number }>(
    `WITH RECURSIVE reached (id) AS (
       SELECT unnest($1::bigint[])
       UNION SELECT a + b - reached.id
       FROM reached, LATERAL (SELECT * FROM decisions WHERE a = reached.id OR b = reached.id OFFSET 0) own
       WHERE verdict = 'same' AND withdrawn_at IS NULL)
     SELECT id FROM reached`,
    [idList(records)],
  );
  return rows.map((row) => row.id);
}

export interface DecisionFilter extends AuthorFilter {
  withdrawn: boolean;
  verdict?: DecisionVerdict | undefined;
  record?: number | undefined;
  table?: string | undefined;
  system?: string | undefined;
  /** Unaccented words, each of which is in a value of either record. */
  words?: string[] | undefined;
  /** Leaves out decisions that name a deleted record. */
  awake?: boolean;
}

/** The values of a pair's records, without their fields' names. */
const PAIR_TEXT = `SELECT string_agg(regexp_replace(${unaccented("body")}, '[{,]"([^"\\\\]|\\\\.)*":', ' ', 'g'), ' ')
  FROM records WHERE id IN (v.a, v.b)`;

/** The newest first. */
export async function listDecisionRows(
  sql: Sql,
  schemaId: number,
  { withdrawn, verdict, record, table, system, awake = false, by, from, to, words }: DecisionFilter,
  before: number | undefined,
  limit: number,
): Promise<{ rows: DecisionRow[]; total: number }> {
  const filtered = `FROM decisions v WHERE id BETWEEN $1 AND $2 AND (withdrawn_at IS NOT NULL) = $3
    AND ($4::text IS NULL OR verdict = $4) AND ($5::bigint IS NULL OR $5 IN (a, b)) AND ${eitherRecordIs("$6", "$7")}
    AND NOT ($8 AND EXISTS (SELECT FROM records WHERE id IN (v.a, v.b) AND body IS NULL))
    AND ($9::text IS NULL OR ${equalsInAnyCase("author", "$9", by)}) AND ($10::timestamptz IS NULL OR decided_at >= $10)
    AND ($11::timestamptz IS NULL OR decided_at < $11) AND ($12::text[] IS NULL OR ${lowered(PAIR_TEXT, words ?? [])} LIKE ALL($12))`;
  const values = [
    ...idRange(schemaId),
    withdrawn,
    verdict,
    record,
    table,
    system,
    awake,
    by,
    from,
    to,
    words?.map(patternOf),
  ];
  const { rows } = await sql.query<DecisionRow>(
    `SELECT ${DECISION_COLUMNS} ${filtered} AND ($13::bigint IS NULL OR id < $13) ORDER BY id DESC LIMIT $14`,
    [...values, before, limit],
  );
  const counted = await sql.query<{ count: number }>(`SELECT count(*) ${filtered}`, values);
  return { rows, total: counted.rows[0]!.count };
}

/** For each `same` decision in force, the profiles that its records are grouped by. */
export const eachSameDecision = (transaction: Transaction, schemaId: number, visit: (a: number, b: number) => void) =>
  eachRow(
    transaction,
    `SELECT x.profile, y.profile FROM decisions d JOIN members x ON x.record = d.a JOIN members y ON y.record = d.b
     WHERE d.a BETWEEN ${idRange(schemaId).join(" AND ")} AND verdict = 'same' AND withdrawn_at IS NULL`,
    (fields) => visit(fields.bigint(), fields.bigint()),
  );
