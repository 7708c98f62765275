import { once } from "node:events";
import { Problem } from "../../../problem.ts";
import { startThread } from "../../../threads/start.ts";
import type { TaskName, TaskRequest, TaskResult } from "./tasks.ts";

const MOST_AT_ONCE = 4;
let running = 0;

type Answer<Result> = { result: Result } | { problem: { status: number; detail: string } };

/** Runs a task on a thread of its own, which ends when the caller hangs up. */
export async function runTask<Name extends TaskName>(
  name: Name,
  request: TaskRequest<Name>,
  signal: AbortSignal,
): Promise<TaskResult<Name>> {
  if (running >= MOST_AT_ONCE) {
    throw new Problem(429, `${MOST_AT_ONCE} schemas are being inferred, refitted or previewed. Try again in a moment.`);
  }
  const worker = startThread("service/schemas/drafts/task-thread.js", { workerData: { name, request } });
  running += 1;
  try {
    const [answer] = (await once(worker, "message", { signal })) as [Answer<TaskResult<Name>>];
    if ("problem" in answer) throw new Problem(answer.problem.status, answer.problem.detail);
    return answer.result;
  } finally {
    running -= 1;
    await worker.terminate();
  }
}
