// Reads a dotted column from a record: nested objects, lists at any depth, flat dotted fields and JSON inside a cell.
import { parse } from "lossless-json";
import type { SourceRecord } from "./data.ts";

/** What stands at the end of a path, and in which item of each list on the way, by the list's own path. */
export interface Found {
  value: unknown;
  items: readonly ListItem[];
}

export interface ListItem {
  list: string;
  index: number;
}

export interface PathOptions {
  /** Take field names letter for letter, because the table declares two that differ only in case or spaces. */
  strict?: boolean;
  /** The column is declared a list, so text that holds a JSON list is one. */
  list?: boolean;
}

const DEEPEST_LIST = 32;
const NO_ITEMS: readonly ListItem[] = [];
const LOOKS_LIKE_JSON = /^\s*[[{]/;
const LONG_NUMBER = /\d{16}/;

export const looseName = (name: string): string => name.trim().replace(/\s+/g, " ").toLowerCase();

export const isObject = (value: unknown): value is SourceRecord =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const isLongNumber = (value: unknown): value is { value: string } =>
  isObject(value) && value.isLosslessNumber === true && typeof value.value === "string";

export const isNumber = (value: unknown): boolean => typeof value === "number" || isLongNumber(value);

/** A field by its name, else by a name that differs only in case or stray spaces. */
export function fieldOf(object: SourceRecord, name: string, strict = false): unknown {
  if (Object.hasOwn(object, name)) return object[name];
  if (strict) return undefined;
  const wanted = looseName(name);
  let spelling: string | undefined;
  for (const field of Object.keys(object)) {
    // The lowest spelling wins, so that the order of a record's fields changes nothing.
    if (looseName(field) === wanted && (spelling === undefined || field < spelling)) spelling = field;
  }
  return spelling === undefined ? undefined : object[spelling];
}

/** The text of a single value; undefined for null, a list or a structure. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (value instanceof Date) return value.toJSON() ?? undefined;
  if (isLongNumber(value)) return value.value;
  return isObject(value) && !isObject(value.$) ? textOf(value.$) : undefined;
}

function opened(value: unknown): unknown {
  if (typeof value !== "string" || !LOOKS_LIKE_JSON.test(value)) return value;
  try {
    return LONG_NUMBER.test(value) ? parse(value) : (JSON.parse(value) as unknown);
  } catch {
    return value;
  }
}

/** Compiles a column's name into its reader. A list item that lacks the column is found too, with no value. */
export function pathReader(colName: string, { strict, list }: PathOptions = {}): (record: SourceRecord) => Found[] {
  const steps = colName.split(".");
  const paths = steps.map((_, at) => steps.slice(0, at + 1).join("."));
  // From each depth on, the names that a field may have: "a", "a.b", "a.b.c".
  const names = steps.map((_, from) => steps.slice(from).map((_step, n) => steps.slice(from, from + n + 1).join(".")));

  function walk(node: unknown, depth: number, items: readonly ListItem[], found: Found[]): void {
    const atEnd = depth === steps.length;
    const value = atEnd && !list ? node : opened(node);
    if (Array.isArray(value)) {
      for (const [index, item] of value.flat(DEEPEST_LIST).entries()) {
        if (!Array.isArray(item)) walk(item, depth, [...items, { list: paths[depth - 1]!, index }], found);
      }
      return;
    }
    if (atEnd) return void found.push({ value, items });
    const before = found.length;
    if (isObject(value)) {
      for (const [n, name] of names[depth]!.entries()) {
        const field = fieldOf(value, name, strict);
        if (field !== undefined && field !== null) walk(field, depth + n + 1, items, found);
      }
    }
    if (found.length === before && items.length > 0) found.push({ value: undefined, items });
  }

  return (record) => {
    const found: Found[] = [];
    walk(record, 0, NO_ITEMS, found);
    return found;
  };
}
