// The parts that `serve` and `worker` share. It leaves the queue to the matcher's thread.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { installedPlugins } from "../../plugins.ts";
import { Problem } from "../../problem.ts";
import type { Settings } from "../../settings.ts";
import { connectionOf, type DatabaseAddress, explainConnectionError } from "../../postgres-address.ts";
import { type Database, openDatabase, sharesSessions } from "../../store/postgres/database.ts";
import { findEmbedded, startEmbedded } from "../../store/embedded/index.ts";
import { migrate } from "../../store/postgres/migrate.ts";
import { Thread } from "../../threads/thread.ts";
import { warnSparingly } from "./log.ts";
import type { calls } from "../matching/matcher-thread.ts";

const DRAIN_MS = 20_000;
const RESTART_AFTER_MS = 1000;
/** What a step allocates dies with it, so a nursery that holds a step spares most of the collecting. */
const YOUNG_MEGABYTES = 96;

const SHARED_SESSIONS =
  "DATABASE_URL leads to a pooler that shares sessions, whose settings onefold relies on: set pool_mode = session";

/** Takes a step that stops something again. The caller runs them in reverse order. */
export type OnStop = (step: () => unknown) => void;

async function locateDatabase(
  settings: Settings,
  log: Logger,
  onStop: OnStop,
  embedded: "start" | "join",
): Promise<DatabaseAddress> {
  if (settings.databaseUrl) return connectionOf(settings.databaseUrl);
  if (embedded === "join") {
    const connection = await findEmbedded(settings.dataDir);
    if (connection) return connection;
    throw new Problem(
      409,
      `no onefold is serving from ${settings.dataDir}: start "onefold serve" first, or set DATABASE_URL`,
    );
  }
  const server = await startEmbedded(settings.dataDir, (message) => log.warn(message));
  onStop(() => server.stop());
  return server.connection;
}

/** Opens the database, starting or joining the embedded one where no other is named, and brings it up to date. */
export async function startDatabase(
  settings: Settings,
  log: Logger,
  onStop: OnStop,
  embedded: "start" | "join",
): Promise<{ database: Database; connection: DatabaseAddress }> {
  const connection = await locateDatabase(settings, log, onStop, embedded);
  const database = openDatabase(connection, warnSparingly(log, "lost a database connection"));
  onStop(() => database.end());
  try {
    await migrate(database);
    if (settings.databaseUrl && (await sharesSessions(database))) {
      // The queue's search path would reach other connections, and other programs'.
      if (!settings.redisUrl) throw new Problem(422, SHARED_SESSIONS);
      log.warn(SHARED_SESSIONS);
    }
  } catch (error) {
    if (error instanceof Problem) throw error;
    const cause = explainConnectionError(error);
    throw new Error(`cannot use the database${settings.databaseUrl ? " of DATABASE_URL" : ""}: ${cause}`, {
      cause: error,
    });
  }
  return { database, connection };
}

/** Runs a matcher, and another in its place if it should die. Resolves once the first one works. */
export function startMatcher(
  settings: Settings,
  postgres: DatabaseAddress,
  log: Logger,
  onStop: OnStop,
): Promise<void> {
  const address = { postgres, redisUrl: settings.redisUrl };
  let isStopping = false;
  let current: Thread<typeof calls>;
  onStop(async () => {
    isStopping = true;
    // What a round has not committed stays in the outbox.
    await Promise.race([current.call("drain").catch(() => undefined), sleep(DRAIN_MS, undefined, { ref: false })]);
    await current.stop();
  });

  return new Promise((started) => {
    function spawn() {
      if (isStopping) return;
      const thread = new Thread<typeof calls>("service/matching/matcher-thread.js", {
        youngMegabytes: YOUNG_MEGABYTES,
      });
      current = thread;
      thread
        .call("start", { address, logLevel: settings.logLevel, plugins: installedPlugins() })
        .then(started, (error) => thread.stop(error));
      void thread.ended.then((error) => {
        if (isStopping) return;
        log.error({ err: error }, "the matcher failed, and is being started again");
        setTimeout(spawn, RESTART_AFTER_MS);
      });
    }
    spawn();
  });
}
