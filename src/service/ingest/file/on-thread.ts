import type { Engine } from "../../../engine/types.ts";
import { installedPlugins, sendEngine } from "../../../plugins.ts";
import type { NewJob } from "../../../store/records/jobs.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Service } from "../../service.ts";
import { Thread } from "../../../threads/thread.ts";
import type { calls } from "./commits-thread.ts";
import { type Pass, PASSES, type SpooledFile } from "./commits.ts";
import type { calls as loaderCalls } from "./loader-thread.ts";
import { loadInParts } from "./loader.ts";
import type { PackedCommit } from "./packed-commit.ts";

/** Under this, starting a thread costs more than it saves. */
const THREADED_FROM_ROWS = 20_000;
const MOST_THREADS = 4;
const YOUNG_MEGABYTES = 48;

let threads = 0;

type Steps = AsyncGenerator<PackedCommit, unknown>;
type EndOf<Name extends Pass> =
  ReturnType<(typeof PASSES)[Name]> extends AsyncGenerator<unknown, infer End> ? End : never;

/** Those of a large file are taken on a thread, which leaves this one to the database and to requests. */
async function* stepsOf(pass: Pass, engine: Engine, file: SpooledFile): Steps {
  if (file.rows < THREADED_FROM_ROWS || threads >= MOST_THREADS) return yield* PASSES[pass](engine, file) as Steps;
  const thread = new Thread<typeof calls>("service/ingest/file/commits-thread.js", { youngMegabytes: YOUNG_MEGABYTES });
  threads += 1;
  try {
    thread.tell("open", pass, sendEngine(engine), file);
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

/** Gives `take` each part of a file in turn, and prepares the next meanwhile. Returns what the pass ends with. */
export async function passOver<Name extends Pass>(
  pass: Name,
  engine: Engine,
  file: SpooledFile,
  take: (part: PackedCommit) => Promise<unknown>,
): Promise<EndOf<Name>> {
  const steps = stepsOf(pass, engine, file);
  let taking: Promise<unknown> = Promise.resolve();
  try {
    for (;;) {
      const step = await steps.next();
      await taking;
      if (step.done) return step.value as EndOf<Name>;
      taking = take(step.value);
      taking.catch(() => undefined);
    }
  } finally {
    await taking.catch(() => undefined);
    await steps.return(undefined);
  }
}

export async function loadLarge(service: Service, schema: LiveSchema, file: SpooledFile, job: NewJob) {
  if (file.rows < THREADED_FROM_ROWS || threads >= MOST_THREADS) return loadInParts(service, schema, file, job);
  const thread = new Thread<typeof loaderCalls>("service/ingest/file/loader-thread.js", {
    youngMegabytes: YOUNG_MEGABYTES,
  });
  const surroundings = { address: service.address, logLevel: service.settings.logLevel, plugins: installedPlugins() };
  threads += 1;
  return thread.callOnce("load", surroundings, schema.name, file, job).finally(() => (threads -= 1));
}
