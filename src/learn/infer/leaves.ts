// The columns of sampled records, with nested values and JSON inside cells opened into dotted columns.
import { textOf } from "../../engine/paths.ts";
import type { SourceRecord } from "../../engine/types.ts";
import { ColumnSample } from "./column.ts";

const DEEPEST = 6;
const MOST_COLUMNS = 500;

export interface Leaves {
  columns: ColumnSample[];
  /** The columns that hold others. */
  parents: Map<string, "structure" | "list">;
}

function opened(value: unknown): unknown {
  if (typeof value !== "string" || !/^\s*[[{]/.test(value)) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

export function leavesOf(records: SourceRecord[], names: readonly string[]): Leaves {
  const cells = new Map<string, string[]>();
  const parents: Leaves["parents"] = new Map();

  /** Of a list, the first value stands for all. */
  function visit(path: string, value: unknown, row: number, depth: number): void {
    const text = textOf(value);
    if (text !== undefined) {
      if (!cells.has(path) && (depth === 0 || cells.size < MOST_COLUMNS))
        cells.set(path, Array<string>(records.length).fill(""));
      const column = cells.get(path);
      if (column) column[row] ||= text;
    } else if (Array.isArray(value)) {
      parents.set(path, "list");
      if (depth < DEEPEST) for (const item of value.slice(0, 20)) visit(path, item, row, depth + 1);
    } else if (typeof value === "object" && value !== null && depth < DEEPEST) {
      if (!parents.has(path)) parents.set(path, "structure");
      for (const [key, inner] of Object.entries(value)) {
        if (key !== "" && !key.includes(".")) visit(`${path}.${key}`, inner, row, depth + 1);
      }
    }
  }

  for (const name of names) {
    const values = records.map((record) => (Object.hasOwn(record, name) ? record[name] : undefined));
    const inner = values.map(opened);
    const isNested = (value: unknown) => typeof value === "object" && value !== null;
    const holdsJson = inner.filter(isNested).length > values.filter(Boolean).length / 2;
    (holdsJson ? inner : values).forEach((value, row) => visit(name, value, row, 0));
    if (!cells.has(name) && !parents.has(name)) cells.set(name, Array<string>(records.length).fill(""));
  }
  return { columns: [...cells].map(([name, column]) => new ColumnSample(name, column)), parents };
}
