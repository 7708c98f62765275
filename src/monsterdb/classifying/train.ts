import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { buildClassifier, BuildRequest } from "../classifiers/index.ts";
import { packagePath } from "../../package-path.ts";
import { Problem } from "../../problem.ts";
import type { Run } from "../run.ts";
import { inTurn } from "../turns.ts";

type Built = ReturnType<typeof buildClassifier>;
export type Answer = { built: Built } | { status: number; detail: string };

/** Training can take many seconds, so it runs on a thread of its own, one at a time, and ends with its statement. */
export const train = (run: Run, request: BuildRequest): Promise<Built> =>
  inTurn("training", run.signal, async () => {
    const worker = new Worker(packagePath("dist/monsterdb/classifying/train-worker.js"), { workerData: request });
    try {
      const [answer] = (await once(worker, "message", { signal: run.signal })) as [Answer];
      if ("built" in answer) return answer.built;
      throw new Problem(answer.status, answer.detail);
    } finally {
      await worker.terminate();
    }
  });
