// Runs one task, and ends.
import { parentPort, workerData } from "node:worker_threads";
import { Problem } from "../../../problem.ts";
import { type TaskName, TASKS } from "./tasks.ts";

const { name, request } = workerData as { name: TaskName; request: never };
try {
  parentPort!.postMessage({ result: await Promise.resolve(TASKS[name](request)) });
} catch (error) {
  if (!(error instanceof Problem)) throw error;
  parentPort!.postMessage({ problem: { status: error.status, detail: error.message } });
}
