import os from "node:os";
import { HAS_UNIX_SOCKETS } from "./sockets.ts";

const MEGABYTE = 2 ** 20;

/** The user's own PGDATA, PGOPTIONS or language must not reach this server. */
export function programEnvironment(): NodeJS.ProcessEnv {
  const { PATH, SystemRoot, ComSpec } = process.env;
  return { PATH, SystemRoot, ComSpec, LC_ALL: "C", TZ: "UTC" };
}

/** Arguments for `postgres`. Durability keeps PostgreSQL's defaults: fsync and synchronous commits are on. */
export function serverOptions(port: number): string[] {
  const memory = Math.min(os.totalmem(), process.constrainedMemory() || Infinity) / MEGABYTE;
  const share = (part: number, least: number, most: number) =>
    `${Math.round(Math.min(Math.max(memory * part, least), most))}MB`;
  const settings = {
    port,
    // The only socket lies in the cluster's own folder, which no other user can enter.
    listen_addresses: HAS_UNIX_SOCKETS ? "" : "127.0.0.1",
    unix_socket_directories: HAS_UNIX_SOCKETS ? "." : "",
    unix_socket_permissions: "0700",
    max_connections: 200,

    shared_buffers: share(1 / 8, 32, 4096),
    effective_cache_size: share(1 / 2, 128, 65_536),
    work_mem: share(1 / 512, 4, 64),
    maintenance_work_mem: share(1 / 32, 32, 1024),
    max_wal_size: "4GB",
    checkpoint_timeout: "15min",
    random_page_cost: 1.1,
    jit: "off",
    // Parallel queries take cores from the matcher, and overflow a container's small /dev/shm.
    max_parallel_workers_per_gather: 0,

    // Errors, their details and their statements can all quote records. For this setting, LOG ranks above ERROR.
    log_min_messages: "log",
    log_min_error_statement: "panic",
    log_error_verbosity: "terse",
    log_checkpoints: "off",
  };
  return Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
}
