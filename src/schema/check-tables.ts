import { messageOf } from "../problem.ts";
import { childPointer, type Faults, quote, suggestion } from "./faults.ts";
import { byName, isObject, type Part, partsOf, textOf } from "./loose.ts";
import { compilePattern } from "./pattern.ts";
import { isSurvivorship, SURVIVORSHIP_ACTIONS } from "./types.ts";

export type Columns = Map<string, Part>;

/** A dot before a space or at the end, as in the header "Reg. No.", is punctuation and names no parent. */
export const parentOf = (colName: string): string | undefined => /^(.+)\.[^\s.]/s.exec(colName)?.[1];

function checkPrimaryKey(table: Part, columns: Columns, faults: Faults): void {
  const tableName = quote(table.fields.tableName);
  const all = partsOf(table, "columns");
  const [key, ...others] = all.filter(({ fields }) => fields.primaryKey === true);
  if (!key) {
    if (all.length > 0) faults.error(table.pointer, `the table ${tableName} has no primary key`);
    return;
  }
  const keyName = quote(key.fields.colName);
  for (const { fields, pointer } of others) {
    const message = `the table ${tableName} has two primary keys, ${keyName} and ${quote(fields.colName)}`;
    faults.error(`${pointer}/primaryKey`, message);
  }
  for (let name = textOf(key, "colName"); name !== undefined && columns.has(name); name = parentOf(name)) {
    if (columns.get(name)?.fields.displayType === "list") {
      faults.error(
        `${key.pointer}/primaryKey`,
        `the primary key ${keyName} must be one value, but ${quote(name)} is a list`,
      );
    }
  }
}

function checkCleanStep(step: Part, faults: Faults): void {
  const kinds = ["replace", "split", "missing"].filter((kind) => step.fields[kind] !== undefined);
  const pattern = textOf(step, "replace");
  if (kinds.length !== 1 || (step.fields.with !== undefined && kinds[0] !== "replace")) {
    faults.error(step.pointer, `a clean step is one of "replace" (with "with"), "split" and "missing"`);
  }
  if (step.fields.split === "") faults.error(`${step.pointer}/split`, "split must not be empty");
  try {
    if (pattern !== undefined) compilePattern(pattern);
  } catch (error) {
    const cause = `is no RE2 pattern (RE2 has no lookaround or backreference): ${messageOf(error)}`;
    faults.error(`${step.pointer}/replace`, `${quote(pattern)} ${cause}`);
  }
}

function checkColumn(name: string, column: Part, columns: Columns, faults: Faults): void {
  const parent = parentOf(name);
  if (parent !== undefined && !columns.has(parent)) {
    const message = `the column ${quote(name)} has no parent; declare ${quote(parent)} as a structure or a list`;
    faults.error(`${column.pointer}/colName`, message);
  }
  for (const step of partsOf(column, "clean")) checkCleanStep(step, faults);
}

/** The `action` of a column or a golden field. */
export function checkAction(owner: Part, { fields: { trustedSystems } }: Part, faults: Faults): void {
  const trusts = Array.isArray(trustedSystems) && trustedSystems.length > 0;
  const action = textOf(owner, "action");
  if (action && !isSurvivorship(action)) {
    const message = `the action ${quote(action)} is unknown and counts as "latest"`;
    faults.warn(`${owner.pointer}/action`, message + suggestion(action, SURVIVORSHIP_ACTIONS));
  }
  if (action === "trusted" && !trusts) {
    faults.warn(`${owner.pointer}/action`, `the schema has no trustedSystems, so "trusted" counts as "latest"`);
  }
}

/** A list of systems reads as a list of columns to whoever knows SQL, and would then silently keep nothing apart. */
function checkUnique({ fields: { unique }, pointer }: Part, columns: Columns, faults: Faults): void {
  if (!Array.isArray(unique)) return;
  if (unique.length === 0) faults.warn(`${pointer}/unique`, "unique lists no system, so it counts as false");
  for (const [at, system] of unique.entries()) {
    if (typeof system !== "string" || !columns.has(system)) continue;
    faults.warn(`${pointer}/unique/${at}`, `unique lists systems, but ${quote(system)} is the name of a column`);
  }
}

function checkReferences(table: Part, columns: Columns, tables: Map<string, Part>, faults: Faults): void {
  const checkName = (name: unknown, pointer: string) => {
    if (typeof name === "string" && !columns.has(name))
      faults.error(pointer, noSuchColumn(table.fields.tableName, name, columns));
  };
  const { keyColumns } = table.fields;
  if (Array.isArray(keyColumns)) keyColumns.forEach((name, at) => checkName(name, `${table.pointer}/keyColumns/${at}`));
  for (const {
    fields: { references },
    pointer,
  } of columns.values()) {
    if (!isObject(references)) continue;
    const { table: target, unless } = references;
    if (typeof target === "string" && !tables.has(target))
      faults.error(
        `${pointer}/references/table`,
        `there is no table ${quote(target)}${suggestion(target, tables.keys())}`,
      );
    for (const field of ["from", "typeColumn"]) checkName(references[field], `${pointer}/references/${field}`);
    for (const name of isObject(unless) ? Object.keys(unless) : [])
      checkName(name, childPointer(`${pointer}/references/unless`, name));
  }
}

/** Returns the columns of each table, by name. */
export function checkTables(schema: Part, faults: Faults): Map<string, Columns> {
  const tables = partsOf(schema, "Tables");
  const columnsOf = new Map<Part, Columns>();
  for (const table of tables) {
    const columns = byName(partsOf(table, "columns"), "colName", "column", faults);
    columnsOf.set(table, columns);
    checkPrimaryKey(table, columns, faults);
    checkUnique(table, columns, faults);
    for (const [name, column] of columns) {
      checkColumn(name, column, columns, faults);
      checkAction(column, schema, faults);
    }
    for (const setting of ["systemColumn", "updatedColumn"]) {
      const name = textOf(table, setting);
      if (name === undefined || columns.has(name)) continue;
      faults.error(`${table.pointer}/${setting}`, noSuchColumn(table.fields.tableName, name, columns));
    }
  }
  const named = byName(tables, "tableName", "table", faults);
  for (const [table, columns] of columnsOf) checkReferences(table, columns, named, faults);
  return new Map([...named].map(([name, table]) => [name, columnsOf.get(table)!]));
}

export const noSuchColumn = (tableName: unknown, colName: string, columns: Columns): string =>
  `the table ${quote(tableName)} has no column ${quote(colName)}${suggestion(colName, columns.keys())}`;
