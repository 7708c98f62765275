// A thread that builds the columns which it is sent.
import type { PackedRows } from "../sources/types.ts";
import { serve } from "../threads/serve.ts";
import { ColumnBuilders } from "./column-builder.ts";

const builders = new ColumnBuilders();

export const calls = serve({
  set: (row: number, column: number, texts: string[]) => builders.set(row, column, texts),
  // A Buffer arrives as plain bytes, which is all that is read of it.
  setPacked: (row: number, packed: PackedRows, columns: number[]) => builders.setPacked(row, packed, columns),
  finish: (columns: number[], rowCount: number) => columns.map((column) => builders.finish(column, rowCount)),
});
