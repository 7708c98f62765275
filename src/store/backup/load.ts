import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { Problem } from "../../problem.ts";
import type { Sql, Transaction } from "../postgres/database.ts";
import { lockFormat, readFormat, upgrade } from "../postgres/migrate.ts";
import { copyTarget, describeTables, listIndexesAndKeys, listSequences, quoted } from "./catalogue.ts";
import type { Part } from "./types.ts";

/** What an instance holds once it has taken in schemas, and no records. */
const MAY_HOLD_ROWS = ["schemas", "generations", "schema_files", "groupings", "jobs"];
const LOCK_ATTEMPTS = 20;
const LOCK_NOT_AVAILABLE = "55P03";
/** Data exceptions and broken constraints. */
const BAD_DATA = /^2[23]/;

const misfit = (cause: string, format: number): Problem =>
  new Problem(422, `The backup does not fit format ${format}, which it claims: ${cause}. Nothing was restored.`);

export async function checkEmpty(sql: Sql): Promise<void> {
  for (const table of (await readFormat(sql)).tables.filter((name) => !MAY_HOLD_ROWS.includes(name))) {
    if ((await sql.query(`SELECT FROM ${quoted([table])} LIMIT 1`)).rowCount === 0) continue;
    throw new Problem(
      409,
      "This instance holds records or collections, or their history. Restore into a new DATA_DIR or database.",
    );
  }
}

/** Others lock the tables in any order. Giving way sooner than PostgreSQL looks for deadlocks spares both sides. */
async function lockTables(transaction: Transaction, tables: string[]): Promise<void> {
  for (let attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
    try {
      await transaction.query(`SAVEPOINT locking; SET LOCAL lock_timeout = 300;
        LOCK TABLE onefold_migrations, ${quoted(tables)}; SET LOCAL lock_timeout = 0; RELEASE locking`);
      return;
    } catch (error) {
      if (!(error instanceof pg.DatabaseError && error.code === LOCK_NOT_AVAILABLE)) throw error;
      await transaction.query("ROLLBACK TO locking; RELEASE locking");
      await sleep(100);
    }
  }
  throw new Problem(409, "Something else, such as a backup or an export, keeps the tables in use. Try again.");
}

/** Keeps everyone else from our tables until the transaction ends, provided that they hold nothing of worth. */
export async function seizeEmptyTables(transaction: Transaction): Promise<void> {
  await lockFormat(transaction);
  await lockTables(transaction, (await readFormat(transaction)).tables);
  await checkEmpty(transaction);
}

/** Only names from the catalogue reach a statement. The backup's own are compared with them. */
async function fillTables(transaction: Transaction, parts: AsyncIterator<Part, undefined>): Promise<void> {
  const { version, tables } = await readFormat(transaction);
  let { value: part } = await parts.next();
  async function* rows() {
    while ((part = (await parts.next()).value) && "rows" in part) yield part.rows;
  }
  for (const table of await describeTables(transaction, tables)) {
    if (!isDeepStrictEqual(part, { table: table.name, columns: table.columns })) {
      throw misfit(`the table ${table.name} is missing, or has other columns`, version);
    }
    await pipeline(rows(), transaction.query(copyFrom(`COPY ${copyTarget(table)} FROM STDIN`)));
  }

  if (!part || !("sequences" in part)) throw misfit("it holds further tables", version);
  for (const [place, sequence] of await listSequences(transaction, tables)) {
    const last = part.sequences[place];
    if (last !== undefined) await transaction.query("SELECT setval($1, $2)", [sequence, last]);
  }
  if (!(await parts.next()).done) throw misfit("something follows the sequences", version);
}

/** Makes the tables anew in the backup's format, fills them with the parts after the first, and migrates them. */
export async function replaceTables(
  transaction: Transaction,
  format: number,
  parts: AsyncIterator<Part, undefined>,
): Promise<void> {
  await transaction.query(`DROP TABLE ${quoted((await readFormat(transaction)).tables)}`);
  await transaction.query("DELETE FROM onefold_migrations");
  await upgrade(transaction, { to: format });

  // Making an index at the end costs far less than adding row after row, and the tables can then come in any order.
  const keys = await listIndexesAndKeys(transaction, (await readFormat(transaction)).tables);
  for (const { drop } of keys.toReversed()) await transaction.query(drop);
  try {
    await fillTables(transaction, parts);
    for (const { make } of keys) await transaction.query(make);
  } catch (error) {
    throw error instanceof pg.DatabaseError && BAD_DATA.test(error.code ?? "") ? misfit(error.message, format) : error;
  }
  await upgrade(transaction);
  await transaction.query(`ANALYZE ${quoted((await readFormat(transaction)).tables)}`);
}
