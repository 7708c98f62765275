import { isPersonName, isThingName, type Role } from "../roles.ts";
import type { ColumnSample } from "./column.ts";

/** One thing to compare. Its parts are joined in order, and the columns of one part are alternatives. */
export interface Field {
  role: Role;
  /** Where a person chose one. Unset, it is the role's. */
  matchClass?: string;
  parts: ColumnSample[][];
}

export interface DraftField extends Field {
  purposeName: string;
}

export const NAME_PARTS: Role[] = ["givenName", "middleName", "surname", "secondSurname"];

export const isName = (role: Role): boolean => isPersonName(role) || isThingName(role);

export type LeaveOut = (columns: ColumnSample[], reason: string) => void;

export const columnsOf = (field: Field): ColumnSample[] => field.parts.flat();

export const first = (field: Field): ColumnSample => field.parts[0]![0]!;

/** The share of rows that have a value. */
export function filled(field: Field): number {
  const columns = columnsOf(field);
  const { cells } = first(field);
  return cells.filter((_, row) => columns.some((column) => column.cells[row])).length / (cells.length || 1);
}

export const withRole = (fields: Field[], ...roles: Role[]): Field[] =>
  fields.filter(({ role }) => roles.includes(role));

/** A person's name, joined from its parts. Undefined without a given name and a surname. */
export function wholeName(fields: Field[]): Field | undefined {
  if (withRole(fields, "givenName").length === 0 || withRole(fields, "surname").length === 0) return undefined;
  return { role: "personName", parts: NAME_PARTS.flatMap((role) => withRole(fields, role)[0]?.parts ?? []) };
}

/** The other fields within `reach` places, the nearest first. */
export function beside(fields: Field[], field: Field, reach: number): Field[] {
  const distance = (other: Field) => Math.abs(fields.indexOf(other) - fields.indexOf(field));
  return fields
    .filter((other) => other !== field && distance(other) <= reach)
    .sort((a, b) => distance(a) - distance(b));
}

/** Puts one field, of the members' parts in order, where the first of them stood. */
export function join(fields: Field[], role: Role, members: Field[]): Field[] {
  const at = fields.findIndex((field) => members.includes(field));
  const joined = { role, parts: members.flatMap((member) => member.parts) };
  return fields.flatMap((field, position) => (position === at ? [joined] : members.includes(field) ? [] : [field]));
}

/** Makes the columns of `other` alternatives to those of `field`. A whole value stands beside the first part. */
export function addAlternative(field: Field, other: Field): void {
  const length = Math.max(field.parts.length, other.parts.length);
  field.parts = Array.from({ length }, (_, at) => [...(field.parts[at] ?? []), ...(other.parts[at] ?? [])]);
}

export const withoutColumns = (fields: Field[], columns: ColumnSample[]): Field[] =>
  fields
    .map((field) => ({
      ...field,
      parts: field.parts
        .map((part) => part.filter((column) => !columns.includes(column)))
        .filter(({ length }) => length > 0),
    }))
    .filter(({ parts }) => parts.length > 0);
