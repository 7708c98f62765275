import type { DynamicRule, Finding } from "../../schema/types.ts";
import type { Sql } from "../postgres/database.ts";

export const CUSTOM_MAPSET = "mapset.custom";

export interface SchemaFile {
  file: string;
  digest: string;
  /** The schema that this file last gave a good version. */
  schemaName: string | null;
  errors: Finding[];
  warnings: Finding[];
  rules: DynamicRule[] | null;
}

export async function listSchemaFiles(sql: Sql): Promise<SchemaFile[]> {
  const { rows } = await sql.query<SchemaFile>(
    `SELECT file, digest, schema_name AS "schemaName", errors, warnings, rules FROM schema_files ORDER BY file`,
  );
  return rows;
}

export async function saveSchemaFile(
  sql: Sql,
  { file, digest, schemaName, errors, warnings, rules }: SchemaFile,
): Promise<void> {
  await sql.query(
    `INSERT INTO schema_files (file, digest, schema_name, errors, warnings, rules) VALUES ($1, $2, $3, $4, $5, $6)
     ON CONFLICT (file) DO UPDATE SET digest = $2, schema_name = $3, errors = $4, warnings = $5, rules = $6`,
    [file, digest, schemaName, JSON.stringify(errors), JSON.stringify(warnings), rules && JSON.stringify(rules)],
  );
}

export async function forgetSchemaFile(sql: Sql, file: string): Promise<void> {
  await sql.query("DELETE FROM schema_files WHERE file = $1", [file]);
}

export async function readCustomMapset(sql: Sql): Promise<DynamicRule[]> {
  const { rows } = await sql.query<Pick<SchemaFile, "rules">>("SELECT rules FROM schema_files WHERE file = $1", [
    CUSTOM_MAPSET,
  ]);
  return rows[0]?.rules ?? [];
}
