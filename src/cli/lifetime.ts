import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { OnStop } from "../service/runtime/processes.ts";
import { keepHeapsSmall, tuneV8 } from "./tune-v8.ts";

/** Ctrl-C may arrive twice at once, from the terminal and from npm. */
const SAME_SIGNAL_MS = 1000;
/** Longer than any part waits for its work. Only one that hangs on a silent connection takes this long. */
const STEP_MS = 25_000;

/** Says whether the step came to an end. */
async function stopPart(log: Logger, step: () => unknown): Promise<boolean> {
  try {
    return await Promise.race([Promise.resolve(step()).then(() => true), sleep(STEP_MS, false, { ref: false })]);
  } catch (error) {
    log.warn({ err: error }, "a part did not stop cleanly");
    return true;
  }
}

/** Starts a long-running process, and at SIGINT or SIGTERM stops its parts in reverse order. A second signal ends it at once. */
export async function runUntilSignal(log: Logger, start: (onStop: OnStop) => Promise<void>): Promise<void> {
  tuneV8();
  keepHeapsSmall();
  const signalled = new Promise<void>((resolve) => {
    let first: number | undefined;
    const onSignal = () => {
      first ??= performance.now();
      if (performance.now() - first > SAME_SIGNAL_MS) process.exit(1);
      resolve();
    };
    process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  });

  const steps: (() => unknown)[] = [];
  try {
    await start((step) => steps.push(step));
    await signalled;
    log.info("stopping");
  } finally {
    let isStuck = false;
    for (const step of steps.toReversed()) if (!(await stopPart(log, step))) isStuck = true;
    if (isStuck) {
      log.error("a part did not stop in time; what it had not committed is undone");
      process.exit(1);
    }
  }
}
