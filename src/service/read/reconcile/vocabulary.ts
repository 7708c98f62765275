// A schema in the words of the Reconciliation API: its tables are types, and their columns are properties.
import type { Engine } from "../../../engine/types.ts";
import { Problem } from "../../../problem.ts";
import type { Column, Table } from "../../../schema/types.ts";

export interface Named {
  id: string;
  name: string;
}

const typeOf = ({ tableName, tableDisplayName }: Table): Named => ({
  id: tableName,
  name: tableDisplayName || tableName,
});

export const propertyOf = ({ colName, display }: Column): Named => ({ id: colName, name: display || colName });

export const typesOf = ({ schema }: Engine): Named[] => schema.Tables.map(typeOf);

export const typesAmong = (engine: Engine, records: { table: string }[]): Named[] =>
  typesOf(engine).filter(({ id }) => records.some(({ table }) => table === id));

/** The columns that hold values, of one table or of all. Columns of one name are one property. */
export function columnsOf({ parts: { tables } }: Engine, type?: string) {
  const all = (type ? [tables.named(type)] : tables.all).flatMap((table) => [...table.columns.values()]);
  const isParent = (name: string) => all.some(({ colName }) => colName.startsWith(`${name}.`));
  return all.filter(
    ({ colName, displayType }, at) =>
      displayType !== "structure" && !isParent(colName) && all.findIndex((first) => first.colName === colName) === at,
  );
}

export function unknownProperty(engine: Engine, id: string): Problem {
  const names = columnsOf(engine).map(({ colName }) => colName);
  return new Problem(422, `There is no property ${JSON.stringify(id)}. There are: ${names.join(", ")}.`);
}

/** Those that hold the text, and first those that start with it. */
export function suggestAmong(choices: Named[], prefix: string): Named[] {
  const wanted = prefix.trim().toLowerCase();
  const having = (test: (text: string) => boolean) =>
    choices.filter(({ id, name }) => test(id.toLowerCase()) || test(name.toLowerCase()));
  return [...new Set([...having((text) => text.startsWith(wanted)), ...having((text) => text.includes(wanted))])];
}
