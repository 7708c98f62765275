import { BEGIN_BY_INDEX, type Database, inTransaction, type Transaction } from "../../store/postgres/database.ts";

const lastInLine = new Map<string, Promise<unknown>>();

/** A transaction that will take the named lock. Those of one thread queue here, where waiting holds no connection. */
export async function inTurn<Result>(
  database: Database,
  lock: string,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  const run = () => inTransaction(database, work, BEGIN_BY_INDEX);
  const turn = (lastInLine.get(lock) ?? Promise.resolve()).then(run, run);
  lastInLine.set(lock, turn);
  try {
    return await turn;
  } finally {
    if (lastInLine.get(lock) === turn) lastInLine.delete(lock);
  }
}
