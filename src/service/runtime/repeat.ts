import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";

/** Runs a task again and again, with a pause before each run, until the returned function is called. */
export function repeat(pauseMs: number, log: Logger, purpose: string, task: () => Promise<void>): () => Promise<void> {
  const stop = new AbortController();
  async function run() {
    let isFailing = false;
    while (await sleep(pauseMs, true, { signal: stop.signal }).catch(() => false)) {
      try {
        await task();
        isFailing = false;
      } catch (error) {
        if (!isFailing) log.warn({ err: error }, `cannot ${purpose}; trying again`);
        isFailing = true;
      }
    }
  }
  const running = run();
  return () => {
    stop.abort();
    return running;
  };
}
