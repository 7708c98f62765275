import type { Engine } from "../../../engine/types.ts";
import { sendEngine } from "../../../plugins.ts";
import { Thread } from "../../../threads/thread.ts";
import type { calls } from "./commits-thread.ts";
import { type Commits, commitsOf, type SpooledFile } from "./commits.ts";

/** Under this, starting a thread costs more than it saves. */
const THREADED_FROM_ROWS = 20_000;
const MOST_THREADS = 4;
const YOUNG_MEGABYTES = 96;

let threads = 0;

/** A file's commits. Those of a large one are made on a thread, which leaves this one to the database and to requests. */
export async function* commitsOfFile(engine: Engine, file: SpooledFile): Commits {
  if (file.rows < THREADED_FROM_ROWS || threads >= MOST_THREADS) return yield* commitsOf(engine, file);
  const thread = new Thread<typeof calls>("service/ingest/file/commits-thread.js", { youngMegabytes: YOUNG_MEGABYTES });
  threads += 1;
  try {
    thread.tell("open", sendEngine(engine), file);
    for (;;) {
      const step = await thread.call("next");
      if (step.done) return step.value;
      yield step.value;
    }
  } finally {
    threads -= 1;
    await thread.stop();
  }
}
