// Runs `commitsOf`, one step for each call.
import { compile } from "../../../engine/compile.ts";
import type { Engine } from "../../../engine/types.ts";
import { serve } from "../../../threads/serve.ts";
import { type Commits, commitsOf, type SpooledFile } from "./commits.ts";

let commits: Commits;

export const calls = serve({
  open({ schema, mapsets }: Pick<Engine, "schema" | "mapsets">, file: SpooledFile) {
    commits = commitsOf(compile(schema, mapsets), file);
  },
  next: () => commits.next(),
});
