import type { Engine, Identity, Origin } from "../../../engine/types.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import { insertRejectedRows } from "../../../store/records/rejected-rows.ts";
import type { WriteState } from "../../../store/records/write-state.ts";
import { findSuppressed } from "../suppression.ts";
import type { Refusal } from "./packer.ts";

const KEPT_OUT = { detail: "The row names an erased record that is kept out, so it is not kept.", cells: null };

/** In a row whose cells have shifted, any of them may be the key. */
function possibleIdentities({ parts: { tables } }: Engine, origin: Origin, { identity, cells }: Refusal): Identity[] {
  if (identity) return [identity];
  const row = JSON.parse(cells ?? "{}") as Record<string, string>;
  const keys = Object.values(row);
  return (origin.table ? [tables.named(origin.table)] : tables.all).flatMap((table) =>
    keys.map((key) => ({ table: table.name, system: table.systemOf(row, origin), key })),
  );
}

/** Adds a commit's bad rows to those of its job. */
export async function keepRejected(
  transaction: Transaction,
  state: WriteState,
  engine: Engine,
  origin: Origin,
  job: string,
  rejected: Refusal[],
): Promise<void> {
  const suspects = (state.suppressionSecret ? rejected : []).flatMap((row) =>
    possibleIdentities(engine, origin, row).map((identity) => ({ row, identity })),
  );
  const found = await findSuppressed(
    transaction,
    state,
    suspects.map(({ identity }) => identity),
  );
  for (const at of found.keys()) Object.assign(suspects[at]!.row, KEPT_OUT);
  await insertRejectedRows(transaction, job, rejected);
}
