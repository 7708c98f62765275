// The other records that a record names in its referencing columns.
import type { Identity, SourceRecord } from "./data.ts";
import { textOf } from "./paths.ts";
import { keyFault, type TableColumn, type TableReader, type Tables } from "./tables.ts";

export interface Reference extends Identity {
  type: string;
  colName: string;
  /** Set where the record only states a relationship between two others: the key of the one that it leads from. */
  fromKey: string | null;
}

const textsOf = ({ read, cleaned }: TableColumn, record: SourceRecord): string[] =>
  read(record)
    .flatMap(({ value }) => textOf(value) ?? [])
    .flatMap((text) => cleaned?.(text) ?? text)
    .filter((text) => keyFault(text) === undefined);

function referencesIn(reader: TableReader, column: TableColumn, record: SourceRecord) {
  const { type = column.colName, from, typeColumn, types = {}, unless = {} } = column.references!;
  const valuesOf = (colName: string) => textsOf(reader.columns.get(colName)!, record);
  const isVoid = Object.entries(unless).some(([name, values]) =>
    valuesOf(name).some((each) => values.includes(each.trim())),
  );
  const fromKey = from === undefined ? null : valuesOf(from)[0];
  if (isVoid || fromKey === undefined) return [];
  const stated = typeColumn === undefined ? undefined : valuesOf(typeColumn)[0]?.trim();
  const named = stated !== undefined && Object.hasOwn(types, stated) ? types[stated]! : (stated ?? type);
  return [...new Set(valuesOf(column.colName))].map((key) => ({ key, fromKey, type: named, colName: column.colName }));
}

export function referencesOf(tables: Tables, record: SourceRecord, own: Identity): Reference[] {
  const reader = tables.named(own.table);
  return [...reader.columns.values()].flatMap((column) => {
    if (!column.references) return [];
    const { table } = column.references;
    // Where nobody names a system, each table is its own, and no reference could ever lead to another table.
    const isUnnamed = own.system === own.table && own.system === reader.table.System;
    const system = isUnnamed ? tables.named(table).table.System : own.system;
    return referencesIn(reader, column, record).map((found) => ({ ...found, table, system }));
  });
}
