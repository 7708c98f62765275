// Runs a pass over a file, one step for each call.
import { receiveEngine, type SentEngine } from "../../../plugins.ts";
import { serve } from "../../../threads/serve.ts";
import { type Pass, PASSES, type SpooledFile } from "./commits.ts";
import type { PackedCommit } from "./packed-commit.ts";

let steps: AsyncGenerator<PackedCommit, unknown>;

export const calls = serve({
  async open(pass: Pass, engine: SentEngine, file: SpooledFile) {
    steps = PASSES[pass](await receiveEngine(engine), file);
  },
  next: () => steps.next(),
});
