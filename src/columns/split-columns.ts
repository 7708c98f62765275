// Numbering a large file's texts is most of the time of loading it, so a second thread takes every other column.
import type { PackedRows } from "../sources/types.ts";
import { Thread } from "../threads/thread.ts";
import { ColumnBuilders, SKIPPED } from "./column-builder.ts";
import type { calls } from "./column-thread.ts";
import type { SharedColumn } from "./rows.ts";

const MOST_CALLS_WAITING = 256;

export class SplitColumns {
  readonly #own = new ColumnBuilders();
  readonly #thread: Thread<typeof calls> | undefined;

  /** Without a thread, all columns are built here. Call `close` in either case. */
  constructor(hasThread: boolean) {
    this.#thread = hasThread ? new Thread("columns/column-thread.js") : undefined;
  }

  set(row: number, column: number, texts: string[]): void {
    if (this.#isAway(column)) this.#thread!.tell("set", row, column, texts);
    else this.#own.set(row, column, texts);
  }

  setPacked(row: number, packed: PackedRows, columns: number[]): void {
    const only = (isAway: boolean) => columns.map((column) => (this.#isAway(column) === isAway ? column : SKIPPED));
    this.#thread?.tell("setPacked", row, packed, only(true));
    this.#own.setPacked(row, packed, only(false));
  }

  /** Waits while the thread is far behind. */
  async keepUp(): Promise<void> {
    await this.#thread?.untilWaiting(MOST_CALLS_WAITING);
  }

  async finish(columnCount: number, rowCount: number): Promise<SharedColumn[]> {
    const columns = [...Array(columnCount).keys()];
    const sent = columns.filter((column) => this.#isAway(column));
    const buildOwn = () =>
      columns.map((column) => (this.#isAway(column) ? undefined : this.#own.finish(column, rowCount)));
    const [away = [], own] = await Promise.all([
      this.#thread?.call("finish", sent, rowCount),
      Promise.resolve().then(buildOwn),
    ]);
    return own.map((column) => column ?? away.shift()!);
  }

  async close(): Promise<void> {
    await this.#thread?.stop();
  }

  #isAway(column: number): boolean {
    return this.#thread !== undefined && column % 2 === 0;
  }
}
