// Which of the loaded columns a table's column reads. The engine's own reader is asked, so there is no second rule.
import { looseName } from "../engine/paths.ts";
import type { TableColumn } from "../engine/tables.ts";
import type { Rows } from "./rows.ts";

export interface FieldUse {
  /** Every loaded column that can bear on the value. */
  columns: number[];
  /** In a flat row the value is the very cell of the only one of `columns`, or nothing if there is none. */
  direct: boolean;
}

export function fieldUse(rows: Rows, { colName, displayType, read }: TableColumn): FieldUse {
  const wanted = `${looseName(colName)}.`;
  const columns = [...rows.columns.keys()].filter((column) => {
    const name = `${looseName(rows.columns[column]!)}.`;
    return name.startsWith(wanted) || wanted.startsWith(name);
  });
  const readsItself = (column: number) => read({ [rows.columns[column]!]: "cell" })[0]?.value === "cell";
  return { columns, direct: displayType !== "list" && columns.length <= 1 && columns.every(readsItself) };
}

/** A name that the input does not use, so that no column of the input is lost or renamed. */
export function freeName(name: string, columns: readonly string[]): string {
  const taken = new Set(columns.map(looseName));
  let free = name;
  for (let copy = 2; taken.has(looseName(free)); copy++) free = `${name}_${copy}`;
  return free;
}
