import { getHeapStatistics } from "node:v8";
import { Problem } from "../problem.ts";

const MIB = 1024 * 1024;

export const MAX_ROW_CHARACTERS = 4 * MIB;
export const MAX_COLUMNS = 16_384;
export const MAX_NESTING = 100;
/** What a format makes us hold whole: a workbook's shared strings, a Parquet row group. */
const MAX_HELD_BYTES = Math.min(1024 * MIB, Math.floor(getHeapStatistics().heap_size_limit / 4));

const ALWAYS_UNPACKED_BYTES = 128 * MIB;
const MAX_UNPACK_RATIO = 200;

export const rowTooLong = (line: number): Problem =>
  new Problem(413, `line ${line}: the row is longer than the limit of ${MAX_ROW_CHARACTERS} characters`);

export const tooManyColumns = (line: number): Problem =>
  new Problem(413, `line ${line}: there are more columns than the limit of ${MAX_COLUMNS}`);

export const NESTED_TOO_DEEPLY = `nested deeper than the limit of ${MAX_NESTING} levels`;

export function checkSize(bytes: number, maxBytes = Infinity): void {
  if (bytes > maxBytes) throw new Problem(413, `the content is larger than the limit of ${maxBytes} bytes`);
}

export function checkUnpacked(packed: number, unpacked: number): void {
  if (unpacked <= ALWAYS_UNPACKED_BYTES || unpacked <= packed * MAX_UNPACK_RATIO) return;
  throw new Problem(413, `the file unpacks to more than the limit of ${MAX_UNPACK_RATIO} times its size`);
}

export function checkHeld(what: string, bytes: number): void {
  if (bytes <= MAX_HELD_BYTES) return;
  throw new Problem(413, `${what} unpacks to more than the limit of ${MAX_HELD_BYTES} bytes`);
}
