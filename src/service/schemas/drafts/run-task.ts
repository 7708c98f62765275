import { installedPlugins } from "../../../plugins.ts";
import { Problem } from "../../../problem.ts";
import { Thread } from "../../../threads/thread.ts";
import type { calls } from "./task-thread.ts";

const MOST_AT_ONCE = 4;
let running = 0;

type Tasks = typeof calls;

/** Runs a task on a thread of its own, which ends when the caller hangs up. */
export async function runTask<Name extends keyof Tasks>(
  name: Name,
  request: Parameters<Tasks[Name]>[0],
  signal: AbortSignal,
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  if (running >= MOST_AT_ONCE) {
    throw new Problem(429, `${MOST_AT_ONCE} schemas are being inferred, refitted or previewed. Try again in a moment.`);
  }
  const thread = new Thread<Tasks>("service/schemas/drafts/task-thread.js", { signal });
  thread.tell("inheritPlugins", installedPlugins());
  running += 1;
  return thread.callOnce(name, ...([request] as Parameters<Tasks[Name]>)).finally(() => (running -= 1));
}
