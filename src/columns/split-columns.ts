// Numbering a large file's texts is most of the time of loading it, so a second thread takes every other column.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import type { PackedRows } from "../sources/types.ts";
import { startThread } from "../threads/start.ts";
import { sharedInts } from "./arrays.ts";
import { ColumnBuilders, SKIPPED } from "./column-builder.ts";
import type { SharedColumn } from "./rows.ts";

const MOST_ORDERS_WAITING = 256;

export type ColumnOrder =
  | { row: number; packed: PackedRows; columns: number[] }
  | { row: number; column: number; texts: string[] }
  | { rowCount: number; columns: number[] };

export class SplitColumns {
  readonly #own = new ColumnBuilders();
  readonly #done = sharedInts(1);
  readonly #thread: Worker | undefined;
  #sent = 0;
  #failure: Error | undefined;

  /** Without a thread, all columns are built here. Call `close` in either case. */
  constructor(hasThread: boolean) {
    this.#thread = hasThread ? startThread("columns/column-thread.js", { workerData: this.#done }) : undefined;
    this.#thread?.on("error", (error) => (this.#failure = error));
  }

  set(row: number, column: number, texts: string[]): void {
    if (this.#isAway(column)) this.#send({ row, column, texts });
    else this.#own.set(row, column, texts);
  }

  setPacked(row: number, packed: PackedRows, columns: number[]): void {
    const only = (isAway: boolean) => columns.map((column) => (this.#isAway(column) === isAway ? column : SKIPPED));
    if (this.#thread) this.#send({ row, packed, columns: only(true) });
    this.#own.setPacked(row, packed, only(false));
  }

  /** Waits while the thread is far behind. */
  async keepUp(): Promise<void> {
    while (!this.#failure && this.#sent - Atomics.load(this.#done, 0) > MOST_ORDERS_WAITING) await sleep(1);
    if (this.#failure) throw this.#failure;
  }

  async finish(columnCount: number, rowCount: number): Promise<SharedColumn[]> {
    await this.keepUp();
    const columns = [...Array(columnCount).keys()];
    if (this.#thread) this.#send({ rowCount, columns: columns.filter((column) => this.#isAway(column)) });
    const own = columns.map((column) => (this.#isAway(column) ? undefined : this.#own.finish(column, rowCount)));
    const [away] = (this.#thread ? await once(this.#thread, "message") : [[]]) as [SharedColumn[]];
    return own.map((column) => column ?? away.shift()!);
  }

  async close(): Promise<void> {
    await this.#thread?.terminate();
  }

  #isAway(column: number): boolean {
    return this.#thread !== undefined && column % 2 === 0;
  }

  #send(order: ColumnOrder): void {
    this.#sent += 1;
    this.#thread!.postMessage(order, []);
  }
}
