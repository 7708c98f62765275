// A record that makes the engine throw is taken out of matching, so that it blocks no others. A rebuild tries it again.
import { messageOf, Problem } from "../../problem.ts";
import { groupBy } from "../../group-by.ts";
import { setAside } from "../../store/matching/profiles.ts";
import { listSetAside, type SetAsideFilter } from "../../store/matching/set-aside.ts";
import type { Transaction } from "../../store/postgres/database.ts";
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

/** The class, plug-in and function that a fault names, without any value. */
export function culpritOf(fault: string): string {
  const [, subject, name] = /(The match class \w+ of .+?) failed: (\w+)\(/.exec(fault) ?? [];
  return subject ? `${subject} failed in ${name}.` : "The matcher failed.";
}

export function logSetAside(log: Core["log"], { name }: LiveSchema, faults: string[]): void {
  for (const [cause, { length }] of groupBy(faults, culpritOf))
    log.error({ schema: name, profiles: length, cause }, "records were set aside: see GET /set-aside");
}

export async function putAside(transaction: Transaction, log: Core["log"], schema: LiveSchema, faults: Faults) {
  await setAside(transaction, faults);
  logSetAside(log, schema, [...faults.values()]);
}

const MOST_NAMED = 20;

/** Warnings that name those of a write's records that are set aside. Its empty matches would read as "no duplicate". */
export async function setAsideWarnings(core: Core, schema: LiveSchema, filter: SetAsideFilter): Promise<string[]> {
  const { items, total } = await listRecordsSetAside(core, schema, {
    limit: filter.records?.length ?? MOST_NAMED,
    ...filter,
  });
  const named = items.map(
    ({ key, table, system, detail }) =>
      `The record ${JSON.stringify(key)} (${table}, ${system}) is stored, but set aside and not matched. ${detail}`,
  );
  return total > items.length
    ? [...named, `GET /set-aside lists all ${total} of its records that are set aside.`]
    : named;
}

export async function listRecordsSetAside(
  { database }: Core,
  schema: LiveSchema,
  { cursor, limit, ...filter }: PageRequest & SetAsideFilter,
) {
  const offset = cursorOffset(cursor);
  const faults = await listSetAside(database, schema.id, filter, offset, limit);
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
