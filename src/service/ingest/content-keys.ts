import { createHash } from "node:crypto";
import type { Engine, Origin, SourceRecord } from "../../engine/types.ts";
import { flatten } from "../../sources/write.ts";

/**
 * Gives a request's records that lack their primary key one made from their content: where their table says so, or
 * `always`. Neither the order of rows nor that of columns changes a key. Equal rows stay apart as KEY, KEY#2 and so on.
 */
export function contentKeys(
  { parts: { tables } }: Engine,
  origin: Origin,
  always = false,
): (record: SourceRecord) => SourceRecord {
  if (!always && !tables.all.some(({ table }) => table.keyFromContent)) return (record) => record;
  const copies = new Map<string, number>();
  return (record) => {
    const { table, primaryKey } = tables.of(record, origin);
    if (!(always || table.keyFromContent) || primaryKey.read(record).length > 0) return record;
    const cells = Object.entries(flatten(record)).flatMap((cell) => (cell[1] === "" ? [] : JSON.stringify(cell)));
    const key = createHash("sha256").update(cells.toSorted().join()).digest().toString("hex", 0, 10);
    const copy = (copies.get(key) ?? 0) + 1;
    copies.set(key, copy);
    return { ...record, [primaryKey.colName]: copy === 1 ? key : `${key}#${copy}` };
  };
}
