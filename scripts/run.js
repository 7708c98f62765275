// What package.json's scripts do: `node scripts/run.js TASK [ARGUMENT…]`.
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { build, buildIfStale, checkTypes, installIfNeeded, program, runJest } from "./steps.js";

const [task, ...args] = process.argv.slice(2);

const tasks = {
  build,
  typecheck: checkTypes,
  prepare: buildIfStale,
  pretest() {
    installIfNeeded({ withTools: true });
    buildIfStale();
  },
  faults() {
    const { values } = parseArgs({ args, options: { seed: { type: "string" }, rounds: { type: "string" } } });
    const { seed = String(Math.floor(Math.random() * 1e6)), rounds = "30" } = values;
    tasks.pretest();
    console.error(`To repeat this run: npm run faults -- --seed ${seed} --rounds ${rounds}`);
    runJest("the fault run", ["--verbose", "test/ops/faults", "test/ops/lifetime"], {
      FAULT_SEED: seed,
      FAULT_ROUNDS: rounds,
    });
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
