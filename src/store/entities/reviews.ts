import type { OpenReview, ReviewReason } from "../../entities/reviews.ts";
import { copyRows } from "../postgres/copy.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { anyOf, idList } from "../ids.ts";

/** Replaces the open reviews that name any of these records, and returns by how many the queue grew. */
export async function replaceReviews(
  transaction: Transaction,
  schemaId: number,
  records: number[],
  reviews: OpenReview[],
): Promise<number> {
  const removed =
    records.length > 0
      ? await transaction.query(`DELETE FROM reviews WHERE a = ${anyOf("$1")} OR b = ${anyOf("$1")}`, [idList(records)])
      : undefined;
  await copyRows(
    transaction,
    "reviews (a, b, score, schema_id, rule, reason, rivals)",
    reviews,
    (fields, { a, b, score, rule, reason, rivals }) =>
      fields.bigint(a).bigint(b).double(score).integer(schemaId).smallint(rule).text(reason).bigints(rivals),
  );
  return reviews.length - (removed?.rowCount ?? 0);
}

export async function reviewsNaming(sql: Sql, records: Iterable<number>): Promise<OpenReview[]> {
  const { rows } = await sql.query<OpenReview>(
    `SELECT a, b, score, rule, reason, rivals FROM reviews WHERE a = ${anyOf("$1")} OR b = ${anyOf("$1")}`,
    [idList(records)],
  );
  return rows;
}

/** Opens again those that are not open, and says how many. */
export async function restoreReviews(transaction: Transaction, schemaId: number, reviews: OpenReview[]) {
  const { rowCount } = await transaction.query(
    "INSERT INTO reviews SELECT * FROM json_populate_recordset(NULL::reviews, $1) ON CONFLICT DO NOTHING",
    [JSON.stringify(reviews.map((review) => ({ ...review, schema_id: schemaId })))],
  );
  return rowCount ?? 0;
}

export async function readReview(sql: Sql, a: number, b: number): Promise<OpenReview | undefined> {
  return (
    await sql.query<OpenReview>("SELECT a, b, score, rule, reason, rivals FROM reviews WHERE a = $1 AND b = $2", [a, b])
  ).rows[0];
}

export interface ReviewFilter {
  table?: string | undefined;
  system?: string | undefined;
  rule?: number | undefined;
  reason?: ReviewReason | undefined;
  minScore?: number | undefined;
  maxScore?: number | undefined;
}

/** Holds where either record of the pair `v` is of the table and system given in these two parameters. */
export const eitherRecordIs = (table: string, system: string): string =>
  `(${table}::text IS NULL AND ${system}::text IS NULL OR EXISTS (
     SELECT FROM records r WHERE r.id IN (v.a, v.b)
       AND r.table_name = coalesce(${table}, r.table_name) AND r.system = coalesce(${system}, r.system)))`;

const FILTERED = `FROM reviews v WHERE schema_id = $1 AND ${eitherRecordIs("$2", "$3")}
  AND ($4::integer IS NULL OR rule = $4) AND ($5::text IS NULL OR reason = $5) AND score BETWEEN $6 AND $7`;
const filterValues = (
  schemaId: number,
  { table, system, rule, reason, minScore = 0, maxScore = 100 }: ReviewFilter,
) => [schemaId, table, system, rule, reason, minScore, maxScore];

const ORDERS = {
  highest: { rank: "score", direction: "DESC", beyond: "<" },
  lowest: { rank: "score", direction: "ASC", beyond: ">" },
  // A learned score is a probability, so an answer tells most where the score is nearest to even odds.
  informative: { rank: "abs(score - 50)", direction: "ASC", beyond: ">" },
};
export type ReviewOrder = keyof typeof ORDERS;

export interface RankedReview extends OpenReview {
  rank: number;
}

export async function listReviewRows(
  sql: Sql,
  schemaId: number,
  filter: ReviewFilter,
  page: { order: ReviewOrder; after: Pick<RankedReview, "rank" | "a" | "b"> | undefined; limit: number },
): Promise<RankedReview[]> {
  const { rank, direction, beyond } = ORDERS[page.order];
  const { rows } = await sql.query<RankedReview>(
    `SELECT a, b, score, rule, reason, rivals, ${rank} AS rank ${FILTERED}
       AND ($8::float8 IS NULL OR (${rank}, a, b) ${beyond} ($8, $9::bigint, $10::bigint))
     ORDER BY ${rank} ${direction}, a ${direction}, b ${direction} LIMIT $11`,
    [...filterValues(schemaId, filter), page.after?.rank, page.after?.a, page.after?.b, page.limit],
  );
  return rows;
}

export async function countReviews(sql: Sql, schemaId: number, filter: ReviewFilter): Promise<number> {
  return (await sql.query<{ count: number }>(`SELECT count(*) ${FILTERED}`, filterValues(schemaId, filter))).rows[0]!
    .count;
}
