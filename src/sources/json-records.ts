import { Problem } from "../problem.ts";
import { parseJsonAt, type Place } from "./json.ts";
import { MAX_ROW_CHARACTERS, rowTooLong } from "./limits.ts";
import type { Reading, RecordBatch } from "./types.ts";
import { countLineEnds, isBlank, isRecord, quoted } from "./values.ts";

const LIST_NAMES = /^(records|data|items|results|rows|values?|entities|documents)$/i;

/** Parses one record into the batch. `rejects` says which faults cost only this record. */
function addRecord(batch: RecordBatch, text: string, place: Place, rejects: (problem: Problem) => boolean): void {
  const { line } = place;
  if (text.length > MAX_ROW_CHARACTERS) throw rowTooLong(line);
  try {
    const record = parseJsonAt(text, place);
    if (isRecord(record)) batch.records.push({ line, record });
    else batch.rejected.push({ line, detail: `a record must be a JSON object, but this is ${quoted(text.trim())}` });
  } catch (error) {
    if (!(error instanceof Problem && rejects(error))) throw error;
    batch.rejected.push({ line, detail: error.message });
  }
}

export async function* readNdjson(text: AsyncIterable<string>): AsyncGenerator<RecordBatch> {
  let rest = "";
  let line = 1;
  const batchOf = (lines: string[]): RecordBatch => {
    const batch: RecordBatch = { records: [], rejected: [] };
    for (const json of lines) {
      // Files joined end to end keep their byte-order marks.
      if (!isBlank(json)) addRecord(batch, json.replace(/^\uFEFF/, ""), { line, column: 1 }, () => true);
      line++;
    }
    return batch;
  };
  for await (const chunk of text) {
    const lines = (rest + chunk).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop() ?? "";
    yield batchOf(lines);
    if (rest.length > MAX_ROW_CHARACTERS) throw rowTooLong(line);
  }
  yield batchOf([rest]);
}

function endOfString(text: string, open: number): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let slashes = 0;
    while (text[at - slashes - 1] === "\\") slashes++;
    if (slashes % 2 === 0) return at + 1;
  }
  return -1;
}

/** Where the JSON value at `start` ends, or -1 if the text ends first. Only brackets and quotes are looked at. */
function endOfValue(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      at = endOfString(text, at) - 1;
      if (at < 0) return -1;
      if (depth === 0) return at + 1;
    } else if (char === "{" || char === "[") depth++;
    else if (depth === 0 && at > start && (char === "," || char === "]" || char === "\n")) return at;
    else if ((char === "}" || char === "]") && --depth <= 0) return at + 1;
  }
  return -1;
}

/** In `{"count": 2, "records": [...]}`, the member that lists the records, and where its items start. */
function findWrappedList(head: string, { recordElement, columns = [] }: Reading) {
  const member = /\s*[{,]\s*"((?:[^"\\]|\\.){0,1000})"\s*:\s*/y;
  for (let first = true, match; (match = member.exec(head)); first = false) {
    const name = match[1] ?? "";
    const start = member.lastIndex;
    const end = endOfValue(head, start);
    const list = { name, start: start + 1 };
    if (recordElement) {
      if (name === recordElement && head[start] === "[") return list;
    } else if (/^_?id$/i.test(name) || columns.some((column) => column.split(".")[0] === name)) {
      return undefined;
    } else if (/^\[\s*[{\]]/.test(head.slice(start, start + 1000))) {
      if (end < 0 || LIST_NAMES.test(name) || (first && head.slice(end).trim() === "}")) return list;
    }
    if (end < 0) break;
    member.lastIndex = end;
  }
  if (recordElement) throw new Problem(400, `the JSON does not begin with a list named ${quoted(recordElement)}`);
  return undefined;
}

/** Cuts the records out of a JSON list, or out of objects that follow each other, as the text arrives. */
class JsonSplitter {
  private text = "";
  private place: Place = { line: 1, column: 1 };
  private state: "item" | "comma" | "after" = "item";

  constructor(
    /** How much text stands before the first item. */
    private skip: number,
    private readonly shape: "objects" | "list" | "wrapped list",
    private readonly reading: Reading,
  ) {}

