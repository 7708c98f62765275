import { noSuchColumn } from "./check-tables.ts";
import { type Faults, quote, suggestion } from "./faults.ts";
import { byName, numberOf, type Part, partsOf, textOf } from "./loose.ts";

type Tables = Map<string, Map<string, Part>>;

/** The format repeats an owner's name in its parts. Where they differ, a part was copied and not fully edited. */
function checkOwner(part: Part, field: string, owner: string | undefined, faults: Faults): void {
  const stated = textOf(part, field);
  if (stated && owner !== undefined && stated !== owner) {
    faults.warn(
      `${part.pointer}/${field}`,
      `${field} is ${quote(stated)}, but this stands in ${quote(owner)}, and counts there`,
    );
  }
}

function checkMap(map: Part, tables: Tables, faults: Faults): void {
  const tableName = textOf(map, "tableName");
  const tableColumn = textOf(map, "tableColumn");
  if (tableName === undefined) return;
  const columns = tables.get(tableName);
  if (!columns) {
    faults.error(
      `${map.pointer}/tableName`,
      `there is no table ${quote(tableName)}${suggestion(tableName, tables.keys())}`,
    );
  } else if (tableColumn !== undefined && !columns.has(tableColumn)) {
    faults.error(`${map.pointer}/tableColumn`, noSuchColumn(tableName, tableColumn, columns));
  }
}

function checkPurposeColumn(column: Part, purposeName: string | undefined, tables: Tables, faults: Faults): void {
  checkOwner(column, "purposeName", purposeName, faults);
  const minWidth = numberOf(column, "minWidth") ?? 0;
  const maxWidth = numberOf(column, "maxWidth") ?? Infinity;
  if (minWidth > maxWidth)
    faults.error(`${column.pointer}/minWidth`, `minWidth ${minWidth} is above maxWidth ${maxWidth}`);
  const maps = column.fields.purposeColumnMaps;
  if (Array.isArray(maps) && maps.length === 0) {
    faults.warn(
      `${column.pointer}/purposeColumnMaps`,
      "no table column is mapped here, so this value is always missing",
    );
  }
  for (const map of partsOf(column, "purposeColumnMaps")) {
    checkOwner(map, "purposeName", purposeName, faults);
    checkOwner(map, "purposeColumn", textOf(column, "column"), faults);
    checkMap(map, tables, faults);
  }
}

/** Returns the purposes by name. */
export function checkPurposes(schema: Part, tables: Tables, faults: Faults): Map<string, Part> {
  const purposes = partsOf(schema, "Purposes");
  for (const purpose of purposes) {
    const columns = partsOf(purpose, "purposeColumns");
    byName(columns, "column", "purpose column", faults);
    for (const column of columns) checkPurposeColumn(column, textOf(purpose, "purposeName"), tables, faults);
  }
  return byName(purposes, "purposeName", "purpose", faults);
}

export function checkPurposeName(user: Part, purposes: Map<string, Part>, faults: Faults): void {
  const name = textOf(user, "purposeName");
  if (name !== undefined && !purposes.has(name)) {
    faults.error(
      `${user.pointer}/purposeName`,
      `there is no purpose ${quote(name)}${suggestion(name, purposes.keys())}`,
    );
  }
}

export function checkIndexes(schema: Part, purposes: Map<string, Part>, faults: Faults): void {
  const indexes = partsOf(schema, "Indexes");
  const seen = new Set<string>();
  for (const index of indexes) {
    checkPurposeName(index, purposes, faults);
    const { indexName, instance, match, search } = index.fields;
    const identity = JSON.stringify([indexName, instance]);
    if (indexName !== undefined && seen.has(identity)) {
      const message = `there is already an index ${quote(indexName)}; give this one another name or instance`;
      faults.error(`${index.pointer}/indexName`, message);
    }
    seen.add(identity);
    if (!match && !search)
      faults.warn(index.pointer, "this index serves neither match nor search, so it is never used");
  }
  if (!indexes.some(({ fields }) => fields.match)) {
    faults.warn("/Indexes", "no index serves match, so no records will be matched");
  }
}
