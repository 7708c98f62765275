// Makes one purpose column's standardised values from the columns of one table.
import { isPlaceholder } from "./classes/placeholder.ts";
import type { Matcher, Notation } from "./classes/types.ts";
import type { PurposeColumnMap } from "../schema/types.ts";
import { fold } from "./text/fold.ts";
import { memoise } from "./text/memo.ts";
import { isNumber, textOf, type Found, type ListItem } from "./paths.ts";
import type { TableColumn, TableReader } from "./tables.ts";
import type { SourceRecord } from "./data.ts";

/** Two records compare every pair of their values, so a longer list would cost without bound. */
export const MOST_VALUES = 100;
/** Joining repeats a long part in each value, so a record could grow a hundredfold. The first value is always read. */
export const MOST_CHARACTERS = 200_000;
const MOST_JOINS = 10 * MOST_VALUES;
/** Standardising is so quick that only a memo which fits the processor's cache pays. */
const MOST_REMEMBERED = 512;
const DIGIT = /\d/;

/** Text joined from some of the columns, and the list items that it came from. */
export interface Joined {
  text: string;
  notation: Notation;
  items: readonly ListItem[];
  /** The column that gave its last part. */
  column: TableColumn | undefined;
}

const NOTHING: Joined = { text: "", notation: {}, items: [], column: undefined };

const notationOf = (columns: readonly Notation[]): Notation => {
  const dateOrder = columns.find((column) => column.dateOrder)?.dateOrder;
  const decimal = columns.find((column) => column.decimal)?.decimal;
  return { ...(dateOrder && { dateOrder }), ...(decimal && { decimal }) };
};

const join = (a: string, b: string): string => (a === "" ? b : b === "" ? a : `${a} ${b}`);

const sameItems = (a: readonly ListItem[], b: readonly ListItem[]): boolean =>
  a.every((x) => b.every((y) => x.list !== y.list || x.index === y.index));

function sharedParents(a: string, b: string): number {
  const [left, right] = [a.split("."), b.split(".")];
  let depth = 0;
  while (depth < left.length - 1 && depth < right.length - 1 && left[depth] === right[depth]) depth++;
  return depth;
}

/** Of several alternatives, a part is joined with those of its own structure: the head office's street with its city. */
function nearest(alternatives: TableColumn[], previous: TableColumn | undefined): TableColumn[] {
  if (!previous || alternatives.length === 1) return alternatives;
  const depths = alternatives.map(({ colName }) => sharedParents(colName, previous.colName));
  return alternatives.filter((_, at) => depths[at] === Math.max(...depths));
}

/** A column's values after its `clean` steps. One that they empty stays, as the list item that it was. */
function cleanedValues({ read, cleaned }: TableColumn, record: SourceRecord): Found[] {
  if (!cleaned) return read(record);
  return read(record)
    .slice(0, MOST_JOINS)
    .flatMap((found) => {
      const written = textOf(found.value) ?? "";
      const [text = "", ...more] = cleaned(written);
      return text === written ? found : [text, ...more].map((value) => ({ ...found, value }));
    });
}

export class ColumnReader {
  /** The table's columns by `columnOrder`; those of one order are alternatives. */
  readonly slots: TableColumn[][];
  readonly #matcher: Matcher;
  readonly #notation: Notation;
  /** The columns, where each is a plain field with one value and no alternative, and all are written alike. */
  readonly #plainColumns: TableColumn[] | undefined;
  /** "" for a missing value. */
  readonly #standardisePlain: (text: string) => string;

  constructor(table: TableReader, maps: readonly PurposeColumnMap[], matcher: Matcher, cacheSize: number) {
    const orders = [...new Set(maps.map((map) => map.columnOrder))].sort((a, b) => a - b);
    this.slots = orders.map((order) =>
      maps.filter((map) => map.columnOrder === order).map((map) => table.columns.get(map.tableColumn)!),
    );
    this.#matcher = matcher;
    this.#notation = notationOf(this.slots.flat());
    const isPlain = ([column, alternative]: TableColumn[]) =>
      !alternative &&
      !column!.colName.includes(".") &&
      !column!.clean?.some(({ split }) => split !== undefined) &&
      !["list", "structure"].includes(column!.displayType) &&
      (["dateOrder", "decimal"] as const).every((setting) =>
        [undefined, this.#notation[setting]].includes(column![setting]),
      );
    this.#plainColumns = this.slots.every(isPlain) ? this.slots.flat() : undefined;
    this.#standardisePlain = memoise(
      (text) => this.#standardise(text, this.#notation) ?? "",
      Math.min(cacheSize, MOST_REMEMBERED),
      { mayRest: true },
    );
  }

