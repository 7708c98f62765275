import { randomUUID } from "node:crypto";
import { open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { isLosslessNumber } from "lossless-json";
import { codeOf, fileProblem } from "./file-problem.ts";
import { stringifyJson } from "./json.ts";
import { isRecord, setField } from "./values.ts";

type Chunks = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

const NEEDS_CARE = /^[\s=+\-@＝＋－＠]|[",\r\n]/;
const NEEDS_QUOTES = /[",\r\n]/;
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** Signed numbers, phone numbers and a dash for "none": without names, a spreadsheet has nothing to call. */
const HARMLESS = /^ *[+-][\d ().,/\u00a0-]*(?:(?<=\d)[eE][+-]?\d+|%|(?<=[\d ,])(?:x|ext\.?) ?\d+)?$/i;

function csvCell(cell: string, raw: boolean): string {
  const text = !raw && FORMULA.test(cell) && !HARMLESS.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV with its line end. Unless `raw`, a cell that a spreadsheet would run gets a leading `'`. */
export function csvLine(cells: (string | null)[], options?: { raw?: boolean | undefined }): string {
  let line = "";
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at] ?? "";
    if (at > 0) line += ",";
    line += NEEDS_CARE.test(cell) ? csvCell(cell, options?.raw === true) : cell;
  }
  return line === "" ? '""\n' : `${line}\n`;
}

function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return value.toISOString();
  return typeof value === "bigint" || isLosslessNumber(value) ? value.toString() : stringifyJson(value);
}

/** A record as cells: nested names are dotted, `{"$": text}` is its text, and lists are JSON. */
export const flatten = (record: Record<string, unknown>): Record<string, string> => flattenWith(record, textOf);

/** The same, but null stays null. */
export const flattenKeepingNull = (record: Record<string, unknown>): Record<string, string | null> =>
  flattenWith(record, (value) => (value === null || value === undefined ? null : textOf(value)));

function flattenWith<Cell>(record: Record<string, unknown>, cellOf: (value: unknown) => Cell): Record<string, Cell> {
  const cells: Record<string, Cell> = {};
  const add = (name: string, value: unknown): void => {
    if (isRecord(value) && !(value instanceof Date)) {
      for (const key of Object.keys(value)) add(key === "$" ? name : `${name}.${key}`, value[key]);
      return;
    }
    let unique = name;
    for (let copy = 2; Object.hasOwn(cells, unique); copy++) unique = `${name}_${copy}`;
    setField(cells, unique, cellOf(value));
  };
  for (const key of Object.keys(record)) add(key, record[key]);
  return cells;
}

/** Joins small chunks, since each write is a system call. */
async function* gathered(chunks: Chunks): AsyncGenerator<string | Uint8Array> {
  let text = "";
  for await (const chunk of chunks) {
    if (typeof chunk !== "string") {
      yield* text ? [text, chunk] : [chunk];
      text = "";
      continue;
    }
    text += chunk;
    if (text.length < 65_536) continue;
    yield text;
    text = "";
  }
  if (text) yield text;
}

async function replaceFile(path: string, chunks: Chunks, mode: number | undefined): Promise<void> {
  const temporary = join(dirname(path), `.onefold-${randomUUID()}.tmp`);
  const file = await open(temporary, "wx", mode);
  try {
    if (mode !== undefined) await file.chmod(mode);
    await writeFile(file, gathered(chunks));
    await file.sync();
    await file.close();
    await rename(temporary, path);
  } catch (error) {
    await file.close();
    await rm(temporary, { force: true });
    throw error;
  }
}

function standardStream(path: string): NodeJS.WriteStream | undefined {
  if (/^(-|\/dev\/stdout|\/dev\/fd\/1)$/.test(path)) return process.stdout;
  return /^\/dev\/(stderr|fd\/2)$/.test(path) ? process.stderr : undefined;
}

/** Writes a file whole or not at all, a new one with `mode`. `-` is standard output; devices and pipes are written directly. */
export async function writeAtomically(path: string, chunks: Chunks, mode?: number): Promise<void> {
  try {
    const stream = standardStream(path);
    if (stream) return await pipeline(gathered(chunks), stream, { end: false });
    const existing = await stat(path).catch(() => undefined);
    if (!existing) await replaceFile(path, chunks, mode);
    else if (existing.isFile()) await replaceFile(await realpath(path), chunks, existing.mode & 0o777);
    else await writeFile(path, gathered(chunks));
  } catch (error) {
    // A reader such as `head` has seen enough.
    if (codeOf(error) !== "EPIPE") throw fileProblem(error, `cannot write ${path}: `);
  }
}
