import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import { packagePath } from "../package-path.ts";
import { messageOf, Problem } from "../problem.ts";
import { type Database, inTransaction, type Sql } from "./database.ts";

const OLDEST_POSTGRES = 15;

interface Migration {
  version: number;
  file: string;
}

/** Brings the database to this program's format, wholly or not at all. Processes that start together take turns. */
export async function migrate(database: Database, folder = packagePath("migrations")): Promise<void> {
  const migrations = await listMigrations(folder);
  await checkServer(database);
  await inTransaction(
    database,
    async (sql) => {
      const stored = await lockAndReadVersion(sql);
      if (stored > migrations.length) {
        throw new Problem(
          409,
          `the database has format ${stored} and this onefold knows only up to ${migrations.length}: upgrade onefold`,
        );
      }
      for (const migration of migrations.slice(stored)) await apply(sql, folder, migration);
    },
    // Whoever waited for the lock must see what its holder did, whatever the server's default level is.
    "BEGIN ISOLATION LEVEL READ COMMITTED",
  );
}

async function listMigrations(folder: string): Promise<Migration[]> {
  const files = (await readdir(folder)).filter((file) => /^\d{4}_.*\.sql$/.test(file)).toSorted();
  return files.map((file, at) => {
    const version = Number.parseInt(file, 10);
    if (version !== at + 1) throw new Error(`migrations are numbered without gaps, but number ${at + 1} is ${file}`);
    return { version, file };
  });
}

async function checkServer(sql: Sql): Promise<void> {
  const { rows } = await sql.query<{ major: number; encoding: string }>(
    `SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding`,
  );
  const { major, encoding } = rows[0]!;
  if (major < OLDEST_POSTGRES) {
    throw new Problem(422, `the server is PostgreSQL ${major}, and onefold needs ${OLDEST_POSTGRES} or later`);
  }
  if (encoding !== "UTF8") {
    throw new Problem(
      422,
      `the database's encoding is ${encoding}, not UTF-8: use one made by CREATE DATABASE … ENCODING 'UTF8' TEMPLATE template0`,
    );
  }
}

async function lockAndReadVersion(sql: Sql): Promise<number> {
  await sql.query(`
    SET LOCAL statement_timeout = 0;
    SET LOCAL lock_timeout = 0;
    SELECT pg_advisory_xact_lock(hashtextextended('onefold migrations', 0));
    CREATE TABLE IF NOT EXISTS onefold_migrations (
      version integer PRIMARY KEY,
      file text NOT NULL,
      applied_at timestamptz NOT NULL DEFAULT now()
    )`);
  const { rows } = await sql.query<{ version: number | null }>(
    "SELECT max(version) AS version FROM onefold_migrations",
  );
  return rows[0]?.version ?? 0;
}

async function apply(sql: Sql, folder: string, { version, file }: Migration): Promise<void> {
  try {
    await sql.query(await readFile(path.join(folder, file), "utf8"));
  } catch (error) {
    throw new Error(`migration ${file} failed, and the database is unchanged: ${messageOf(error)}`, { cause: error });
  }
  await sql.query("INSERT INTO onefold_migrations (version, file) VALUES ($1, $2)", [version, file]);
}
