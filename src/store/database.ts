import pg from "pg";

/** The pool, or one connection inside a transaction. */
export type Sql = Pick<pg.ClientBase, "query">;
export type Transaction = pg.PoolClient;
export type Database = pg.Pool;

const types = new pg.TypeOverrides();
// Every bigint here is a counter or a 53-bit hash, and so fits a number.
types.setTypeParser(pg.types.builtins.INT8, Number);
const INT8_ARRAY = 1016;
types.setTypeParser(INT8_ARRAY, (text: string) => (text === "{}" ? [] : text.slice(1, -1).split(",").map(Number)));

export function openDatabase(connection: pg.PoolConfig, onError: (error: Error) => void): Database {
  const pool = new pg.Pool({ max: 16, connectionTimeoutMillis: 30_000, ...connection, types });
  pool.on("error", onError);
  // A connection that breaks between two queries of a transaction must not end the process: its next query fails.
  pool.on("connect", (client) => client.on("error", () => undefined));
  return pool;
}

export async function inTransaction<T>(
  database: Database,
  work: (transaction: Transaction) => Promise<T>,
  begin = "BEGIN",
): Promise<T> {
  const client = await database.connect();
  let broken = false;
  try {
    await client.query(begin);
    const result = await work(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    await client.query("ROLLBACK").catch(() => (broken = true));
    throw error;
  } finally {
    client.release(broken);
  }
}

export const BEGIN_SNAPSHOT = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";

/** Several reads that see the same state. */
export const inSnapshot = <T>(database: Database, work: (transaction: Transaction) => Promise<T>): Promise<T> =>
  inTransaction(database, work, BEGIN_SNAPSHOT);
