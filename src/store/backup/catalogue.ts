// What PostgreSQL's catalogue says of our tables, so that a new migration needs no change to backups.
import pg from "pg";
import type { Sql } from "../postgres/database.ts";

export interface Table {
  name: string;
  columns: string[];
}

export const quoted = (names: string[]): string => names.map((name) => pg.escapeIdentifier(name)).join(", ");

/** A table with its columns, as COPY takes it. */
export const copyTarget = ({ name, columns }: Table): string => `${quoted([name])} (${quoted(columns)})`;

const OURS = "(SELECT quote_ident(name)::regclass FROM unnest($1::text[]) name)";

/** Generated columns are left out, as PostgreSQL fills them. */
export async function describeTables(sql: Sql, names: string[]): Promise<Table[]> {
  const { rows } = await sql.query<Table>(
    `SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
     FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
     WHERE c.oid IN ${OURS} AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY relname ORDER BY relname`,
    [names],
  );
  return rows;
}

/** The sequences that number these tables' columns, by `table.column`. */
export async function listSequences(sql: Sql, names: string[]): Promise<Map<string, string>> {
  const { rows } = await sql.query<{ place: string; sequence: string | null }>(
    `SELECT relname || '.' || attname AS place, pg_get_serial_sequence(c.oid::regclass::text, attname) AS sequence
     FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
     WHERE c.oid IN ${OURS} AND attnum > 0 AND NOT attisdropped ORDER BY 1`,
    [names],
  );
  return new Map(rows.flatMap(({ place, sequence }) => (sequence === null ? [] : [[place, sequence]])));
}

/** The statements that drop and make each index and key, in the order in which they can be made. */
export async function listIndexesAndKeys(sql: Sql, names: string[]): Promise<{ drop: string; make: string }[]> {
  const { rows } = await sql.query<{ drop: string; make: string }>(
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS make,
       contype = 'f' AS is_foreign
     FROM pg_constraint WHERE conrelid IN ${OURS} AND contype IN ('p', 'u', 'f')
     UNION ALL
     SELECT format('DROP INDEX %s', indexrelid::regclass), pg_get_indexdef(indexrelid), false
     FROM pg_index
     WHERE indrelid IN ${OURS} AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid AND contype <> 'f')
     ORDER BY is_foreign, make`,
    [names],
  );
  return rows;
}
