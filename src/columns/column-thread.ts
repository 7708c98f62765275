// A worker thread that builds the columns which it is sent.
import { parentPort, workerData } from "node:worker_threads";
import { ColumnBuilders } from "./column-builder.ts";
import type { ColumnOrder } from "./split-columns.ts";

const done = workerData as Int32Array;
const builders = new ColumnBuilders();

parentPort!.on("message", (order: ColumnOrder) => {
  if ("packed" in order) {
    // A Buffer arrives as plain bytes, which is all that is read of it.
    builders.setPacked(order.row, order.packed, order.columns);
  } else if ("texts" in order) builders.set(order.row, order.column, order.texts);
  else parentPort!.postMessage(order.columns.map((column) => builders.finish(column, order.rowCount)));
  Atomics.add(done, 0, 1);
});
