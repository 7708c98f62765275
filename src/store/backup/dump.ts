import { to as copyTo } from "pg-copy-streams";
import { fromSnapshot } from "../postgres/cursor.ts";
import type { Database, Transaction } from "../postgres/database.ts";
import { readFormat } from "../postgres/migrate.ts";
import { copyTarget, describeTables, listSequences, quoted, type Table } from "./catalogue.ts";
import type { Part } from "./types.ts";

async function* rowsOf(transaction: Transaction, table: Table): AsyncGenerator<Part> {
  const copy = transaction.query(copyTo(`COPY ${copyTarget(table)} TO STDOUT`));
  // Nothing can stop a COPY that is under way but the end of its connection, which then makes it fail.
  copy.on("error", () => undefined);
  try {
    for await (const rows of copy as AsyncIterable<Buffer>) yield { rows };
  } finally {
    if (!copy.readableEnded) transaction.connection.stream.destroy();
  }
}

/** Sequences know no snapshots. Read last, each is at least as far on as the rows. */
async function readSequences(transaction: Transaction, tables: string[]): Promise<Record<string, number>> {
  const values: Record<string, number> = {};
  for (const [place, sequence] of await listSequences(transaction, tables)) {
    const { rows } = await transaction.query<{ last: number }>(
      `SELECT last_value AS last FROM ${sequence} WHERE is_called`,
    );
    if (rows[0]) values[place] = rows[0].last;
  }
  return values;
}

/** All our tables as they were at one moment. Writes go on meanwhile. */
export const dump = (database: Database): AsyncIterable<Part> =>
  fromSnapshot(database, async function* (transaction) {
    // Before the snapshot is taken, so that it cannot be one from before a restore that is just ending.
    await transaction.query("LOCK TABLE onefold_migrations IN ACCESS SHARE MODE");
    const { version, tables } = await readFormat(transaction);
    await transaction.query(`LOCK TABLE ${quoted(tables)} IN ACCESS SHARE MODE`);
    yield { format: version };
    for (const table of await describeTables(transaction, tables)) {
      yield { table: table.name, columns: table.columns };
      yield* rowsOf(transaction, table);
    }
    yield { sequences: await readSequences(transaction, tables) };
  });