  push(chunk: string): RecordBatch {
    const batch: RecordBatch = { records: [], rejected: [] };
    this.text += chunk;
    if (this.text.length < this.skip) return batch;
    this.take(this.skip);
    this.skip = 0;
    while (this.state !== "after" && this.step(batch));
    if (this.text.length > MAX_ROW_CHARACTERS) throw rowTooLong(this.place.line);
    return batch;
  }

  end(): void {
    if (this.state === "after") return this.checkTail();
    if (!isBlank(this.text)) parseJsonAt(this.text, this.place);
    if (this.shape !== "objects") throw this.invalid("the list is not closed; the file may be cut short");
    if (!isBlank(this.text)) throw this.invalid("a record must be a JSON object");
  }

  private checkTail(): void {
    if (this.shape === "list") {
      this.take(Math.max(0, this.text.search(/\S/)));
      if (!isBlank(this.text)) throw this.invalid("there is more text after the list");
      return;
    }
    const stand = '{"":0';
    const tail = parseJsonAt(stand + this.text, { ...this.place, column: this.place.column - stand.length });
    for (const [name, value] of Object.entries(tail as object)) {
      if (Array.isArray(value) && value.some(isRecord)) this.reading.warn(`the list ${quoted(name)} was not read`);
    }
  }

  private step(batch: RecordBatch): boolean {
    const start = this.text.search(/\S/);
    if (start < 0) return false;
    this.take(start);
    const char = this.text[0];
    if (char === "]" && this.shape !== "objects") this.state = "after";
    else if (char === "," && this.state === "comma") this.state = "item";
    else if (this.state === "comma" && this.shape !== "objects") throw this.invalid("a comma or ']' is expected");
    else {
      const end = endOfValue(this.text, 0);
      if (end < 0) return false;
      // After a syntax error nobody knows where the next record starts, so that ends the file.
      addRecord(batch, this.text.slice(0, end), this.place, (problem) => problem.status === 422);
      this.take(end);
      this.state = "comma";
      return true;
    }
    this.take(1);
    return true;
  }

  private take(length: number): void {
    const taken = this.text.slice(0, length);
    const lines = countLineEnds(taken);
    const column = lines
      ? length - Math.max(taken.lastIndexOf("\n"), taken.lastIndexOf("\r"))
      : this.place.column + length;
    this.place = { line: this.place.line + lines, column };
    this.text = this.text.slice(length);
  }

  private invalid(cause: string): Problem {
    return new Problem(400, `invalid JSON at line ${this.place.line}, column ${this.place.column}: ${cause}`);
  }
}

function splitterFor(head: string, reading: Reading): JsonSplitter {
  const opening = /^\s*\[/.exec(head)?.[0];
  if (opening) return new JsonSplitter(opening.length, "list", reading);
  const wrapped = findWrappedList(head, reading);
  if (!wrapped) return new JsonSplitter(0, "objects", reading);
  if (!reading.recordElement) reading.warn(`the records were read from the list ${quoted(wrapped.name)}`);
  return new JsonSplitter(wrapped.start, "wrapped list", reading);
}

/** Some lists put each record under a name, as GLEIF's `{"RelationshipRecord": {…}}`. The schema's columns tell. */
function unwrapperFor({ columns = [] }: Reading): (record: Record<string, unknown>) => Record<string, unknown> {
  const declared = new Set(columns.map((column) => column.split(".")[0]!.trim().toLowerCase()));
  const isDeclared = (name: string) => declared.has(name.trim().toLowerCase());
  return (record) => {
    const names = Object.keys(record);
    const inner = names.length === 1 && !isDeclared(names[0]!) ? record[names[0]!] : undefined;
    return isRecord(inner) && Object.keys(inner).some(isDeclared) ? inner : record;
  };
}

/** Reads a list of records, an object that holds such a list, or objects in a row. `head` is the start of `text`. */
export async function* readJson(
  text: AsyncIterable<string>,
  head: string,
  reading: Reading,
): AsyncGenerator<RecordBatch> {
  const splitter = splitterFor(head, reading);
  const unwrap = unwrapperFor(reading);
  for await (const chunk of text) {
    const batch = splitter.push(chunk);
    for (const row of batch.records) row.record = unwrap(row.record);
    yield batch;
  }
  splitter.end();
}
