// A workbook of one sheet (ECMA-376). Texts stand in their cells, so that nothing is held until the end.
import { Readable } from "node:stream";
import { ZipFile } from "yazl";
import { Problem } from "../../problem.ts";
import { MAX_COLUMNS } from "../limits.ts";
import { quoted } from "../values.ts";
import type { Cell, OutColumn, OutTable } from "./types.ts";

const MAX_ROWS = 1_048_576;
const MAX_CELL_CHARACTERS = 32_767;
const COLUMN_WIDTH = 18;
/** Positions in `cellXfs`. Both have the number format Text, so that even an edited cell keeps its leading zeros. */
const [TEXT_STYLE, HEADER_STYLE] = [1, 2];

const OPENXML = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${OPENXML}/spreadsheetml/2006/main"`;
const RELATED = `${OPENXML}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

const typeOf = (part: string, type: string): string =>
  `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

const relationships = (...targets: [type: string, part: string][]): string =>
  `<Relationships xmlns="${OPENXML}/package/2006/relationships">${targets
    .map(([type, part], at) => `<Relationship Id="rId${at + 1}" Type="${RELATED}/${type}" Target="${part}.xml"/>`)
    .join("")}</Relationships>`;

const FIXED_PARTS = {
  "[Content_Types].xml": `<Types xmlns="${OPENXML}/package/2006/content-types">
    <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
    <Default Extension="xml" ContentType="application/xml"/>
    ${typeOf("workbook", "sheet.main")}${typeOf("worksheets/sheet1", "worksheet")}${typeOf("styles", "styles")}</Types>`,
  "_rels/.rels": relationships(["officeDocument", "xl/workbook"]),
  "xl/_rels/workbook.xml.rels": relationships(["worksheet", "worksheets/sheet1"], ["styles", "styles"]),
  "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATED}"><bookViews><workbookView/></bookViews>
    <sheets><sheet name="Results" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  "xl/styles.xml": `<styleSheet ${MAIN}>
    <fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
    <fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
    <borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
    <cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
    <cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
    <xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
    <xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>
    <cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
};

const SHEET_START = `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">
  <pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
  <sheetFormatPr defaultColWidth="${COLUMN_WIDTH}" defaultRowHeight="15"/><sheetData>`;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;" };
/** What XML cannot hold is written as _x0001_, and so the start of such a text has to be too. */
const NEEDS_ESCAPE = /[&<>]|[^\t\n -\ufffd]|_(?=x[\da-f]{4})/gi;

const escaped = (text: string): string =>
  text.replace(
    NEEDS_ESCAPE,
    (found) => ENTITIES[found] ?? `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );

const lettersOf = (column: number): string =>
  (column < 26 ? "" : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

const tooLarge = (cause: string): Problem => new Problem(422, `${cause}; write CSV or Parquet instead.`);

function checkRow(row: Cell[], line: number, columns: OutColumn[]): void {
  if (line > MAX_ROWS) throw tooLarge(`A sheet holds at most ${(MAX_ROWS - 1).toLocaleString("en")} rows`);
  if (row.length > MAX_COLUMNS) throw tooLarge(`A sheet holds at most ${MAX_COLUMNS.toLocaleString("en")} columns`);
  const long = columns[row.findIndex((cell) => cell !== null && cell.length > MAX_CELL_CHARACTERS)];
  if (!long) return;
  const most = MAX_CELL_CHARACTERS.toLocaleString("en");
  throw tooLarge(`In row ${line}, ${quoted(long.name)} has more than the ${most} characters that a sheet's cell holds`);
}

/** Throws what `asXlsx` would, for a caller that cannot take back what it has sent. */
export async function checkFitsSheet(table: OutTable): Promise<void> {
  let line = 1;
  for await (const rows of table.pages()) for (const row of rows) checkRow(row, ++line, table.columns);
}

async function* sheetOf(table: OutTable): AsyncGenerator<string> {
  const { columns } = table;
  const letters = columns.map((_, at) => lettersOf(at));
  let line = 0;
  const cellOf = (cell: Cell, at: number): string => {
    if (!cell) return "";
    const start = `<c r="${letters[at]}${line}"`;
    if (line > 1 && columns[at]!.type) return `${start}><v>${cell}</v></c>`;
    const style = line > 1 ? TEXT_STYLE : HEADER_STYLE;
    return `${start} s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(cell)}</t></is></c>`;
  };
  const rowOf = (row: Cell[]): string => {
    checkRow(row, ++line, columns);
    return `<row r="${line}">${row.map(cellOf).join("")}</row>`;
  };
  yield SHEET_START + rowOf(columns.map(({ name }) => name));
  for await (const rows of table.pages()) yield rows.map(rowOf).join("");
  yield "</sheetData></worksheet>";
}

export async function* asXlsx(table: OutTable): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  const text = sheetOf(table);
  const sheet = Readable.from(text, { objectMode: false }).on("error", fail);
  zip.on("error", fail);
  for (const [name, xml] of Object.entries(FIXED_PARTS)) zip.addBuffer(Buffer.from(DECLARATION + xml), name);
  zip.addReadStream(sheet, "xl/worksheets/sheet1.xml");
  zip.end();
  try {
    yield* output;
  } finally {
    // The rows' source is let go before the caller goes on, since it may hold a database's connection.
    await text.return(undefined);
    sheet.destroy();
  }
}
