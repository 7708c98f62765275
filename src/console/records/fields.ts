// A record as a list of named texts, in its schema's order and words.
import { isObject } from "../api/json.ts";
import { useOutline } from "../api/queries.ts";
import type { Outline, SourceRecord } from "../api/types.ts";
import { spaced } from "../ui/format.ts";

export type Texts = Map<string, string>;

export interface FieldName {
  name: string;
  display: string;
  /** The purposes that read it. */
  purposes: string[];
}

/** Nested names are dotted, and the items of a list stand on lines of their own. */
export function textsOf(record: SourceRecord): Texts {
  const texts: Texts = new Map();
  const add = (name: string, value: unknown): void => {
    if (Array.isArray(value)) for (const item of value) add(name, item);
    else if (isObject(value)) {
      for (const [key, item] of Object.entries(value))
        add(key === "$" && name ? name : name ? `${name}.${key}` : key, item);
    } else if (value != null && value !== "") {
      const text = typeof value === "string" ? value : JSON.stringify(value);
      texts.set(name, texts.has(name) ? `${texts.get(name)}\n${text}` : text);
    }
  };
  add("", record);
  return texts;
}

/** Whether a field is the column, or nested in it. */
export const isWithin = (name: string, column: string): boolean => name === column || name.startsWith(`${column}.`);

/** A nested name by its last two parts, where they tell it from the others. */
function shortName(name: string, all: Set<string>): string {
  if (!/\S\.\S/.test(name)) return name;
  const ending = name.split(".").slice(-2).join(".");
  const isTelling = ![...all].some((other) => other !== name && `.${other}`.endsWith(`.${ending}`));
  return spaced(isTelling ? ending : name).replaceAll(".", " › ");
}

/** The fields that some record fills, without those that only say which record it is. */
export function fieldsOf({ tables, golden }: Outline, tableNames: string[], records: Texts[]): FieldName[] {
  const own = tables.filter(({ tableName }) => tableNames.includes(tableName));
  const columns = own.flatMap((table) => table.columns);
  const identity = new Set([
    ...["Table", "System"].filter((name) => !columns.some(({ colName }) => colName === name)),
    ...own.map((table) => table.systemColumn),
    ...columns.flatMap(({ colName, primaryKey, matchClass }) => (primaryKey && !matchClass ? colName : [])),
  ]);
  const declared = [...golden, ...columns.map(({ colName }) => colName)];
  const names = new Set([...declared, ...records.flatMap((texts) => [...texts.keys()])]);
  return [...names]
    .filter((name) => !identity.has(name) && records.some((texts) => texts.has(name)))
    .map((name) => {
      const column = columns.find(({ colName }) => colName === name);
      return {
        name,
        display: column && column.display !== name ? column.display : shortName(name, names),
        purposes: column?.purposes ?? [],
      };
    });
}

export function useFields(items: { table: string; record: SourceRecord }[]): { fields: FieldName[]; texts: Texts[] } {
  const texts = items.map(({ record }) => textsOf(record));
  const tables = items.map(({ table }) => table);
  return { fields: fieldsOf(useOutline().data!, tables, texts), texts };
}
