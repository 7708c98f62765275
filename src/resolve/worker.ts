// A worker thread: it compiles the schema that it is sent, and runs the tasks of one stage at a time.
import { parentPort } from "node:worker_threads";
import { compile } from "../engine/compile.ts";
import type { Engine, Mapsets } from "../engine/types.ts";
import { messageOf, Problem } from "../problem.ts";
import type { Schema } from "../schema/types.ts";
import { openStage, type RunTask, type StageName } from "./stages.ts";

export type Order =
  | { kind: "compile"; schema: Schema; mapsets: Mapsets }
  | { kind: "open"; name: StageName; context: unknown }
  | { kind: "task"; task: unknown };

/** One for each task, in order. */
export type Reply = { result: unknown } | { message: string; status: number | undefined };

let engine: Engine | undefined;
let run: RunTask | undefined;

function reply(task: unknown): Reply {
  try {
    return { result: run!(task) };
  } catch (error) {
    return { message: messageOf(error), status: error instanceof Problem ? error.status : undefined };
  }
}

parentPort!.on("message", (order: Order) => {
  if (order.kind === "compile") engine = compile(order.schema, order.mapsets);
  else if (order.kind === "open") run = openStage(order.name, engine!, order.context);
  else parentPort!.postMessage(reply(order.task));
});
