import { messageOf, Problem } from "../../problem.ts";
import { Thread } from "../../threads/thread.ts";
import { fieldsOf } from "../header.ts";
import type { Content, Defer, Reading, RecordBatch, RowBatch } from "../types.ts";
import type { Outline, Rows } from "./decode.ts";
import type { calls } from "./decode-thread.ts";

const PATIENCE_MS = 30_000;
/** A second more for each megabyte, which is far slower than any sound file decodes. */
const BYTES_PER_MS = 1000;

const damaged = (cause: string): Problem => new Problem(400, `the Parquet file is damaged or unsupported (${cause})`);

async function ask<Part>(thread: Thread<typeof calls>, bytes: number): Promise<Part | undefined> {
  const patience = PATIENCE_MS + Math.ceil(bytes / BYTES_PER_MS);
  const timer = setTimeout(() => void thread.stop(damaged("decoding it does not end")), patience);
  try {
    return (await thread.call("next")) as Part | undefined;
  } catch (error) {
    throw error instanceof Problem ? error : damaged(messageOf(error));
  } finally {
    clearTimeout(timer);
  }
}

/** Decodes on a thread, which can be stopped: one wrong byte can send the library into an endless loop. */
export async function readParquet(path: string, reading: Reading, defer: Defer): Promise<Content> {
  const thread = new Thread<typeof calls>("sources/parquet/decode-thread.js");
  defer(() => thread.stop());
  thread.tell("open", path, reading.maxBytes);
  const { names, nested, largestGroupBytes } = (await ask<Outline>(thread, 0)) as Outline;
  const fields = fieldsOf(names, reading.columns);
  const nextRows = () => ask<Rows>(thread, largestGroupBytes);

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
