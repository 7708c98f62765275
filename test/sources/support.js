import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { readRecords } from "../../src/sources/read.ts";

export const FIELDS = ["id", "name", "city", "born"];
export const ROWS = [
  ["007", "José Müller", "Köln", "1984-03-04"],
  ["008", 'Ann "Nan" O\'Neil', "St. Louis, MO", "1990-12-25"],
  ["12345678901234567890", "Zoë Smith", "", "2001-01-02"],
];
export const PEOPLE = ROWS.map((row) => Object.fromEntries(FIELDS.map((field, at) => [field, row[at]])));

export const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

export function csvOf(rows, delimiter = ",", end = "\n") {
  const cell = (text) => (/["\r\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => row.map(cell).join(delimiter) + end).join("");
}
export const CLEAN = csvOf([FIELDS, ...ROWS]);

export async function* streamOf(content, size = 50_000) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** A source that never ends, to show that a reader streams or refuses early. */
export async function* endless(start, repeated) {
  yield Buffer.from(start);
  const chunk = Buffer.from(repeated.repeat(Math.ceil(70_000 / repeated.length)));
  for (;;) yield chunk;
}

export async function readSource(source, options = {}) {
  const result = { records: [], lines: [], rejected: [], warnings: [] };
  for await (const batch of readRecords(source, { ...options, onWarning: (text) => result.warnings.push(text) })) {
    result.records.push(...batch.records.map(({ record }) => record));
    result.lines.push(...batch.records.map(({ line }) => line));
    result.rejected.push(...batch.rejected);
  }
  return result;
}

export const read = (content, options) => readSource(streamOf(content), options);

export async function expectPeople(content, options) {
  const result = await read(content, options);
  expect(result.records).toEqual(PEOPLE);
  expect(result.rejected).toEqual([]);
  return result;
}

export const expectProblem = (promise, status, pattern) =>
  expect(promise).rejects.toMatchObject({ name: "Problem", status, message: expect.stringMatching(pattern) });

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "io-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const relations = (targets) =>
  `<Relationships>${targets.map(([type, target], id) => `<Relationship Id="r${id}" Type="x/${type}" Target="${target}"/>`).join("")}</Relationships>`;
const cellOf = (cell) => (cell.startsWith("<c") ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`);

/** A workbook of `sheets`, whose cells are text or XML. Style 1 is a date. */
export function workbook(sheets, { properties = "", strings = "" } = {}) {
  const names = Object.keys(sheets);
  const listed = names.map(
    (name, at) => `<sheet name="${name}" r:id="r${at}"${name === "Hidden" ? ' state="hidden"' : ""}/>`,
  );
  const parts = {
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations([
      ...names.map((_, at) => ["worksheet", `/xl/${at}.xml`]),
      ["styles", "styles.xml"],
      ["sharedStrings", "strings.xml"],
    ]),
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    "xl/strings.xml": `<sst>${strings}</sst>`,
  };
  names.forEach((name, at) => {
    const rows = sheets[name].map((row) => `<row>${row.map(cellOf).join("")}</row>`);
    parts[`xl/${at}.xml`] = `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, Buffer.from(text)])));
}
