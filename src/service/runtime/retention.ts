import type { Database } from "../../store/postgres/database.ts";
import { daysAgo, forgetChanges, forgetJobs, forgetMoves, forgetVersions } from "../../store/records/retention.ts";
import { listSchemaStates } from "../../store/schemas/schemas.ts";
import type { Service } from "../service.ts";
import { repeat } from "./repeat.ts";

/** Where KEEP_DAYS is unset. Old versions and events then stay for ever. */
const USUAL_JOB_DAYS = 7;
const DAY_MS = 86_400_000;
/** Short, so that a server which is seldom up for long gets its turn. A look that finds nothing costs little. */
const LOOK_EVERY_MS = 60_000;

async function forgetOld(database: Database, keepDays: number | undefined, signal: AbortSignal): Promise<void> {
  const before = await daysAgo(database, keepDays ?? USUAL_JOB_DAYS);
  const steps = [forgetJobs, forgetMoves, ...(keepDays === undefined ? [] : [forgetVersions, forgetChanges])];
  for (const { id } of await listSchemaStates(database))
    for (const step of steps) while (!signal.aborted && (await step(database, id, before)));
}

/** Deletes jobs, old versions and events as they pass KEEP_DAYS, until the returned function is called. */
export function enforceRetention({ database, log, settings: { keepDays } }: Service): () => Promise<void> {
  const stopping = new AbortController();
  const pauseMs = Math.min(LOOK_EVERY_MS, Math.max(100, ((keepDays ?? Infinity) * DAY_MS) / 10));
  const stop = repeat(pauseMs, log, "forget what is old", () => forgetOld(database, keepDays, stopping.signal));
  return () => {
    stopping.abort();
    return stop();
  };
}
