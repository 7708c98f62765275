import { isBlank } from "./values.ts";

/** How many rows a title may take up. */
const TITLE_ROWS = 30;

const looseName = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_\p{Cf}-]+/gu, "");

const filled = (row: string[]): string[] => row.filter((cell) => !isBlank(cell));

/** The row's length without its trailing empty cells. */
export const extentOf = (row: string[]): number => row.findLastIndex((cell) => !isBlank(cell)) + 1;

export function commonest(numbers: number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** For each of the first rows, how many of the known columns it names. */
export function knownNameCounts(rows: string[][], columns: string[] = []): number[] {
  const known = new Set(columns.map(looseName));
  return rows.slice(0, TITLE_ROWS).map((row) => new Set(row.map(looseName).filter((name) => known.has(name))).size);
}

const isValue = (cell: string): boolean => !/\p{L}/u.test(cell) || /\S@\S/.test(cell);
const hasDigit = (cell: string): boolean => /\d/.test(cell);

/** Whether `rows[at]` is a title. That takes a later row that is wider and looks like a header. */
function isTitle(rows: string[][], at: number, extent: number): boolean {
  const row = rows[at] ?? [];
  const cells = filled(row);
  const centred = cells.length === 1 && extent > 2;
  if (extentOf(row) >= extent && !centred) return false;
  const headerAt = rows.findIndex((other, index) => index > at && extentOf(other) >= extent);
  const header = filled(rows[headerAt] ?? []);
  const values = header.filter(isValue).length;
  if (header.length <= cells.length || isValue(header[0] ?? "") || values === header.length) return false;
  // One word above "Smith, John" is the header of one column.
  if (cells.length === 1 && /^\S+$/.test(row[0] ?? "") && header.length === 2 && header[1]?.startsWith(" "))
    return false;
  if (cells.length === 1 || row[0]?.startsWith("#")) return true;
  if (values > 0) return false;
  const valuesBelow = rows[headerAt + 1]?.some(hasDigit) === true && !header.some(hasDigit);
  return cells.length * 2 <= extent || cells.some(hasDigit) || valuesBelow;
}

/** The position of the header among the first rows of a table, none of which is empty. */
export function findHeader(rows: string[][], columns: string[] | undefined): number {
  const counts = knownNameCounts(rows, columns);
  const most = Math.max(0, ...counts);
  if (most >= 2 || (most === 1 && counts[0] === 1 && columns?.length === 1)) return counts.indexOf(most);
  const extents = rows.map(extentOf).sort((a, b) => a - b);
  const extent = extents[Math.floor(extents.length * 0.75)] ?? 0;
  let at = 0;
  while (at < TITLE_ROWS && isTitle(rows, at, extent)) at++;
  return at < TITLE_ROWS ? at : 0;
}

/** Whether a header reads like a row of values, as where the file has none. */
export const looksLikeValues = (names: string[]): boolean =>
  names.some((name) => /\S@\S+\.\w|^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}$/.test(name)) || /^\d+$/.test(names[0] ?? "");

export function looksLikeTotal(row: string[]): boolean {
  const [label = "", ...figures] = filled(row);
  return /^\s*((grand |sub)?tota(l|ls|le|al)|sum|summe|gesamt)\s*:?\s*$/i.test(label) && figures.every(isValue);
}

/** Unique field names for a header. A known column lends its spelling, unless another name has it exactly. */
export function fieldsOf(names: string[], columns: string[] = []): string[] {
  const trimmed = names.map((name) => name.replace(/\p{Cf}/gu, "").trim());
  const written = new Set(trimmed);
  const spellings = new Map(columns.filter((name) => !written.has(name)).map((name) => [looseName(name), name]));
  const wanted = trimmed.map((name, at) => {
    if (name === "") return `column_${at + 1}`;
    return columns.includes(name) ? name : (spellings.get(looseName(name)) ?? name);
  });
  const taken = new Set(wanted);
  const copies = new Map<string, number>();
  return wanted.map((name) => {
    let copy = copies.get(name) ?? 0;
    do copy++;
    while (copy > 1 && taken.has(`${name}_${copy}`));
    copies.set(name, copy);
    return copy === 1 ? name : `${name}_${copy}`;
  });
}
