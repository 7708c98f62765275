import { effectOf } from "./effect.ts";
import { inferSchema } from "./infer.ts";
import { refitSource } from "./refit.ts";

/** The work that would keep the server from answering. Requests and results are plain data. */
export const TASKS = { effect: effectOf, infer: inferSchema, refit: refitSource };

export type TaskName = keyof typeof TASKS;
export type TaskRequest<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
