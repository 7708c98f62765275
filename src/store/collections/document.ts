// What a path reaches and which values are equal. Filters and index entries both go by this, and so they agree.
import { compareNumber, LosslessNumber, splitNumber } from "lossless-json";

export type Document = Record<string, unknown>;
export type Path = readonly string[];
export type Numeric = number | LosslessNumber;

export const isNumeric = (value: unknown): value is Numeric =>
  typeof value === "number" || value instanceof LosslessNumber;

export const toDouble = (value: Numeric): number => (typeof value === "number" ? value : Number(value.value));

/** True for plain objects alone, whichever realm made them and whatever their fields are called. */
export function isDocument(value: unknown): value is Document {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export const isList = (value: unknown): value is unknown[] => Array.isArray(value);

export const fieldOf = (document: Document, key: string): unknown =>
  Object.hasOwn(document, key) ? document[key] : undefined;

export const isPosition = (key: string): boolean => /^(0|[1-9]\d*)$/.test(key);

/** The field that a path takes next, and how far that gets it. A flat field may hold the dots, as a CSV header does. */
export function nextField(document: Document, path: Path, at: number): [key: string, next: number] {
  const key = path[at]!;
  if (at + 1 === path.length || Object.hasOwn(document, key)) return [key, at + 1];
  const flat = path.slice(at).join(".");
  return Object.hasOwn(document, flat) ? [flat, path.length] : [key, at + 1];
}

/** Every value at the end of a path, through lists. A missing field gives `undefined`. */
export function valuesAt(value: unknown, path: Path, at = 0, found: unknown[] = []): unknown[] {
  if (at === path.length) found.push(value);
  else if (isDocument(value)) {
    const [key, next] = nextField(value, path, at);
    valuesAt(fieldOf(value, key), path, next, found);
  } else if (isList(value)) {
    const key = path[at]!;
    const byPosition = isPosition(key);
    if (byPosition) valuesAt(value[Number(key)], path, at + 1, found);
    for (const item of value) {
      if (isDocument(item) && (!byPosition || Object.hasOwn(item, key))) valuesAt(item, path, at, found);
    }
  } else found.push(undefined);
  return found;
}

/** What a condition is tried on: each value, and each item of a list. */
export const withItems = (values: unknown[]): unknown[] =>
  values.some(isList) ? values.flatMap((value) => (isList(value) ? [value, ...value] : [value])) : values;

/** The values, with a list's items in its place. */
export const itemsOf = (values: unknown[]): unknown[] =>
  values.flatMap((value) => (isList(value) && value.length > 0 ? value : [value]));

/** The same text for equal values and for no others. The order of fields does not count, and missing equals null. */
export function canonical(value: unknown): string {
  if (isList(value)) return `[${value.map(canonical).join(",")}]`;
  if (isDocument(value)) {
    const keys = Object.keys(value).sort();
    return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`).join(",")}}`;
  }
  if (!(value instanceof LosslessNumber)) return JSON.stringify(value ?? null);
  const double = toDouble(value);
  if (Number.isFinite(double) && compareNumber(value.value, String(double)) === 0) return String(double);
  const { sign, digits, exponent } = splitNumber(value.value);
  return `${sign}${digits.slice(0, 1)}.${digits.slice(1)}e${exponent}`;
}

/** In a fuzzy collection `_id` is the service's, so a record's own field of that name shows as `_sourceId`. */
export function documentOfRecord(_id: unknown, record: Document): Document {
  const { _id: _sourceId, ...fields } = record;
  return _sourceId === undefined ? { _id, ...fields } : { _id, ...fields, _sourceId };
}
