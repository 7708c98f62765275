import { Worker, type WorkerOptions } from "node:worker_threads";
import { packagePath } from "../package-path.ts";

/** Starts a worker thread on a built file. A large nursery spares it most collecting, where what it allocates dies young. */
export const startThread = (
  file: string,
  { workerData, youngMegabytes }: Pick<WorkerOptions, "workerData"> & { youngMegabytes?: number },
): Worker =>
  new Worker(packagePath(`dist/${file}`), {
    workerData: workerData as unknown,
    ...(youngMegabytes && { resourceLimits: { maxYoungGenerationSizeMb: youngMegabytes } }),
    // A worker inherits its parent's flags, and cannot load a file under this one.
    ...(process.execArgv.some((flag) => flag.startsWith("--input-type")) && { execArgv: [] }),
  });
