// People's values for golden fields, laid over what the records gave.
import type { SourceRecord } from "../../engine/types.ts";
import type { Golden } from "../types.ts";
import { isStructure } from "./values.ts";

const without = <Value>(fields: Record<string, Value>, name: string): Record<string, Value> =>
  Object.fromEntries(Object.entries(fields).filter(([field]) => !field.startsWith(`${name}.`)));

/** A dotted name is nested, unless the record spells its parent's fields flat. "Reg. No." is not dotted. */
function withValue(fields: SourceRecord, name: string, value: unknown): SourceRecord {
  const [parent = "", ...rest] = name.split(/(?<=.)\.(?=[^\s.])/s);
  const isFlat = rest.length === 0 || Object.keys(fields).some((field) => field.startsWith(`${parent}.`));
  if (isFlat) return { ...without(fields, name), [name]: value };
  const inner = Object.hasOwn(fields, parent) ? fields[parent] : undefined;
  return { ...fields, [parent]: withValue(isStructure(inner) ? inner : {}, rest.join("."), value) };
}

/** `overrides` come earliest first. No record is the source of an overridden field. */
export function withOverrides<Ref>(merged: Golden<Ref>, overrides: { field: string; value: unknown }[]): Golden<Ref> {
  let { golden, provenance } = merged;
  for (const { field, value } of overrides) {
    golden = withValue(golden, field, value);
    provenance = { ...without(provenance, field), [field]: [] };
  }
  return { golden, provenance };
}
