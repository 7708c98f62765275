import type { Sql, Transaction } from "../postgres/database.ts";
import { idList, idRange } from "../ids.ts";

export interface Suppression {
  /** The erased record. */
  record: number;
  digest: Buffer;
}

/** The erased records that these digests stand for, by each digest in hexadecimal. */
export async function findSuppressions(sql: Sql, digests: Buffer[]): Promise<Map<string, number>> {
  const { rows } = await sql.query<Suppression>("SELECT record, digest FROM suppressions WHERE digest = ANY($1)", [
    digests,
  ]);
  return new Map(rows.map(({ record, digest }) => [digest.toString("hex"), record]));
}

export async function insertSuppressions(transaction: Transaction, suppressions: Suppression[]): Promise<void> {
  await transaction.query("INSERT INTO suppressions (record, digest) SELECT * FROM unnest($1::bigint[], $2::bytea[])", [
    idList(suppressions.map(({ record }) => record)),
    suppressions.map(({ digest }) => digest),
  ]);
}

export async function saveSuppressionSecret(transaction: Transaction, schemaId: number, secret: Buffer): Promise<void> {
  await transaction.query("UPDATE schemas SET suppression_secret = $2 WHERE id = $1", [schemaId, secret]);
}

export async function listSuppressionRows(sql: Sql, schemaId: number, after: number, limit: number) {
  const own = "FROM suppressions s JOIN records r ON r.id = s.record WHERE s.record BETWEEN $1 AND $2";
  const { rows } = await sql.query<{ record: number; table: string; system: string; at: Date }>(
    `SELECT s.record, r.table_name AS "table", r.system, s.suppressed_at AS at ${own} AND s.record > $3
     ORDER BY s.record LIMIT $4`,
    [...idRange(schemaId), after, limit],
  );
  const counted = await sql.query<{ count: number }>(`SELECT count(*) ${own}`, idRange(schemaId));
  return { rows, total: counted.rows[0]!.count };
}

/** Says whether there was one. */
export async function deleteSuppression(sql: Sql, record: number): Promise<boolean> {
  return (await sql.query("DELETE FROM suppressions WHERE record = $1", [record])).rowCount === 1;
}
