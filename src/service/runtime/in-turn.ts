import { BEGIN_BY_INDEX, type Database, inTransaction, type Transaction } from "../../store/postgres/database.ts";
import { inLine } from "../../threads/in-line.ts";

/** A transaction that will take the named lock. Those of one thread queue here, where waiting holds no connection. */
export const inTurn = <Result>(database: Database, lock: string, work: (transaction: Transaction) => Promise<Result>) =>
  inLine(lock, () => inTransaction(database, work, BEGIN_BY_INDEX));
