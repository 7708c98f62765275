// What package.json's scripts do: `node scripts/run.js TASK [ARGUMENT…]`.
import { pathToFileURL } from "node:url";
import { build, buildIfStale, checkTypes, installIfNeeded, program } from "./steps.js";

const [task, ...args] = process.argv.slice(2);

const tasks = {
  build,
  typecheck: checkTypes,
  prepare: buildIfStale,
  pretest() {
    installIfNeeded({ withTools: true });
    buildIfStale();
  },
  // The server runs in this very process, so that signals reach it.
  async start() {
    installIfNeeded({ withTools: false });
    buildIfStale();
    process.argv = [process.execPath, program, "serve", ...args];
    await import(pathToFileURL(program).href);
  },
};

await tasks[task]();
