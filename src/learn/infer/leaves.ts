// The columns of sampled records, with nested values and JSON inside cells opened into dotted columns.
import { isObject, textOf } from "../../engine/paths.ts";
import type { SourceRecord } from "../../engine/types.ts";
import { parentOf } from "../../schema/check-tables.ts";
import { ColumnSample } from "./column.ts";
import { Header, stepsOf } from "./vocabulary.ts";

const DEEPEST = 8;
const MOST_NESTED_COLUMNS = 500;
const ITEMS_READ = 20;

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

/** How many first steps all nested names have in common, as an envelope gives them. */
function sharedSteps(names: string[]): number {
  const paths = names.map(stepsOf);
  const nested = paths.filter(({ length }) => length > 1);
  if (nested.length <= paths.length / 2) return 0;
  let shared = 0;
  while (nested.every((steps) => steps.length > shared + 1 && steps[shared] === nested[0]![shared])) shared++;
  return shared;
}

/** `spellings` are the names of the loaded columns: they give the order, and cover a field that no sampled row has. */
export function leavesOf(records: SourceRecord[], spellings: readonly string[], skipped: readonly string[]): Leaves {
  const cells = new Map<string, (string | undefined)[]>();
  const parents: Leaves["parents"] = new Map();
  const noCells = () => Array<string | undefined>(records.length).fill(undefined);

  /** Of a list, the first value stands for all. */
  function visit(path: string, value: unknown, row: number, depth: number): void {
    const text = textOf(value);
    if (text !== undefined) {
      if (!cells.has(path) && (depth === 0 || cells.size < MOST_NESTED_COLUMNS)) cells.set(path, noCells());
      const column = cells.get(path);
      if (column) column[row] ||= text;
    } else if (Array.isArray(value)) {
      parents.set(path, "list");
      if (depth < DEEPEST) for (const item of value.slice(0, ITEMS_READ)) visit(path, item, row, depth + 1);
    } else if (isObject(value) && depth < DEEPEST) {
      if (!parents.has(path)) parents.set(path, "structure");
      for (const [key, inner] of Object.entries(value)) if (key !== "") visit(`${path}.${key}`, inner, row, depth + 1);
    }
  }

  for (const name of new Set(records.flatMap((record) => Object.keys(record)))) {
    const values = records.map((record) => (Object.hasOwn(record, name) ? record[name] : undefined));
    const inner = values.map(opened);
    const isNested = (value: unknown) => typeof value === "object" && value !== null;
    const holdsJson = inner.filter(isNested).length > values.filter(Boolean).length / 2;
    (holdsJson ? inner : values).forEach((value, row) => visit(name, value, row, 0));
  }
  const isAttribute = (name: string) => cells.has(parentOf(name) ?? name);
  for (const name of spellings) {
    if (!cells.has(name) && !parents.has(name) && !isAttribute(name)) cells.set(name, noCells());
  }

  const places = new Map(spellings.map((name, at) => [name, at]));
  const place = (name: string | undefined): number =>
    name === undefined ? -1 : (places.get(name) ?? place(parentOf(name)));
  const names = [...cells.keys()].filter((name) => !skipped.includes(name)).sort((a, b) => place(a) - place(b));
  const shared = sharedSteps(names);
  const headerOf = (name: string) => new Header(name, stepsOf(name).length > 1 ? shared : 0);
  return { columns: names.map((name) => new ColumnSample(name, cells.get(name)!, headerOf(name))), parents };
}
