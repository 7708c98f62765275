// A row's sample keys. Rows that share a key are drawn together, and duplicates mostly share one.
import { hashText, scramble } from "../engine/hash.ts";
import type { Rows } from "./rows.ts";

const MOST_COLUMNS = 6;
/** A value in more rows than `alone` makes a key only with the next column's, and only if few rows have both. */
const MOST_ROWS = { alone: 10, together: 40 };

export const NO_KEY = 0;

function countValues(data: Rows, column: number) {
  const ids = data.valueIds(column);
  const counts = new Int32Array(data.distinctCount(column) + 1);
  for (let row = 0; row < ids.length; row++) counts[ids[row]!]!++;
  const salt = hashText(data.columns[column]!);
  // A value that is empty, or in one row only, brings no rows together.
  const hashes = counts.map((count, id) =>
    id > 0 && count > 1 ? hashText(data.valueText(column, id)) ^ salt : NO_KEY,
  );
  return { ids, counts, hashes };
}

/** For each of some columns, every row's key. A key depends on the row's values, not on where the row stands. */
export function sampleKeysOf(data: Rows, columns: number[]): Int32Array[] {
  const counted = columns.slice(0, MOST_COLUMNS).map((column) => countValues(data, column));
  return counted.map((own, at) => {
    const next = counted[(at + 1) % counted.length]!;
    const keys = new Int32Array(data.rowCount);
    for (let row = 0; row < keys.length; row++) {
      const count = own.counts[own.ids[row]!]!;
      const hash = own.hashes[own.ids[row]!]!;
      if (hash === NO_KEY || count <= MOST_ROWS.alone) {
        keys[row] = hash;
        continue;
      }
      const other = next.hashes[next.ids[row]!]!;
      const together = next === own ? count : (count * next.counts[next.ids[row]!]!) / keys.length;
      if (other !== NO_KEY && together <= MOST_ROWS.together) keys[row] = scramble(hash) ^ other;
    }
    return keys;
  });
}