  /** What one column adds to a joined value: nothing, where it holds a placeholder. A part with a digit may be a day. */
  part(raw: string): string {
    const text = raw.trim();
    if (this.slots.length === 1 || text === "" || DIGIT.test(text) || !isPlaceholder(fold(text))) return text;
    return this.#matcher.standardise(text, this.#notation) === undefined ? "" : text;
  }

  /** The value of plain text with no alternatives or `clean` steps, given as one `part` for each slot. */
  standardiseParts(parts: readonly string[]): string | undefined {
    return this.#standardise(parts.length === 1 ? parts[0]! : parts.reduce(join, ""), this.#notation);
  }

  /** The one joined text of a record whose columns are plain fields of text, as a flat file's are; else undefined. */
  #plainText(record: SourceRecord): string | undefined {
    if (!this.#plainColumns) return undefined;
    let text = "";
    for (const { colName, cleaned } of this.#plainColumns) {
      const value = record[colName];
      if (typeof value !== "string") return undefined;
      text = join(text, this.part(cleaned ? (cleaned(value)[0] ?? "") : value));
    }
    return text;
  }

  /** A quick test that spares most records a closer look for warnings. */
  isPlainAndSettled(record: SourceRecord): boolean {
    if (!this.#matcher.unsettled)
      return this.#plainColumns?.every(({ colName }) => typeof record[colName] === "string") ?? false;
    const text = this.#plainText(record);
    return text !== undefined && (text === "" || !this.#matcher.unsettled(text, this.#notation));
  }

  values(record: SourceRecord): string[] {
    const plain = this.#plainText(record);
    if (plain !== undefined) {
      const value = this.#standardisePlain(plain);
      return value === "" ? [] : [value];
    }
    const values: string[] = [];
    let characters = 0;
    for (const { text, notation } of this.joined(record)) {
      const value = this.#standardise(text, notation);
      if (value !== undefined && !values.includes(value)) values.push(value);
      if (values.length === MOST_VALUES || (characters += text.length) > MOST_CHARACTERS) break;
    }
    return values;
  }

  joined(record: SourceRecord): Joined[] {
    let joined = [NOTHING];
    for (const slot of this.slots) {
      const parts = slot.flatMap((column) => this.#parts(column, record));
      const next: Joined[] = [];
      for (const start of joined) {
        if (next.length < MOST_JOINS) this.#extend(start, parts, nearest(slot, start.column), next);
      }
      joined = next;
    }
    return joined;
  }

  #standardise(text: string, notation: Notation): string | undefined {
    return text === "" ? undefined : this.#matcher.standardise(text, notation) || undefined;
  }

  #parts(column: TableColumn, record: SourceRecord): Joined[] {
    const own = column.dateOrder || column.decimal ? notationOf([column, this.#notation]) : this.#notation;
    return cleanedValues(column, record)
      .slice(0, MOST_JOINS)
      .map(({ value, items }) => ({
        text: this.part(textOf(value) ?? ""),
        // A JSON number has a decimal point, whatever the column says of its text.
        notation: isNumber(value) ? { ...own, decimal: "." } : own,
        items,
        column,
      }));
  }

  #extend(start: Joined, parts: Joined[], columns: TableColumn[], into: Joined[]): void {
    const fitting = parts.filter((part) => columns.includes(part.column!) && sameItems(part.items, start.items));
    // An empty part is kept only as a list item that a later column may fill.
    const isCovered = (empty: Joined) => fitting.some((part) => part.text !== "" && sameItems(part.items, empty.items));
    const kept = fitting.filter((part) => part.text !== "" || (part.items.length > 0 && !isCovered(part)));
    if (kept.length === 0) into.push(start);
    for (const part of kept) {
      into.push({
        text: join(start.text, part.text),
        notation: start.text === "" ? part.notation : start.notation,
        items: [...start.items, ...part.items],
        column: part.column,
      });
    }
  }
}
