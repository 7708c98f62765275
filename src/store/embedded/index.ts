import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { messageOf, Problem } from "../../problem.ts";
import { findPrograms } from "./binaries.ts";
import { openCluster, readCluster } from "./cluster.ts";
import { lockFolder } from "./lock.ts";
import { type Installation, type Server, startServer } from "./server.ts";
import { answers } from "./sockets.ts";

const RETRY_MS = 3000;

export interface Embedded {
  /** Stays valid when the server is started again. */
  connection: pg.PoolConfig;
  stop(): Promise<void>;
}

type Notice = (message: string) => void;

/** Runs a private PostgreSQL on `dataDir`, and starts it again whenever it dies, until `stop` or this process's end. */
export async function startEmbedded(dataDir: string, notice: Notice): Promise<Embedded> {
  try {
    return await start(dataDir, notice);
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Error(`cannot start the embedded PostgreSQL in ${dataDir}: ${messageOf(error)}`, { cause: error });
  }
}

/** The way to the server that another process runs on `dataDir`, if one does. */
export async function findEmbedded(dataDir: string): Promise<pg.PoolConfig | undefined> {
  const cluster = readCluster(homeIn(dataDir));
  return cluster && (await answers(cluster.address)) ? cluster.connection : undefined;
}

function homeIn(dataDir: string): string {
  const home = path.resolve(dataDir, "postgres");
  const owner = fs.statSync(home, { throwIfNoEntry: false })?.uid;
  if (owner !== undefined && process.geteuid && owner !== process.geteuid()) {
    throw new Problem(403, `${home} belongs to user ${owner}: run onefold as that user, or choose another DATA_DIR`);
  }
  return home;
}

async function start(dataDir: string, notice: Notice): Promise<Embedded> {
  const home = homeIn(dataDir);
  fs.mkdirSync(dataDir, { recursive: true });
  fs.mkdirSync(home, { recursive: true, mode: 0o700 });
  fs.chmodSync(home, 0o700);
  const lock = await lockFolder(home);
  if (!lock) {
    throw new Problem(409, `another onefold is already serving from ${dataDir}: stop it, or choose another DATA_DIR`);
  }
  try {
    const programs = findPrograms(home, notice);
    const cluster = await openCluster(home, programs);
    const installation = { programs, cluster, logFile: path.join(home, "postgres.log") };
    const stopping = new AbortController();
    const server = await startServer(installation, stopping.signal);
    const supervised = supervise(server, installation, notice, stopping.signal).finally(() => lock.close());
    return {
      connection: cluster.connection,
      stop() {
        stopping.abort();
        return supervised;
      },
    };
  } catch (error) {
    lock.close();
    throw error;
  }
}

async function supervise(first: Server, installation: Installation, notice: Notice, signal: AbortSignal) {
  const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
  let server: Server | undefined = first;
  while (server) {
    await Promise.race([server.ended, stopped]);
    if (signal.aborted) return server.stop();
    notice("the embedded PostgreSQL ended unexpectedly, and is being started again");
    server = await restart(installation, notice, signal);
  }
}

async function restart(installation: Installation, notice: Notice, signal: AbortSignal): Promise<Server | undefined> {
  while (!signal.aborted) {
    try {
      return await startServer(installation, signal);
    } catch (error) {
      if (!signal.aborted) notice(`the embedded PostgreSQL did not start: ${messageOf(error)}`);
      await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
    }
  }
  return undefined;
}
