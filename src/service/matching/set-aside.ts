// A record that makes the engine throw is taken out of matching, so that it blocks no others. A rebuild tries it again.
import { messageOf, Problem } from "../../problem.ts";
import { listSetAside } from "../../store/matching/profiles.ts";
import { readRecordRows } from "../../store/records/records.ts";
import { cursorOffset, nextOffset, refOf } from "../ids.ts";
import { parseBody } from "./profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, PageRequest } from "../service.ts";

/** An error's message, fit to store. It may quote values, so it is shown with its record and never logged. */
export const faultOf = (error: unknown): string => messageOf(error).slice(0, 500).replaceAll("\0", "").toWellFormed();

/** The faults of profiles, by their ids. */
export class Faults extends Map<number, string> {
  /** The work's result or, where it throws, undefined; the profile then takes the blame. */
  attempt<Result>(profile: number, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      // What this process lacks is no fault of the record.
      if (error instanceof Problem && error.status === 503) throw error;
      this.set(profile, faultOf(error));
      return undefined;
    }
  }
}

export async function listRecordsSetAside({ database }: Core, schema: LiveSchema, { cursor, limit }: PageRequest) {
  const offset = cursorOffset(cursor);
  const faults = await listSetAside(database, schema.id, offset, limit);
  const rows = new Map(
    (
      await readRecordRows(
        database,
        faults.map(({ id }) => id),
      )
    ).map((row) => [row.id, row]),
  );
  const items = faults.flatMap(({ id, fault }) => {
    const row = rows.get(id);
    return row ? [{ ...refOf(row), record: parseBody(row.body), detail: fault }] : [];
  });
  const total = faults[0]?.total ?? 0;
  return { items, total, next: nextOffset(offset, limit, total) };
}
