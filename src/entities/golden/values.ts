// The JSON values of records, as survivorship sees them.
import { isObject, textOf } from "../../engine/paths.ts";
import type { SourceRecord } from "../../engine/types.ts";

/** Whether a value is a group of fields. `{"$": text}` with its attributes is one value, and so is `{"$binary": …}`. */
export const isStructure = (value: unknown): value is SourceRecord =>
  isObject(value) && textOf(value) === undefined && !Object.hasOwn(value, "$binary") && value.$ !== null;

export const childName = (parent: string, field: string): string => (parent === "" ? field : `${parent}.${field}`);

/** All that a value says, as text. Equal structures give equal text, whatever the order of their fields. */
export function contentOf(value: unknown): string {
  const text = textOf(value);
  if (text !== undefined) return text;
  if (Array.isArray(value)) return `[${value.map(contentOf).join("\u001f")}]`;
  if (!isObject(value) || value.$ === null) return "";
  const fields = Object.keys(value).sort();
  return `{${fields.map((field) => `${field}\u001e${contentOf(value[field])}`).join("\u001f")}}`;
}

function nest(fields: SourceRecord, [field = "", ...rest]: string[], value: unknown): void {
  if (Object.hasOwn(fields, field)) {
    const child = fields[field];
    if (rest.length > 0 && isStructure(child)) nest(child, rest, value);
    return;
  }
  const nested = rest.reduceRight((inner, name) => ({ [name]: inner }), value);
  Object.defineProperty(fields, field, { value: nested, enumerable: true, writable: true, configurable: true });
}

/** Where some records nest a column and others spell it as one dotted name, rewrites them all to the nested form. */
export function nestDottedFields(records: SourceRecord[]): void {
  const nested = new Set<string>();
  for (const record of records) {
    for (const [field, value] of Object.entries(record)) {
      if (isStructure(Array.isArray(value) ? value[0] : value)) nested.add(field);
    }
  }
  if (nested.size === 0) return;
  for (const record of records) {
    for (const [field, value] of Object.entries(record)) {
      const path = field.split(".");
      if (path.length === 1 || !nested.has(path[0]!)) continue;
      nest(record, path, value);
      delete record[field];
    }
  }
}
