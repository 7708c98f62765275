import { checkAction, type Columns, noSuchColumn, parentOf } from "./check-tables.ts";
import { type Faults, quote, suggestion } from "./faults.ts";
import { byName, type Part, partsOf, textOf } from "./loose.ts";

function checkSource(source: Part, tables: Map<string, Columns>, faults: Faults): void {
  const tableName = textOf(source, "table");
  if (tableName === undefined) return;
  const columns = tables.get(tableName);
  if (!columns) {
    const message = `there is no table ${quote(tableName)}${suggestion(tableName, tables.keys())}`;
    return faults.error(`${source.pointer}/table`, message);
  }
  const names: unknown[] = Array.isArray(source.fields.columns) ? source.fields.columns : [];
  for (const [at, name] of names.entries()) {
    if (typeof name !== "string") continue;
    const pointer = `${source.pointer}/columns/${at}`;
    if (!columns.has(name)) faults.error(pointer, noSuchColumn(tableName, name, columns));
    else if (names.length > 1 && columns.get(name)!.fields.displayType === "structure") {
      faults.error(pointer, `${quote(name)} is a structure, so it cannot be joined; name the columns within it`);
    }
  }
}

/** Checks the schema's `golden` against the columns of each table. */
export function checkGolden(schema: Part, tables: Map<string, Columns>, faults: Faults): void {
  for (const [name, field] of byName(partsOf(schema, "golden"), "field", "golden field", faults)) {
    const pointer = `${field.pointer}/field`;
    if (parentOf(name) !== undefined) faults.error(pointer, `the golden field ${quote(name)} must not be dotted`);
    checkAction(field, schema, faults);
    const sources = partsOf(field, "from");
    for (const source of sources) checkSource(source, tables, faults);
    for (const [tableName, columns] of tables) {
      if (!columns.has(name) || sources.some(({ fields }) => fields.table === tableName)) continue;
      const message = `the golden field ${quote(name)} hides that column of ${quote(tableName)}, but does not draw on the table`;
      faults.warn(pointer, message);
    }
  }
}
