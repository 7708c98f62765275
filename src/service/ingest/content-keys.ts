import type { Engine, Origin, SourceRecord } from "../../engine/types.ts";
import { contentOf, keyOfContent, keyOfCopy, RepeatedKeys } from "../../sources/keys.ts";

/**
 * Gives those of a request's `count` records that lack their primary key one made from their content: where their table says so, or
 * `always`. The offline run makes the same keys.
 */
export function contentKeys(
  { parts: { tables } }: Engine,
  origin: Origin,
  count: number,
  always = false,
): (record: SourceRecord) => SourceRecord {
  if (!always && !tables.all.some(({ table }) => table.keyFromContent)) return (record) => record;
  const copies = new RepeatedKeys(count);
  return (record) => {
    const { table, primaryKey } = tables.of(record, origin);
    if (!(always || table.keyFromContent) || primaryKey.read(record).length > 0) return record;
    const key = keyOfContent(contentOf(record));
    return { ...record, [primaryKey.colName]: keyOfCopy(key, copies.meet(key)?.copy ?? 1) };
  };
}
