import { type Logger, pino } from "pino";
import type { Settings } from "../settings.ts";

/** PostgreSQL's errors may quote a row in their other fields, and logs hold no record values. */
function describeError(error: unknown) {
  if (!(error instanceof Error)) return { message: String(error) };
  return { type: error.name, message: error.message, code: (error as NodeJS.ErrnoException).code, stack: error.stack };
}

/** JSON lines on standard error. */
export const createLog = (level: Settings["logLevel"]): Logger =>
  pino(
    {
      level,
      serializers: { err: describeError },
      formatters: { level: (label) => ({ level: label }) },
      timestamp: pino.stdTimeFunctions.isoTime,
    },
    pino.destination({ dest: 2, sync: true }),
  );

const QUIET_MS = 10_000;

/** Warns of a fault that may repeat many times a second, such as a lost connection, only now and then. */
export function warnSparingly(log: Logger, message: string): (error: unknown) => void {
  let last = -QUIET_MS;
  return (error) => {
    if (performance.now() - last < QUIET_MS) return;
    last = performance.now();
    log.warn({ err: error }, message);
  };
}
