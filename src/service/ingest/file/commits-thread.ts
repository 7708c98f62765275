// Runs `commitsOf`, one step for each call.
import { receiveEngine, type SentEngine } from "../../../plugins.ts";
import { serve } from "../../../threads/serve.ts";
import { type Commits, commitsOf, type SpooledFile } from "./commits.ts";

let commits: Commits;

export const calls = serve({
  async open(engine: SentEngine, file: SpooledFile) {
    commits = commitsOf(await receiveEngine(engine), file);
  },
  next: () => commits.next(),
});
