import { Problem } from "../problem.ts";
import { MAX_COLUMNS, tooManyColumns } from "./limits.ts";
import { isAddress, nameOf } from "./names.ts";
import { open } from "./open.ts";
import { resume } from "./peek.ts";
import type { Content, Defer, Reading, ReadOptions, RecordBatch, RowBatch, Source, Table, Warn } from "./types.ts";
import { flatten } from "./write.ts";

const WARNINGS_OF_A_KIND = 10;

/** Passes on the first few warnings of each kind, since a fault may recur on a million rows. */
function warner(prefix: string, onWarning: ReadOptions["onWarning"]): Warn {
  const counts = new Map<string, number>();
  return (message) => {
    const kind = message.replace(/\d+|".*"/g, "");
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    if (count < WARNINGS_OF_A_KIND) onWarning?.(prefix + message);
    if (count === WARNINGS_OF_A_KIND) onWarning?.(`${prefix}${message} (more of this kind will not be shown)`);
  };
}

/** Opens a source and yields what `use` makes of it. Problems get the source's name, and whatever was opened is closed. */
async function* withContent<T>(
  source: Source,
  options: Omit<Reading, "warn">,
  use: (content: Content) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const name = options.name ?? (typeof source === "string" ? nameOf(source) : undefined);
  const prefix = name ? `${name}: ` : "";
  const closers: (() => unknown)[] = [];
  try {
    const reading = { ...options, name, warn: warner(prefix, options.onWarning) };
    const defer: Defer = (close) => closers.unshift(close);
    if (!isAddress(source)) yield* use(await open(source, reading, defer));
    else yield* use(await (await import("./databases/database.ts")).readDatabase(source, reading, defer));
  } catch (error) {
    throw error instanceof Problem ? new Problem(error.status, prefix + error.message, error.extras) : error;
  } finally {
    for (const close of closers) await close();
  }
}

async function* recordsOf({ fields, batches }: Table, { showsRejected }: ReadOptions): AsyncGenerator<RecordBatch> {
  // Copies of one object share its shape, and already own a field named `__proto__`.
  const blank: Record<string, unknown> = Object.fromEntries(fields.map((field) => [field, ""]));
  const rowOf = (cells: string[] = []) =>
    showsRejected && { row: Object.fromEntries(cells.map((cell, at) => [fields[at] ?? `cell ${at + 1}`, cell])) };
  for await (const { rows, lines, rejected } of batches) {
    const records = rows.map((row, at) => {
      const record = { ...blank };
      fields.forEach((field, column) => (record[field] = row[column]));
      return { line: lines[at] ?? 0, record };
    });
    yield { records, rejected: rejected.map(({ line, detail, cells }) => ({ line, detail, ...rowOf(cells) })) };
  }
}

export function tableOf(source: AsyncIterable<RecordBatch>): Table {
  const fields: string[] = [];
  const positions = new Map<string, number>();
  const rowOf = (record: Record<string, unknown>, line: number): string[] => {
    const row = fields.map(() => "");
    for (const [field, cell] of Object.entries(flatten(record))) {
      if (!positions.has(field)) positions.set(field, fields.push(field) - 1);
      row[positions.get(field) ?? 0] = cell;
    }
    if (fields.length > MAX_COLUMNS) throw tooManyColumns(line);
    return row;
  };
  async function* batches(): AsyncGenerator<RowBatch> {
    for await (const { records, rejected } of source) {
      const rows = records.map(({ record, line }) => rowOf(record, line));
      for (const row of rows) while (row.length < fields.length) row.push("");
      yield { rows, lines: records.map(({ line }) => line), rejected, records: records.map(({ record }) => record) };
    }
  }
  return { nested: true, names: fields, fields, batches: batches() };
}

/** Reads any supported file as records. A bad row is a rejection; a fault of the whole file throws a Problem. */
export function readRecords(source: Source, options: ReadOptions = {}): AsyncGenerator<RecordBatch> {
  return withContent(source, options, async function* (content) {
    for await (const batch of "batches" in content ? recordsOf(content, options) : content) {
      if (batch.records.length + batch.rejected.length > 0) yield batch;
    }
  });
}

/** How many records `readRecords` would give. It throws what that would. */
export async function countRecords(source: Source, options: ReadOptions = {}): Promise<number> {
  const counts = withContent(source, { ...options, packs: true }, async function* (content) {
    if (!("batches" in content)) for await (const { records } of content) yield records.length;
    else for await (const { packed, rows } of content.batches) yield (packed?.count ?? 0) + rows.length;
  });
  let total = 0;
  for await (const count of counts) total += count;
  return total;
}

/** Reads any supported file as rows of text. The header is known on return (if `nested`, that of the first batch). */
export async function readTable(source: Source, options: Omit<Reading, "warn"> = {}): Promise<Table> {
  let table!: Table;
  const batches = withContent(source, options, async function* (content) {
    table = "batches" in content ? content : tableOf(content);
    for await (const batch of table.batches)
      if (batch.packed || batch.rows.length + batch.rejected.length > 0) yield batch;
  });
  const first = await batches.next();
  return { ...table, batches: resume(first.done ? [] : [first.value], batches) };
}
