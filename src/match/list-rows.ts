// The rows of a list in the order of its file, with those that could not be read in their places.
import type { LoadedRows } from "../columns/load.ts";
import { unreadable } from "./standing.ts";
import type { Hit, ListRow } from "./table.ts";

/** The list is the first file. */
const columnsOf = (rows: LoadedRows): number[] => rows.files[0]!.columns.map((name) => rows.columns.indexOf(name));

export const headerOf = (rows: LoadedRows): string[] => columnsOf(rows).map((column) => rows.names[column]!);

export function* listRows<Found extends Hit>(
  rows: LoadedRows,
  lookedUp: (row: number) => Omit<ListRow<Found>, "cells">,
): Generator<ListRow<Found> & { line: number }> {
  const columns = columnsOf(rows);
  for (const each of rows.inOrder(0)) {
    if (typeof each === "number") {
      yield { line: rows.lineOf(each), cells: columns.map((column) => rows.cell(each, column)), ...lookedUp(each) };
    } else {
      const cells = rows.cellsOfBad(each);
      yield {
        line: each.line,
        cells: columns.map((column) => cells[column]!),
        ...unreadable(each.detail),
        matches: [],
      };
    }
  }
}
