// Work that threads share. A stage is set up once on each thread with a context, and then given small tasks.
import type { Engine } from "../engine/types.ts";

export type Stage<Context, Task, Result> = (engine: Engine, context: Context) => (task: Task) => Result;

/** Runs stages, one after another. Each must be listed in `stages.ts`. */
export interface StageRunner {
  readonly engine: Engine;
  /** How many threads work. */
  readonly count: number;
  /** Hands over each task's result as it comes. */
  each<Context, Task, Result>(
    stage: Stage<Context, Task, Result>,
    context: Context,
    tasks: readonly Task[],
    take: (result: Result, task: Task, at: number) => void,
  ): Promise<void>;
  /** The results, in the order of their tasks. */
  map<Context, Task, Result>(
    stage: Stage<Context, Task, Result>,
    context: Context,
    tasks: readonly Task[],
  ): Promise<Result[]>;
}
