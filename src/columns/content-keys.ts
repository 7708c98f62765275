// The keys of rows that have none. This is `contentOf` in sources/keys.ts, written straight from the columns' bytes,
// since making a record of each row would take longer than reading the file did.
import { keyOfContent } from "../sources/keys.ts";
import { FETCHED_TOGETHER, prefetch } from "./arrays.ts";
import type { Rows } from "./rows.ts";

const [SPACE, QUOTE, COMMA, BACKSLASH, BRACKET] = [0x20, 0x22, 0x2c, 0x5c, 0x5d];
/** JSON writes a control character as \u0000. */
const MOST_BYTES_A_BYTE = 6;

export function contentKeysOf(rows: Rows): (row: number) => string {
  const cellsOfFiles = rows.files.map(({ columns, fields }) =>
    fields
      .map((field, at) => ({ opening: `[${JSON.stringify(field)},"`, column: rows.columns.indexOf(columns[at]!) }))
      .sort((a, b) => (a.opening < b.opening ? -1 : 1))
      .map(({ opening, column }) => ({ opening: Buffer.from(opening), column, ...rows.shared.cells[column]! })),
  );
  let bytes = Buffer.allocUnsafe(1024);
  /** The start of `bytes`, by length. A new view for each row costs a quarter of what its hash does. */
  let views: Uint8Array[] = [];

  return (row) => {
    const cells = cellsOfFiles[rows.fileOf(row)]!;
    if (row % FETCHED_TOGETHER === 0) {
      const last = Math.min(row + FETCHED_TOGETHER, rows.rowCount);
      for (const { ids, texts } of cells) prefetch(texts.starts, texts.items, ids, row, last);
    }
    let end = 0;
    for (const { opening, column, ids, texts } of cells) {
      const from = texts.starts[ids[row]!]!;
      const to = texts.starts[ids[row]! + 1]!;
      if (from === to) continue;
      const most = end + opening.length + MOST_BYTES_A_BYTE * (to - from + 1);
      if (most > bytes.length) [bytes, views] = [Buffer.concat([bytes], 2 * most), []];
      if (end > 0) bytes[end++] = COMMA;
      for (let at = 0; at < opening.length; at++) bytes[end++] = opening[at]!;
      if (copyUnlessEscaped(texts.items, from, to, bytes, end)) end += to - from;
      else end += bytes.write(JSON.stringify(rows.cell(row, column)).slice(1, -1), end);
      bytes[end++] = QUOTE;
      bytes[end++] = BRACKET;
    }
    return keyOfContent((views[end] ??= bytes.subarray(0, end)));
  };
}

/** Gives up on a text that JSON would not write as it is. */
function copyUnlessEscaped(source: Uint8Array, from: number, to: number, target: Uint8Array, end: number): boolean {
  for (let at = from; at < to; at++) {
    const byte = source[at]!;
    if (byte < SPACE || byte === QUOTE || byte === BACKSLASH) return false;
    target[end++] = byte;
  }
  return true;
}
