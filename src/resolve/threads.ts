// Spreads a stage's tasks over other threads, and over the caller's own thread where it has nothing else to do.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Engine } from "../engine/types.ts";
import { sendEngine } from "../plugins.ts";
import { collectGarbage } from "../threads/collect.ts";
import { Thread } from "../threads/thread.ts";
import type { Stage, StageRunner } from "./stage.ts";
import { nameOf, openStage, type RunTask, type StageName } from "./stages.ts";
import type { calls } from "./stage-thread.ts";

/** Nearly all that a task allocates dies young, so a large nursery spares most of the collecting. */
const YOUNG_MEGABYTES = 48;
/** A thread holds a spare task, so that it does not wait while the caller's thread is busy with one of its own. */
const TASKS_IN_HAND = 3;

export const mostThreads = ({ schema }: Engine): number => schema.threadSize ?? availableParallelism();

export interface ThreadOptions {
  /** How many threads work. Unset, `mostThreads`. */
  count?: number | undefined;
  /** Whether the caller's thread is one of them. A server leaves it free. */
  useOwnThread?: boolean | undefined;
  onProgress?: ((stage: StageName, done: number, total: number) => void) | undefined;
}

interface OpenStage {
  name: StageName;
  context: unknown;
  /** The caller's own thread's. */
  run?: RunTask;
}

export class Threads implements StageRunner {
  engine!: Engine;
  readonly count: number;
  readonly #options: ThreadOptions;
  readonly #others: Thread<typeof calls>[];
  #lastStage: Promise<unknown> = Promise.resolve();
  #stage: OpenStage | undefined;

  /** Starts the other threads. Call `close` to end them. */
  constructor(engine: Engine, options: ThreadOptions = {}) {
    this.count = Math.max(1, options.count ?? mostThreads(engine));
    this.#options = options;
    this.#others = Array.from(
      { length: this.count - (options.useOwnThread ? 1 : 0) },
      () => new Thread("resolve/stage-thread.js", { youngMegabytes: YOUNG_MEGABYTES }),
    );
    this.use(engine);
  }

  /** Changes the engine, between stages. */
  use(engine: Engine): void {
    this.engine = engine;
    for (const other of this.#others) other.tell("compile", sendEngine(engine));
  }

  each<Context, Task, Result>(
    stage: Stage<Context, Task, Result>,
    context: Context,
    tasks: readonly Task[],
    take: (result: Result, task: Task, at: number) => void,
  ): Promise<void> {
    const done = this.#lastStage.then(() =>
      this.#run(nameOf(stage), context, tasks, (result, at) => take(result as Result, tasks[at]!, at)),
    );
    this.#lastStage = done.catch(() => undefined);
    return done;
  }

  async map<Context, Task, Result>(
    stage: Stage<Context, Task, Result>,
    context: Context,
    tasks: readonly Task[],
  ): Promise<Result[]> {
    const results = Array.from<Result>({ length: tasks.length });
    await this.each(stage, context, tasks, (result, _, at) => (results[at] = result));
    return results;
  }

  /** As `map`, but all tasks go to the other threads at once, so that they work on while the caller's thread is busy. */
  async mapAside<Context, Task, Result>(
    stage: Stage<Context, Task, Result>,
    context: Context,
    tasks: readonly Task[],
  ): Promise<Result[]> {
    this.#open(nameOf(stage), context);
    const results = tasks.map((task, at) => this.#others[at % this.#others.length]!.call("run", task));
    return (await Promise.all(results)) as Result[];
  }

  /** Frees what the last stage shared. For threads that are idle, and will go on to other data. */
  release(): void {
    this.#stage = undefined;
    for (const other of this.#others) other.tell("release");
    collectGarbage();
  }

  async close(): Promise<void> {
    await Promise.all(this.#others.map((other) => other.stop()));
  }

  /** A stage that goes on with the same context keeps what its threads have worked out. */
  #open(name: StageName, context: unknown): OpenStage {
    if (this.#stage?.name === name && this.#stage.context === context) return this.#stage;
    for (const other of this.#others) other.tell("open", name, context);
    return (this.#stage = { name, context });
  }

  async #run(
    name: StageName,
    context: unknown,
    tasks: readonly unknown[],
    take: (result: unknown, at: number) => void,
  ) {
    let [next, done] = [0, 0];
    const work = async (run: (task: unknown) => Promise<unknown>): Promise<void> => {
      try {
        while (next < tasks.length) {
          const at = next++;
          take(await run(tasks[at]), at);
          this.#options.onProgress?.(name, ++done, tasks.length);
        }
      } catch (error) {
        next = tasks.length;
        throw error;
      }
    };

    const stage = this.#open(name, context);
    const inHand = Math.max(1, Math.min(TASKS_IN_HAND, Math.floor(tasks.length / this.count / TASKS_IN_HAND)));
    const loops = Array.from({ length: inHand }, () =>
      this.#others.map((other) => work((task) => other.call("run", task))),
    ).flat();
    if (this.#options.useOwnThread) {
      const run = (stage.run ??= openStage(name, this.engine, context));
      loops.push(work(async (task) => nextTurn(run(task))));
    }
    const ends = await Promise.allSettled(loops);
    for (const end of ends) if (end.status === "rejected") throw end.reason;
  }
}
