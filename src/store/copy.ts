import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { from as copyFrom } from "pg-copy-streams";
import type { Transaction } from "./database.ts";

const CHUNK_LENGTH = 1 << 17;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const SPECIAL = /[\\\n\r\t]/g;

export const COPY_NULL = "\\N";

/** Text as one field of COPY's text format. */
export const copyText = (text: string): string => text.replace(SPECIAL, (character) => ESCAPES[character] ?? character);

/** `target` is a table with its columns; `line` gives a row's fields, joined by tabs. */
export async function copyRows<Row>(
  transaction: Transaction,
  target: string,
  rows: readonly Row[],
  line: (row: Row) => string,
): Promise<void> {
  if (rows.length === 0) return;
  function* chunks() {
    let chunk = "";
    for (const row of rows) {
      chunk += `${line(row)}\n`;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = "";
    }
    if (chunk) yield chunk;
  }
  await pipeline(Readable.from(chunks()), transaction.query(copyFrom(`COPY ${target} FROM STDIN`)));
}
