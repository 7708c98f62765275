// A thread that compiles the schema which it is sent, and runs the tasks of one stage at a time.
import type { Engine } from "../engine/types.ts";
import { receiveEngine, type SentEngine } from "../plugins.ts";
import { collectGarbage } from "../threads/collect.ts";
import { serve } from "../threads/serve.ts";
import { openStage, type RunTask, type StageName } from "./stages.ts";

let engine: Engine;
let run: RunTask | undefined;

export const calls = serve({
  async compile(sent: SentEngine) {
    engine = await receiveEngine(sent);
  },
  open(name: StageName, context: unknown) {
    run = openStage(name, engine, context);
  },
  run: (task: unknown) => run!(task),
  release() {
    run = undefined;
    collectGarbage();
  },
});
