// A process between onefold and PostgreSQL: `guard.js PROGRAMS ARGUMENT…` runs the server, and stops it when standard
// input closes. The system closes that however onefold ends, so even `kill -9` leaves no server behind.
import { spawn } from "node:child_process";
import path from "node:path";
import { runAs, SERVER_ID } from "./account.ts";
import { requestShutdown } from "./shutdown.ts";

const REPEAT_MS = 500;

const [programs = "", ...options] = process.argv.slice(2);

const server = spawn(path.join(programs, "postgres"), options, {
  stdio: ["ignore", "inherit", "inherit"],
  windowsHide: true,
  ...runAs(SERVER_ID),
});
server.on("exit", (status) => process.exit(status ?? 1));
server.on("error", (error) => {
  console.error(`FATAL:  ${error.message}`);
  process.exit(1);
});

// A signal to all of the service's processes must not end this one before the service has drained.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);

process.stdin.resume().on("close", () => {
  const stop = () => requestShutdown(programs, server.pid!);
  stop();
  setInterval(stop, REPEAT_MS);
});
