// The schema's `golden`: one field for each thing that files or tables hold in columns of different names.
import { freeName } from "../../columns/fields.ts";
import type { GoldenField, GoldenSource, Survivorship } from "../../schema/types.ts";
import { isThingName, type Role } from "../roles.ts";
import type { Rows } from "../rows.ts";
import { isName, wholeName, type DraftField } from "./field.ts";

/** These seldom change, so the golden record takes the commonest spelling and not the latest slip. */
export const LASTING: Role[] = ["givenName", "middleName", "surname", "personName", "birthDate", "gender"];

/** One thing, and where each table or file has it. */
export interface Thing {
  purposeName: string;
  role: Role;
  from: GoldenSource[];
  action?: Survivorship | undefined;
}

/** Parts are joined, each by its first column. A single part's columns are tried in turn, but no alias names anybody. */
export function sourcesOf(table: string, role: Role, parts: string[][]): GoldenSource[] {
  const present = parts.filter(({ length }) => length > 0);
  if (present.length === 1 && !isName(role)) return present[0]!.map((column) => ({ table, columns: [column] }));
  return present.length > 0 ? [{ table, columns: present.map(([column]) => column!) }] : [];
}

const fieldNameOf = ({ purposeName, role }: Thing): string =>
  role === "personName" || isThingName(role)
    ? "name"
    : purposeName.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase();

/** A golden field stands in the place of any column of its name, so it takes none that holds something else. */
export function goldenField(thing: Thing, namesInUse: string[]): GoldenField {
  const { role, from, action = LASTING.includes(role) ? "frequent" : "latest" } = thing;
  const own = from.flatMap(({ columns }) => (columns.length === 1 ? columns : []));
  const others = namesInUse.filter((name) => !own.includes(name));
  return { field: freeName(fieldNameOf(thing), others), action, from };
}

/** A record gives the first source that it fills at all, so sources that share a column must be one. */
function uniting(sources: GoldenSource[], order: string[]): GoldenSource[] {
  return sources.reduce((united: GoldenSource[], source) => {
    const other = united.find(({ columns }) => columns.some((column) => source.columns.includes(column)));
    if (!other) return [...united, source];
    const columns = order.filter((column) => other.columns.includes(column) || source.columns.includes(column));
    return united.with(united.indexOf(other), { ...other, columns });
  }, []);
}

/** For files that are read as one table. */
export function goldenOfFiles(fields: DraftField[], table: string, { files = [], columns }: Rows): GoldenField[] {
  const whole = wholeName(fields);
  const golden: GoldenField[] = [];
  const namesFirst = fields.toSorted((a, b) => Number(isName(b.role)) - Number(isName(a.role)));
  for (const { purposeName, role, parts } of whole ? [{ ...whole, purposeName: "Name" }, ...namesFirst] : namesFirst) {
    const names = parts.map((part) => part.map(({ name }) => name));
    const ofFiles = files.map((file) => {
      const has = (name: string) => file.columns.some((column) => `${name}.`.startsWith(`${column}.`));
      const own = names.map((part) => part.filter(has));
      return sourcesOf(table, role, own);
    });
    const shapes = new Set(ofFiles.flatMap((sources) => (sources.length > 0 ? JSON.stringify(sources) : [])));
    if (shapes.size < 2) continue;
    const from = uniting(ofFiles.flat(), names.flat());
    golden.push(goldenField({ purposeName, role, from }, [...columns, ...golden.map(({ field }) => field)]));
  }
  return golden;
}
