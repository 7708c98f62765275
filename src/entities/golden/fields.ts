// The schema's `golden`: fields that draw on the columns of several tables.
import { looseName, textOf } from "../../engine/paths.ts";
import type { Engine, SourceRecord } from "../../engine/types.ts";
import type { GoldenField, GoldenSource } from "../../schema/types.ts";
import type { GoldenMember } from "../types.ts";
import type { GoldenTable } from "./table.ts";

/** A source's columns as one value. Columns under a list are joined item by item, and give a list. */
function valueOf(engine: Engine, table: GoldenTable, source: GoldenSource, record: SourceRecord): unknown {
  const { columns } = engine.parts.tables.named(source.table);
  const found = source.columns.map((colName) => columns.get(colName)!.read(record));
  const inList = found.map((values) => values.some(({ items }) => items.length > 0));
  const length = Math.max(1, ...found.map((values) => values.length));
  const items = Array.from({ length }, (_, item) => {
    const parts = source.columns
      .map((colName, at) => table.present(found[at]![inList[at] ? item : 0]?.value, colName))
      .filter((part) => part !== undefined);
    if (source.columns.length === 1) return parts[0];
    return parts.flatMap((part) => textOf(part)?.trim() ?? []).join(" ") || undefined;
  }).filter((item) => item !== undefined);
  return inList.includes(true) && items.length > 0 ? items : items[0];
}

/** What a record offers to a field: the first of its table's sources that it fills, or for `all` each of them. */
export function offeredTo(
  { action, from }: GoldenField,
  engine: Engine,
  table: GoldenTable,
  member: GoldenMember<unknown>,
): unknown[] {
  const values = from
    .filter((source) => source.table === member.table)
    .map((source) => valueOf(engine, table, source, member.record))
    .filter((value) => value !== undefined);
  return action === "all" ? values : values.slice(0, 1);
}

/** A field that took the place of one of its columns holds the others too, and a label must not repeat them. */
export function goldenLabel(engine: Engine, golden: SourceRecord, table: string): string {
  const repeated = (engine.schema.golden ?? []).flatMap(({ field, from }) => {
    const isHidden = (colName: string) => looseName(colName) === looseName(field);
    const joined = from.filter((source) => source.table === table && source.columns.some(isHidden));
    return joined.flatMap(({ columns }) => columns.filter((colName) => !isHidden(colName)));
  });
  return engine.label(Object.fromEntries(Object.entries(golden).filter(([name]) => !repeated.includes(name))), table);
}
