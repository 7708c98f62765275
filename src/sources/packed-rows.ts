// The ordinary rows of delimited text, found as places in its bytes. Making a string of every cell takes longer than
// all the rest of loading a large file. Whatever is not ordinary is left to the parser proper.
import type { PackedRows } from "./types.ts";

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const LAST_ASCII = 126;
const USUAL_CELL_BYTES = 8;

/**
 * Gives a function that takes whole rows from the start of a text, up to the first that is blank, may be the header
 * again, has another number of cells, or has quotes other than around a whole cell of one line.
 */
export function rowPacker(delimiter: string, header: readonly string[]) {
  const code = delimiter.charCodeAt(0);
  if (code > LAST_ASCII) return undefined;
  const firstName = Buffer.from(header[0]!);
  const rowLength = 2 * header.length;

  /** Notes the row's cells from `spans[at]` on. Gives where the next row starts, or -1 for a row that is not ordinary. */
  function scanRow(bytes: Buffer, from: number, spans: Int32Array, at: number): number {
    const last = at + rowLength - 2;
    let hasInk = false;
    for (let next = from; ; at += 2) {
      const isQuoted = bytes[next] === QUOTE;
      const stop = isQuoted ? QUOTE : code;
      const start = isQuoted ? ++next : next;
      for (; next < bytes.length; next++) {
        const byte = bytes[next]!;
        if (byte === stop || (byte <= QUOTE && (byte === LF || byte === CR || byte === QUOTE))) break;
      }
      spans[at] = start;
      spans[at + 1] = next;
      hasInk ||= next > start && bytes[start]! > SPACE && bytes[start]! <= LAST_ASCII;
      if (isQuoted && bytes[next++] !== QUOTE) return -1;
      if (at === last) return hasInk ? pastLineEnd(bytes, next) : -1;
      if (bytes[next++] !== code) return -1;
    }
  }

  return (text: string, firstLine: number): { packed: PackedRows; rest: string } | undefined => {
    const bytes = Buffer.from(text);
    let spans = new Int32Array(rowLength + 2 * Math.ceil(bytes.length / USUAL_CELL_BYTES));
    let [from, at] = [0, 0];
    for (; ; at += rowLength) {
      if (at + rowLength > spans.length) spans = doubled(spans);
      const next = scanRow(bytes, from, spans, at);
      if (next < 0 || holds(bytes, spans[at]!, spans[at + 1]!, firstName)) break;
      from = next;
    }
    if (at === 0) return undefined;
    const packed = { bytes, spans, width: header.length, count: at / rowLength, firstLine };
    return { packed, rest: bytes.toString(undefined, from) };
  };
}

/** A return at the very end may be half a line end, so its row waits for more text. */
function pastLineEnd(bytes: Buffer, at: number): number {
  if (bytes[at] === LF) return at + 1;
  if (bytes[at] !== CR || at + 1 === bytes.length) return -1;
  return at + (bytes[at + 1] === LF ? 2 : 1);
}

function holds(bytes: Buffer, from: number, to: number, wanted: Buffer): boolean {
  if (to - from !== wanted.length) return false;
  for (let at = from; at < to; at++) if (bytes[at] !== wanted[at - from]) return false;
  return true;
}

function doubled(spans: Int32Array): Int32Array<ArrayBuffer> {
  const grown = new Int32Array(2 * spans.length);
  grown.set(spans);
  return grown;
}

export const unpackRow = ({ bytes, spans, width }: PackedRows, row: number): string[] =>
  Array.from({ length: width }, (_, column) => {
    const at = 2 * (row * width + column);
    return bytes.toString(undefined, spans[at], spans[at + 1]);
  });
