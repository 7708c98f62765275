// Runs `commitsOf`, one step for each message.
import { parentPort, workerData } from "node:worker_threads";
import { compile } from "../../../engine/compile.ts";
import { Problem } from "../../../problem.ts";
import { commitsOf } from "./commits.ts";
import type { CommitsData, CommitsStep } from "./on-thread.ts";

const { schema, mapsets, file } = workerData as CommitsData;
const commits = commitsOf(compile(schema, mapsets), file);

async function step(): Promise<CommitsStep> {
  try {
    return await commits.next();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { problem: { status: error.status, detail: error.message } };
  }
}

parentPort!.on("message", () => void step().then((result) => parentPort!.postMessage(result)));
