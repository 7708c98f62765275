import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packagePath } from "../../package-path.ts";
import { messageOf, Problem } from "../../problem.ts";
import { fieldsOf } from "../header.ts";
import type { Content, Defer, Reading, RecordBatch, RowBatch } from "../types.ts";
import type { Outline, Rows } from "./decode.ts";
import type { Reply } from "./worker.ts";

const PATIENCE_MS = 30_000;
/** A second more for each megabyte, which is far slower than any sound file decodes. */
const BYTES_PER_MS = 1000;

const damaged = (cause: string): Problem => new Problem(400, `the Parquet file is damaged or unsupported (${cause})`);

async function ask<T>(worker: Worker, bytes: number): Promise<T | undefined> {
  const signal = AbortSignal.timeout(PATIENCE_MS + Math.ceil(bytes / BYTES_PER_MS));
  worker.postMessage(undefined);
  const [{ value, failure }] = (await once(worker, "message", { signal }).catch((error: unknown) => {
    throw damaged(signal.aborted ? "decoding it does not end" : messageOf(error));
  })) as [Reply<T>];
  if (failure) throw failure.status ? new Problem(failure.status, failure.detail) : damaged(failure.detail);
  return value;
}

/** Decodes on a thread, which can be stopped: one wrong byte can send the library into an endless loop. */
export async function readParquet(path: string, reading: Reading, defer: Defer): Promise<Content> {
  const workerData = { path, maxBytes: reading.maxBytes };
  const worker = new Worker(packagePath("dist/sources/parquet/worker.js"), { workerData, execArgv: [] });
  defer(() => worker.terminate());
  // An error is reported by `ask`. One that comes after it must not end the process.
  worker.on("error", () => {});
  const { names, nested, largestGroupBytes } = (await ask<Outline>(worker, 0)) as Outline;
  const fields = fieldsOf(names, reading.columns);
  const nextRows = () => ask<Rows>(worker, largestGroupBytes);

  async function* batches(): AsyncGenerator<RowBatch> {
    for (let next; (next = await nextRows());) yield { rows: next.rows as string[][], lines: next.lines, rejected: [] };
  }
  async function* records(): AsyncGenerator<RecordBatch> {
    const recordOf = (row: unknown[]) => Object.fromEntries(fields.map((field, at) => [field, row[at]]));
    for await (const { rows, lines } of batches()) {
      yield { records: rows.map((row, at) => ({ line: lines[at] ?? 0, record: recordOf(row) })), rejected: [] };
    }
  }
  return nested ? records() : { nested, names, fields, batches: batches() };
}
