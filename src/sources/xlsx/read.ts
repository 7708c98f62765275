import { Problem } from "../../problem.ts";
import { tableOfGrid } from "../grid.ts";
import { knownNameCounts } from "../header.ts";
import type { Defer, Reading, Table } from "../types.ts";
import { isBlank, quoted } from "../values.ts";
import type { Zip } from "../zip.ts";
import { readSheet } from "./sheet.ts";
import { readWorkbook, type Sheet, type Workbook } from "./workbook.ts";

const SHEETS_LOOKED_AT = 50;

const namesOf = (sheets: Sheet[]): string => sheets.map(({ name }) => quoted(name)).join(", ");

/** A sheet by its name or its position from 1. */
function namedSheet(sheets: Sheet[], wanted: string): Sheet {
  const sheet =
    sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (!sheet) throw new Problem(400, `there is no sheet ${quoted(wanted)}; the workbook has ${namesOf(sheets)}`);
  return sheet;
}

/** 0 for an empty sheet, 1 for notes, 2 for a table, 3 for a table with known columns. */
async function rankOf(zip: Zip, workbook: Workbook, sheet: Sheet, columns: string[] | undefined): Promise<number> {
  for await (const { rows } of readSheet(zip, workbook, sheet, () => {})) {
    if (knownNameCounts(rows, columns).some((count) => count >= 2)) return 3;
    return rows.filter((row) => row.filter((cell) => !isBlank(cell)).length >= 2).length >= 2 ? 2 : 1;
  }
  return 0;
}

/** The first visible sheet that holds a table, passing over covers and notes. */
async function likeliestSheet(zip: Zip, workbook: Workbook, { columns, warn }: Reading): Promise<Sheet> {
  const visible = workbook.sheets.filter(({ hidden }) => !hidden).slice(0, SHEETS_LOOKED_AT);
  const ranks: number[] = [];
  for (const sheet of visible) ranks.push(visible.length > 1 ? await rankOf(zip, workbook, sheet, columns) : 1);
  const best = visible[ranks.indexOf(Math.max(...ranks))];
  if (!best) throw new Problem(400, "the workbook has no visible sheet");
  const others = visible.filter((sheet, at) => sheet !== best && ranks[at] !== 0);
  if (others.length > 0)
    warn(`the sheet ${quoted(best.name)} was read, and not ${namesOf(others)}; set the sheet to choose another`);
  return best;
}

export async function readXlsx(zip: Zip, reading: Reading, defer: Defer): Promise<Table> {
  const workbook = await readWorkbook(zip);
  const sheet = reading.sheet
    ? namedSheet(workbook.sheets, reading.sheet)
    : await likeliestSheet(zip, workbook, reading);
  reading.onChosen?.({ sheet: sheet.name, sheets: workbook.sheets.map(({ name }) => name) });
  const rows = readSheet(zip, workbook, sheet, reading.warn);
  defer(() => rows.return(undefined));
  return tableOfGrid(rows, true, reading);
}
