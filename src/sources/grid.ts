import { Problem } from "../problem.ts";
import { commonest, extentOf, fieldsOf, findHeader, looksLikeTotal, looksLikeValues } from "./header.ts";
import { unpackRow } from "./packed-rows.ts";
import { resume } from "./peek.ts";
import type { Reading, RowBatch, Table } from "./types.ts";
import { isBlank, quoted } from "./values.ts";

const SAMPLE_ROWS = 200;

interface Layout {
  headerLine: number;
  header: string[];
  /** The positions of the columns that have a name or values. */
  kept: number[];
  /** The lengths that the file's rows usually have. */
  widths: number[];
  /** A sheet leaves out trailing empty cells, so there a short row is no fault. */
  ragged: boolean;
  /** Typed by hand as `id, name, city`: the space belongs to the delimiter. */
  spaced: boolean;
}

function layOut(sample: RowBatch[], ragged: boolean, { columns, warn }: Reading): Layout {
  const rows = sample.flatMap((batch) => batch.rows);
  const lines = sample.flatMap((batch) => batch.lines);
  const used = rows.flatMap((row, at) => (row.every(isBlank) ? [] : [{ row, line: lines[at] ?? 0 }]));
  const cells = used.map(({ row }) => row);
  const headerAt = findHeader(cells.slice(0, SAMPLE_ROWS), columns);
  const { row: header, line: headerLine } = used[headerAt] ?? { row: [], line: Infinity };
  const broken = sample.flatMap((batch) => batch.rejected).find(({ line }) => line < headerLine);
  if (broken && (broken.cells?.length ?? 0) >= header.length) {
    throw new Problem(400, `line ${broken.line}, the header: ${broken.detail}`);
  }
  if (used.length === 0) warn("the file is empty");
  if (headerAt > 0) {
    warn(
      `the header is on line ${headerLine}; what stands above it (${quoted(cells[0]?.join(" ").trim() ?? "")}) was skipped`,
    );
  }
  if (looksLikeValues(header)) warn(`line ${headerLine} was read as the header, but it looks like values`);
  const body = cells.slice(headerAt + 1);
  const span = ragged ? body.reduce((most, row) => Math.max(most, row.length), header.length) : header.length;
  const kept = Array.from({ length: span }, (_, at) => at).filter(
    (at) => !isBlank(header[at] ?? "") || body.some((row) => !isBlank(row[at] ?? "")),
  );
  const usual = commonest(body.map((row) => row.length));
  const widths = [header.length, Math.max(usual, (kept.at(-1) ?? 0) + 1)];
  const spaced = !ragged && kept.length > 1 && kept.slice(1).every((at) => header[at]?.startsWith(" "));
  return { headerLine, header, kept, widths, ragged, spaced };
}

/** Makes a function that drops the title and empty rows of a batch, and brings each row to the header's columns. */
function rowFitter({ headerLine, header, kept, widths, ragged, spaced }: Layout, { warn }: Reading) {
  const width = kept.length;
  const span = (kept.at(-1) ?? -1) + 1;
  const keptSet = new Set(kept);
  const cellAt = (row: string[], at: number): string => (spaced ? row[at]?.trimStart() : row[at]) ?? "";
  const isHeaderAgain = (row: string[]): boolean => width > 1 && kept.every((at) => row[at] === header[at]);

  const faultOf = (row: string[]): string | undefined => {
    const count = `the row has ${row.length} ${row.length === 1 ? "cell" : "cells"}, but the header has ${span}`;
    if (!ragged && row.length < span) return count;
    if (!ragged && extentOf(row) > header.length) return `${count}; a cell that holds the delimiter needs quotes`;
    const stray = row.findIndex((cell, at) => !keptSet.has(at) && !isBlank(cell));
    return stray < 0
      ? undefined
      : `column ${stray + 1} holds ${quoted(row[stray] ?? "")}, but has no name in the header`;
  };

  return (batch: RowBatch): RowBatch => {
    const rejected = batch.rejected.filter(({ line }) => line > headerLine);
    const fitted: RowBatch = { ...batch, rows: [], lines: [], rejected };
    batch.rows.forEach((row, at) => {
      const line = batch.lines[at] ?? 0;
      if (line <= headerLine || row.every(isBlank)) return;
      if (row[0] === header[0] && isHeaderAgain(row)) return warn(`line ${line} repeats the header and was skipped`);
      const fits = row.length === width && span === width;
      const detail = fits ? undefined : faultOf(row);
      if (detail) return void fitted.rejected.push({ line, detail, cells: row });
      if (!ragged && row.length > header.length && !widths.includes(row.length)) {
        warn(`line ${line} has more cells than the header; they are empty and were dropped`);
      }
      fitted.rows.push(fits && !spaced ? row : kept.map((column) => cellAt(row, column)));
      fitted.lines.push(line);
    });
    fitted.rejected.sort((a, b) => a.line - b.line);
    return fitted;
  };
}

function lastRowOf({ packed, rows, lines }: RowBatch): { row: string[]; line: number } | undefined {
  if (rows.length > 0) return { row: rows.at(-1)!, line: lines.at(-1)! };
  return packed && { row: unpackRow(packed, packed.count - 1), line: packed.firstLine + packed.count - 1 };
}

/** Finds the table in the raw rows of a CSV file or a sheet. `onPlain` is told of a header whose rows need no fitting. */
export async function tableOfGrid(
  grid: AsyncGenerator<RowBatch>,
  ragged: boolean,
  reading: Reading,
  onPlain?: (header: string[]) => void,
): Promise<Table> {
  const sample: RowBatch[] = [];
  for (let rows = 0; rows < SAMPLE_ROWS;) {
    const next = await grid.next();
    if (next.done) break;
    const used = next.value.rows.filter((row) => !row.every(isBlank)).length + next.value.rejected.length;
    if (used > 0) sample.push(next.value);
    rows += used;
  }
  const layout = layOut(sample, ragged, reading);
  const fit = rowFitter(layout, reading);
  if (layout.kept.length > 0 && layout.kept.length === layout.header.length && !layout.spaced) onPlain?.(layout.header);
  const names = layout.kept.map((at) => layout.header[at] ?? "");
  const fields = fieldsOf(names, reading.columns);
  const doubled = names.findIndex((name, at) => !isBlank(name) && names.indexOf(name) < at);
  if (doubled >= 0) {
    reading.warn(
      `two columns are named ${quoted(names[doubled] ?? "")}; the second is ${quoted(fields[doubled] ?? "")}`,
    );
  }
  async function* batches(): AsyncGenerator<RowBatch> {
    let last: ReturnType<typeof lastRowOf>;
    for await (const batch of resume(sample.splice(0), grid)) {
      const fitted = fit(batch);
      last = lastRowOf(fitted) ?? last;
      yield fitted;
    }
    if (looksLikeTotal(last?.row ?? [])) reading.warn(`line ${last?.line} looks like a total, but was read as a row`);
  }
  return { nested: false, names, fields, batches: batches() };
}
