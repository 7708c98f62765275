import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { packagePath } from "../../package-path.ts";
import { fromWithin } from "./account.ts";
import type { Cluster } from "./cluster.ts";
import { programEnvironment, serverOptions } from "./configuration.ts";
import { requestShutdown } from "./shutdown.ts";
import { answers } from "./sockets.ts";

const POLL_MS = 40;
const RETRY_MS = 250;
/** Long enough for a server that is just starting or ending to have opened its socket or removed its lock files. */
const STALE_AFTER_MS = 2000;
const GIVE_UP_AFTER_MS = 30_000;
const PREDECESSOR_IN_THE_WAY = /lock file|pre-existing shared memory block/;
const CANNOT_CONNECT_NOW = "57P03";

export interface Installation {
  programs: string;
  cluster: Cluster;
  logFile: string;
}

/** One life of the PostgreSQL process. */
export interface Server {
  ended: Promise<void>;
  stop(): Promise<void>;
}

/** Resolves once the server takes queries, having dealt with whatever an earlier one left behind. */
export async function startServer(installation: Installation, signal: AbortSignal): Promise<Server> {
  const { cluster, logFile } = installation;
  await stopPredecessor(installation, signal);
  for (let waited = 0; ; waited += RETRY_MS) {
    const logStart = fs.statSync(logFile, { throwIfNoEntry: false })?.size ?? 0;
    const server = launch(installation);
    try {
      if (await becomesReady(server, cluster, signal)) return server;
    } catch (error) {
      await server.stop();
      throw error;
    }
    const cause = lastFatalMessage(logFile, logStart);
    if (!PREDECESSOR_IN_THE_WAY.test(cause) || waited >= GIVE_UP_AFTER_MS) throw new Error(`${cause} (see ${logFile})`);
    await sleep(RETRY_MS, undefined, { signal });
    await stopPredecessor(installation, signal);
    if (waited === STALE_AFTER_MS) removeLockFiles(cluster);
  }
}

/** After `kill -9` the last server may still be shutting down or, if its guard was killed too, still running. */
async function stopPredecessor({ programs, cluster }: Installation, signal: AbortSignal): Promise<void> {
  if (!(await answers(cluster.address))) return;
  const pidFile = await fs.promises.readFile(path.join(cluster.folder, "postmaster.pid"), "utf8").catch(() => "");
  const pid = Number.parseInt(pidFile, 10);
  if (pid > 0) requestShutdown(programs, pid);
  while (pid > 0 && (await answers(cluster.address))) await sleep(POLL_MS, undefined, { signal });
}

/**
 * PostgreSQL trusts a lock file whose process id is in use, though after a reboot or in a new container that is some
 * other program. Its check of shared memory still keeps two servers off one cluster.
 */
function removeLockFiles({ folder, port }: Cluster): void {
  for (const name of ["postmaster.pid", `.s.PGSQL.${port}.lock`]) fs.rmSync(path.join(folder, name), { force: true });
}

function launch({ programs, cluster, logFile }: Installation): Server {
  const options = ["-D", fromWithin(cluster.folder), ...serverOptions(cluster.port)];
  const log = fs.openSync(logFile, "a", 0o600);
  const guard = spawn(process.execPath, [packagePath("dist/store/embedded/guard.js"), programs, ...options], {
    cwd: cluster.folder,
    env: programEnvironment(),
    stdio: ["pipe", log, log],
    // In a process group of its own, Ctrl-C does not reach it, and so the service can drain first.
    detached: true,
    windowsHide: true,
  });
  fs.closeSync(log);
  const ended = new Promise<void>((resolve) => guard.on("exit", () => resolve()).on("error", () => resolve()));
  return {
    ended,
    stop() {
      guard.stdin?.destroy();
      return ended;
    },
  };
}

/** There is no time limit: recovery after a crash takes as long as there is log to replay. */
async function becomesReady(server: Server, cluster: Cluster, signal: AbortSignal): Promise<boolean> {
  const ended = server.ended.then(() => "ended");
  while ((await Promise.race([ended, sleep(POLL_MS, "running", { signal })])) === "running") {
    if (await takesQueries(cluster)) return true;
  }
  return false;
}

async function takesQueries(cluster: Cluster): Promise<boolean> {
  const client = new pg.Client(cluster.connection).on("error", () => undefined);
  try {
    await client.connect();
    return true;
  } catch (error) {
    if (error instanceof pg.DatabaseError && error.code !== CANNOT_CONNECT_NOW) throw error;
    return false;
  } finally {
    await client.end();
  }
}

function lastFatalMessage(logFile: string, from: number): string {
  const log = fs.readFileSync(logFile).subarray(from).toString();
  const messages = [...log.matchAll(/(?:FATAL|PANIC|^postgres): +(?!the database system is)(.*)/gm)];
  return messages.at(-1)?.[1] ?? "it ended without naming a cause";
}
