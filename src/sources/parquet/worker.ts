import { parentPort, workerData } from "node:worker_threads";
import { messageOf, Problem } from "../../problem.ts";
import { decodeParquet } from "./decode.ts";

export interface Reply<T> {
  /** Unset at the end of the file. */
  value?: T | undefined;
  /** `status` is set where the cause was a Problem. */
  failure?: { status: number | undefined; detail: string };
}

const { path, maxBytes } = workerData as { path: string; maxBytes: number | undefined };
const parts = decodeParquet(path, maxBytes);

async function nextReply(): Promise<Reply<unknown>> {
  try {
    return { value: (await parts.next()).value };
  } catch (error) {
    return { failure: { status: error instanceof Problem ? error.status : undefined, detail: messageOf(error) } };
  }
}

parentPort?.on("message", () => void nextReply().then((reply) => parentPort?.postMessage(reply)));
