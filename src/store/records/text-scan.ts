// Finds text in records with no index of its own, which every write would have to pay for.
import type { Sql } from "../postgres/database.ts";
import { idRange } from "../ids.ts";

/** Text of one byte a character has no accents to lose. */
export const unaccented = (text: string): string => `CASE WHEN octet_length(${text}) = length(${text}) THEN ${text}
  ELSE regexp_replace(normalize(${text}, NFD), '[\\u0300-\\u036f]', '', 'g') END`;

/** A word as it stands in JSON, for LIKE. */
export const patternOf = (word: string): string =>
  `%${JSON.stringify(word)
    .slice(1, -1)
    .replace(/[\\%_]/g, "\\$&")}%`;

/**
 * The first records, of those after `after` and up to `last`, whose unaccented JSON fits all these regular expressions.
 * Those are slow, and so are tried only on a record that holds one of the `clues`.
 */
export async function scanForPatterns(
  sql: Sql,
  { patterns, clues }: { patterns: string[]; clues: string[] },
  { after, last, limit }: { after: number; last: number; limit: number },
): Promise<number[]> {
  const { rows } = await sql.query<{ id: number }>(
    `SELECT id FROM (SELECT id, lower(${unaccented("body")}) AS plain FROM records WHERE id > $1 AND id <= $2 ORDER BY id OFFSET 0) own
     WHERE CASE WHEN plain LIKE ANY($3) THEN plain ~ ALL($4) END LIMIT $5`,
    [after, last, clues.map(patternOf), patterns, limit],
  );
  return rows.map((row) => row.id);
}

/**
 * The records whose JSON holds all these unaccented words, among the `span` ids that follow `after`. `reached` is where
 * to go on, or null at the end.
 */
export async function scanRecords(
  sql: Sql,
  schemaId: number,
  words: string[],
  { after, span, limit }: { after: number; span: number; limit: number },
): Promise<{ ids: number[]; reached: number | null }> {
  const { rows: ends } = await sql.query<{ last: number | null }>(
    "SELECT max(id) AS last FROM records WHERE id BETWEEN $1 AND $2",
    idRange(schemaId),
  );
  const last = ends[0]!.last ?? after;
  const end = Math.min(after + span, last);
  const { rows } = await sql.query<{ id: number }>(
    `SELECT id FROM records WHERE id > $1 AND id <= $2 AND ${unaccented("body")} ILIKE ALL($3) ORDER BY id LIMIT $4`,
    [after, end, words.map(patternOf), limit],
  );
  const reached = rows.length === limit ? rows.at(-1)!.id : end;
  return { ids: rows.map((row) => row.id), reached: reached < last ? reached : null };
}
