// Advisory locks, each held to the end of its transaction.
import type { Transaction } from "./postgres/database.ts";

const FIRST_CLASS = 0x6f6e6500;
/** Each is of one schema, but `pages` is of a generation, and `part` of a part of a load. */
const LOCKS = ["writes", "grouping", "pages", "round", "staging", "part", "rebuild"] as const;
export type Lock = (typeof LOCKS)[number];

interface Manner {
  shared?: boolean;
  orSkip?: boolean;
}

/** A condition that takes a lock, and holds where it was taken. */
export function locking(lock: Lock, subject: string, { shared, orSkip }: Manner = {}): string {
  const call = `pg_${orSkip ? "try_" : ""}advisory_xact_lock${shared ? "_shared" : ""}`;
  return `(SELECT ${call}(${FIRST_CLASS + LOCKS.indexOf(lock)}, ${subject})${orSkip ? "" : " IS NOT NULL"})`;
}

export async function takeLock(transaction: Transaction, lock: Lock, subject: number, manner?: Manner) {
  const { rows } = await transaction.query<{ taken: boolean }>(`SELECT ${locking(lock, "$1", manner)} AS taken`, [
    subject % 2 ** 31,
  ]);
  return rows[0]!.taken;
}
