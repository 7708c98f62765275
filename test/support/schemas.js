// Builders of small schema definitions. Whatever they leave out takes the format's default.
import { normaliseSchema } from "../../src/schema/read.ts";

/** The first column is the primary key. A column is its name, or its whole definition. */
export function table(tableName, columns, settings = {}) {
  const [key, ...others] = columns.map((column) => (typeof column === "string" ? { colName: column } : column));
  return { tableName, columns: [{ ...key, primaryKey: true }, ...others], ...settings };
}

export const structure = (colName, settings = {}) => ({ colName, displayType: "structure", ...settings });
export const list = (colName, settings = {}) => ({ colName, displayType: "list", ...settings });

/** `sources` gives each table's columns in joining order; an inner list holds alternatives: {T: [["a", "b"], "c"]}. */
export function purposeColumn(column, matchClass, sources, settings = {}) {
  const purposeColumnMaps = [];
  for (const [tableName, places] of Object.entries(sources)) {
    for (const [place, names] of places.entries()) {
      for (const tableColumn of [names].flat())
        purposeColumnMaps.push({ tableName, tableColumn, columnOrder: place + 1 });
    }
  }
  return { column, matchClass, purposeColumnMaps, ...settings };
}

export const purposeOf = (purposeName, purposeColumns) => ({ purposeName, purposeColumns });

/** A purpose of one column. */
export const purpose = (name, ...column) => purposeOf(name, [purposeColumn(name, ...column)]);

export const index = (purposeName, settings = {}) => ({ indexName: `${purposeName}Idx`, purposeName, ...settings });

/** `purposes` is a list of names, or their settings by name: {Name: {acceptWeight: 3}}. */
export function rule(purposes, settings = {}) {
  const entries = Array.isArray(purposes) ? purposes.map((name) => [name, {}]) : Object.entries(purposes);
  return { rulePurpose: entries.map(([purposeName, own]) => ({ purposeName, ...own })), ...settings };
}

export const dynamicRule = (rulePurpose, type, items, parent = "") => ({ rulePurpose, type, parent, items });

/**
 * A definition with one table, T, keyed by `id`. `classes` gives each further column's match class, and each of these
 * gets a purpose of its own name and an index. Unless `Rules` is among the settings, one rule weighs them all alike.
 */
export function flatDefinition(SchemaName, classes, { onTable, otherColumns = [], ...settings } = {}) {
  const names = Object.keys(classes);
  return {
    SchemaName,
    Tables: [table("T", ["id", ...names, ...otherColumns], onTable)],
    Purposes: names.map((name) => purpose(name, classes[name], { T: [name] })),
    Indexes: names.map((name) => index(name)),
    Rules: [rule(names)],
    ...settings,
  };
}

/** The same, ready for `compile`. */
export const flatSchema = (...parts) => normaliseSchema(flatDefinition(...parts));
