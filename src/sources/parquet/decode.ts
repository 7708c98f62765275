import { isUtf8 } from "node:buffer";
import {
  asyncBufferFromFile,
  type AsyncBuffer,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type ParquetParsers,
  type SchemaElement,
} from "hyparquet";
import { compressors as standardCompressors, decompressLz4Raw } from "hyparquet-compressors";
import { isLosslessNumber } from "lossless-json";
import { Problem } from "../../problem.ts";
import { instantText, numberText } from "../cell-text.ts";
import { parseJson } from "../json.ts";
import { checkHeld, checkSize } from "../limits.ts";

const BATCH_ROWS = 1000;

export interface Outline {
  names: string[];
  nested: boolean;
  largestGroupBytes: number;
}

export interface Rows {
  rows: unknown[][];
  lines: number[];
}

const compressors = {
  ...standardCompressors,
  // The library fails on the empty block that stands for a dictionary with no values.
  LZ4_RAW: (input: Uint8Array, length: number) => (length === 0 ? new Uint8Array() : decompressLz4Raw(input, length)),
};

const parsers: Partial<ParquetParsers> = {
  jsonFromBytes: (bytes) => bytes && parseJson(Buffer.from(bytes).toString()),
};

interface Column {
  name: string;
  convert: (value: unknown) => unknown;
}

/** Every scalar as text, as a CSV file of the same table would have it. */
function asText(value: unknown): unknown {
  if (typeof value === "string") return value;
  if (value === null || value === undefined || Number.isNaN(value)) return "";
  if (typeof value === "number") return numberText(value);
  if (typeof value === "bigint" || typeof value === "boolean" || isLosslessNumber(value)) return value.toString();
  if (value instanceof Date) return instantText(value.getTime());
  if (value instanceof Uint8Array) return Buffer.from(value).toString(isUtf8(value) ? "utf8" : "base64");
  if (Array.isArray(value)) return value.map(asText);
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, asText(item)]));
}

function decimalText(value: unknown, scale: number): unknown {
  if (value === null || value === undefined) return "";
  const unscaled =
    value instanceof Uint8Array
      ? BigInt.asIntN(value.length * 8, BigInt(`0x0${Buffer.from(value).toString("hex")}`))
      : BigInt(value as number | bigint);
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  return (unscaled < 0n ? "-" : "") + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}

/** The shortest decimal that gives the same 32-bit float: 0.1, not 0.10000000149011612. */
function floatText(value: unknown): unknown {
  if (typeof value !== "number") return asText(value);
  const shorter = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return asText(shorter.find((candidate) => Math.fround(candidate) === value) ?? value);
}

function columnOf(element: SchemaElement): Column {
  const { name, scale = 0 } = element;
  if (element.repetition_type === "REPEATED") return { name, convert: asText };
  if (element.converted_type !== "DECIMAL") return { name, convert: element.type === "FLOAT" ? floatText : asText };
  // hyparquet would round a decimal to a double. Without the annotation it hands over the exact integer.
  delete element.converted_type;
  return { name, convert: (value) => decimalText(value, scale) };
}

/** Checks the sizes that the file states, and gives that of its largest row group in memory. */
function checkSizes({ row_groups: groups }: FileMetaData, maxBytes: number | undefined): number {
  let total = 0;
  let largest = 0;
  for (const group of groups) {
    const chunks = group.columns.map(({ meta_data: chunk }) => chunk);
    const bytes = chunks.reduce((sum, chunk) => sum + Number(chunk?.total_uncompressed_size ?? 0), 0);
    const values = chunks.reduce((sum, chunk) => sum + Number(chunk?.num_values ?? 0), 0);
    largest = Math.max(largest, bytes + Math.max(values, Number(group.num_rows) * chunks.length) * 8);
    checkHeld("a row group", largest);
    checkSize((total += Math.max(bytes, values)), maxBytes);
  }
  return largest;
}

/** Decodes one row group at a time into columns, and turns those into rows a batch at a time. */
async function* readRows(file: AsyncBuffer, metadata: FileMetaData, columns: Column[]): AsyncGenerator<Rows> {
  let rowEnd = 0;
  for (const group of metadata.row_groups) {
    const rowStart = rowEnd;
    const count = Number(group.num_rows);
    rowEnd += count;
    const values = new Map(columns.map(({ name }) => [name, Array.from<unknown>({ length: count })]));
    await parquetRead({
      file,
      metadata,
      compressors,
      parsers,
      rowStart,
      rowEnd,
      utf8: false,
      onChunk: ({ columnName, columnData, rowStart: first }) => {
        const column = values.get(columnName) ?? [];
        for (let at = 0; at < columnData.length; at++) column[first - rowStart + at] = columnData[at];
      },
    });
    for (let first = 0; first < count; first += BATCH_ROWS) {
      const positions = Array.from({ length: Math.min(BATCH_ROWS, count - first) }, (_, at) => first + at);
      yield {
        rows: positions.map((at) => columns.map(({ name, convert }) => convert(values.get(name)?.[at]))),
        lines: positions.map((at) => rowStart + at + 1),
      };
    }
  }
}

const isNested = (element: SchemaElement): boolean =>
  Boolean(element.num_children) ||
  element.repetition_type === "REPEATED" ||
  element.converted_type === "JSON" ||
  /^(GEO|VARIANT)/.test(element.logical_type?.type ?? "");

/** Gives the file's outline, and then its rows. */
export async function* decodeParquet(path: string, maxBytes: number | undefined): AsyncGenerator<Outline | Rows> {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file, { geoparquet: false });
  const largestGroupBytes = checkSizes(metadata, maxBytes);
  const elements = parquetSchema(metadata).children.map(({ element }) => element);
  const names = elements.map(({ name }) => name);
  if (new Set(names).size < names.length)
    throw new Problem(400, "two columns of the Parquet file have one name; rename one");
  yield { names, nested: elements.some(isNested), largestGroupBytes };
  yield* readRows(file, metadata, elements.map(columnOf));
}
