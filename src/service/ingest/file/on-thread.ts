import { once } from "node:events";
import type { Engine } from "../../../engine/types.ts";
import { Problem } from "../../../problem.ts";
import { startThread } from "../../../threads/start.ts";
import { type Commits, commitsOf, type SpooledFile } from "./commits.ts";

/** Under this, starting a thread costs more than it saves. */
const THREADED_FROM_ROWS = 20_000;
const MOST_THREADS = 4;
const YOUNG_MEGABYTES = 96;

export type CommitsData = Pick<Engine, "schema" | "mapsets"> & { file: SpooledFile };
export type CommitsStep = Awaited<ReturnType<Commits["next"]>> | { problem: { status: number; detail: string } };

let threads = 0;

/** A file's commits. Those of a large one are made on a thread, which leaves this one to the database and to requests. */
export async function* commitsOfFile(engine: Engine, file: SpooledFile): Commits {
  if (file.rows < THREADED_FROM_ROWS || threads >= MOST_THREADS) return yield* commitsOf(engine, file);
  const workerData: CommitsData = { schema: engine.schema, mapsets: engine.mapsets, file };
  const worker = startThread("service/ingest/file/commits-thread.js", { workerData, youngMegabytes: YOUNG_MEGABYTES });
  let failure: Error | undefined;
  worker.on("error", (error) => (failure = error));
  threads += 1;
  try {
    for (;;) {
      if (failure) throw failure;
      worker.postMessage("next", []);
      const [step] = (await once(worker, "message")) as [CommitsStep];
      if ("problem" in step) throw new Problem(step.problem.status, step.problem.detail);
      if (step.done) return step.value;
      yield step.value;
    }
  } finally {
    threads -= 1;
    await worker.terminate();
  }
}
