// The rows that learning reads. A loaded Dataset is one; `rowsOf` makes one of records in memory.
import { hashText } from "../engine/hash.ts";
import { textOf } from "../engine/paths.ts";
import type { Engine, Origin, Profile, SourceRecord } from "../engine/types.ts";
import type { Dataset } from "../columns/dataset.ts";

export interface Rows extends Pick<
  Dataset,
  "columns" | "rowCount" | "record" | "valueIds" | "valueText" | "distinctCount" | "rowHash"
> {
  readonly files?: Dataset["files"];
  systemOf(row: number): string | undefined;
  tableOf?(row: number): string | undefined;
}

export const profileOf = (engine: Engine, data: Rows, row: number): Profile =>
  engine.standardise(data.record(row), { table: data.tableOf?.(row), system: data.systemOf(row) });

const cellText = (value: unknown): string =>
  textOf(value) ?? (value === undefined || value === null ? "" : JSON.stringify(value));

export function rowsOf(records: readonly SourceRecord[], origins: readonly Origin[] = []): Rows {
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  const columns = [...names];
  const coded = columns.map((name) => {
    const idOf = new Map([["", 0]]);
    const ids = Int32Array.from(records, (record) => {
      const text = Object.hasOwn(record, name) ? cellText(record[name]) : "";
      if (!idOf.has(text)) idOf.set(text, idOf.size);
      return idOf.get(text)!;
    });
    return { ids, texts: [...idOf.keys()] };
  });
  return {
    columns,
    rowCount: records.length,
    record: (row) => records[row]!,
    systemOf: (row) => origins[row]?.system,
    tableOf: (row) => origins[row]?.table,
    valueIds: (column) => coded[column]!.ids,
    valueText: (column, id) => coded[column]!.texts[id]!,
    distinctCount: (column) => coded[column]!.texts.length - 1,
    // A sum, since the order of the columns follows the order of the records.
    rowHash: (row) => coded.reduce((sum, { ids, texts }) => (sum + (hashText(texts[ids[row]!]!) >>> 0)) >>> 0, 0),
  };
}
