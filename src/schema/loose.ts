// References are checked even in a definition of the wrong shape, so that all its errors are reported at once.
import { childPointer, type Faults, quote } from "./faults.ts";

export type Fields = Record<string, unknown>;

/** An object of a definition, and where it stands. */
export interface Part {
  fields: Fields;
  pointer: string;
}

export const isObject = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const partsIn = (list: unknown, pointer: string): Part[] =>
  Array.isArray(list)
    ? list.flatMap((fields: unknown, at) => (isObject(fields) ? [{ fields, pointer: `${pointer}/${at}` }] : []))
    : [];

export const partsOf = (owner: Part, field: string): Part[] =>
  partsIn(owner.fields[field], childPointer(owner.pointer, field));

export function textOf({ fields }: Part, field: string): string | undefined {
  const value = fields[field];
  return typeof value === "string" ? value : undefined;
}

export function numberOf({ fields }: Part, field: string): number | undefined {
  const value = fields[field];
  return typeof value === "number" ? value : undefined;
}

/** The parts by the name in `field`. A name that is used twice is an error. */
export function byName(parts: Part[], field: string, kind: string, faults: Faults): Map<string, Part> {
  const named = new Map<string, Part>();
  for (const part of parts) {
    const name = textOf(part, field);
    if (name === undefined) continue;
    if (named.has(name)) faults.error(`${part.pointer}/${field}`, `there is already a ${kind} ${quote(name)}`);
    else named.set(name, part);
  }
  return named;
}
