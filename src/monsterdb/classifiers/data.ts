import { Problem } from "../../problem.ts";
import { checkLimit, LIMITS } from "./limits.ts";
import { largest, type Random, shuffled, zeros } from "./numbers.ts";

/** A flattened document. A value that is absent, null or blank is missing. */
export type Row = Record<string, string | number | boolean | null>;
export type Attribute = { name: string; type: "numeric" | "nominal" };

/** A nominal attribute lists its values, and they and the classes are known by their places from then on. */
export type KnownAttribute = Attribute & { values?: string[] };
export type Header = { classes: string[]; attributes: KnownAttribute[] };

/** A row as numbers, one for each attribute. NaN is a missing value. */
export type Instance = number[];

export interface Dataset extends Header {
  columns: Float64Array[];
  /** Each value's place among its column's different values, or -1 where it is missing. */
  ranks: Int32Array[];
  labels: number[];
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function textAt(row: Row, name: string): string | undefined {
  const text = Object.hasOwn(row, name) ? String(row[name] ?? "") : "";
  return text.trim() === "" ? undefined : text;
}

function numberAt(row: Row, name: string): number {
  const text = textAt(row, name)?.trim();
  if (text === undefined) return NaN;
  if (DECIMAL.test(text) && Math.abs(Number(text)) <= LIMITS.magnitude) return Number(text);
  const expected = DECIMAL.test(text) ? `a number within ±${LIMITS.magnitude}` : "a number";
  throw new Problem(
    422,
    `the attribute ${name} is numeric, but ${JSON.stringify(text.slice(0, 40))} is not ${expected}`,
  );
}

/** A nominal value that the attribute does not list reads as missing. */
export function readerOf({ name, values }: KnownAttribute): (row: Row) => number {
  if (!values) return (row) => numberAt(row, name);
  const places = new Map<string | undefined, number>(values.map((value, place) => [value, place]));
  return (row) => places.get(textAt(row, name)) ?? NaN;
}

const valuesOf = (rows: Row[], name: string): string[] =>
  [...new Set(rows.map((row) => textAt(row, name)))].filter((value) => value !== undefined).toSorted();

function ranksOf(column: Float64Array): Int32Array {
  const ranks = new Map(Array.from(new Set(column.toSorted()), (value, rank) => [value, rank]));
  return Int32Array.from(column, (value) => (Number.isNaN(value) ? -1 : ranks.get(value)!));
}

/** Rows without a class are left out. The class itself is no attribute, and its values are always labels. */
export function toDataset(given: Attribute[], allRows: Row[], className: string): Dataset {
  const inputs = given.filter(({ name }) => name !== className);
  checkLimit(allRows.length, LIMITS.rows, "rows");
  checkLimit(inputs.length, LIMITS.attributes, "attributes");
  checkLimit(allRows.length * inputs.length, LIMITS.cells, "values (rows times attributes)");

  const rows = allRows.filter((row) => textAt(row, className) !== undefined);
  const classes = valuesOf(rows, className);
  if (classes.length === 0) throw new Problem(422, `no row has a value for the class ${className}`);
  if (classes.length === 1) throw new Problem(422, `the class ${className} has only one value, and needs two or more`);
  checkLimit(classes.length, LIMITS.classes, `different values of the class ${className}`);
  if (inputs.length === 0) throw new Problem(422, `there is no attribute to learn from besides the class ${className}`);

  const attributes = inputs.map(({ name, type }) =>
    type === "nominal" ? { name, type, values: valuesOf(rows, name) } : { name, type },
  );
  const columns = attributes.map((attribute) => Float64Array.from(rows, readerOf(attribute)));
  const labels = rows.map(readerOf({ name: className, type: "nominal", values: classes }));
  return { classes, attributes, columns, ranks: columns.map(ranksOf), labels };
}

export const instanceAt = (data: Dataset, row: number): Instance => data.columns.map((column) => column[row]!);

export const knownValues = (column: Float64Array, rows: number[]): number[] =>
  rows.map((row) => column[row]!).filter((value) => !Number.isNaN(value));

export function tally(places: number[], size: number): number[] {
  const counts = zeros(size);
  for (const place of places) counts[place]!++;
  return counts;
}

export const commonest = (places: number[], size: number): number => largest(tally(places, size));

/** Each fold held out in turn. Every class is spread over the folds as evenly as it can be. */
export function* stratifiedFolds(data: Dataset, rows: number[], folds: number, random: Random) {
  const dealt = shuffled(rows, random).toSorted((a, b) => data.labels[a]! - data.labels[b]!);
  for (let fold = 0; fold < folds; fold++) {
    yield { kept: dealt.filter((_, at) => at % folds !== fold), heldOut: dealt.filter((_, at) => at % folds === fold) };
  }
}
