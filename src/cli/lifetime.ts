import type { Logger } from "pino";
import type { OnStop } from "../service/start.ts";

/** Ctrl-C may arrive twice at once, from the terminal and from npm. */
const SAME_SIGNAL_MS = 1000;

/** Starts a long-running process, and at SIGINT or SIGTERM stops its parts in reverse order. A second signal ends it at once. */
export async function runUntilSignal(log: Logger, start: (onStop: OnStop) => Promise<void>): Promise<void> {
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
    for (const step of steps.toReversed()) {
      try {
        await step();
      } catch (error) {
        log.warn({ err: error }, "a part did not stop cleanly");
      }
    }
  }
}
