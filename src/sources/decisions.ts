// A file of pairs that people have called the same or different. It names records by system and key, so it travels.
import { Problem } from "../problem.ts";
import { readTable } from "./read.ts";
import type { ReadOptions, Source } from "./types.ts";
import { keyText } from "./values.ts";

const SAME = /^(same|match|yes|y|true|1(\.0)?)$/i;
const DIFFERENT = /^(different|no[- ]?match|no|n|false|0(\.0)?)$/i;
const FAULTS_TOLD = 20;
const FAULTS_LISTED = 1000;

/** As an export writes them. Only the keys and the verdict are needed. */
export const DECISION_FILE_COLUMNS = [
  "system_a",
  "key_a",
  "system_b",
  "key_b",
  "verdict",
  "by",
  "at",
  "note",
  "table_a",
  "table_b",
] as const;
type Column = (typeof DECISION_FILE_COLUMNS)[number];

/** A record as a line names it. What the line leaves out is "". */
export interface Mention {
  table: string;
  system: string;
  key: string;
}

export interface DecisionLine<End = Mention> extends Record<"by" | "at" | "note", string> {
  line: number;
  a: End;
  b: End;
  verdict: "same" | "different";
}

export interface LineFault {
  line: number;
  detail: string;
}

/** Throws for all the faults of a file at once. */
export function refuseFaults(name: string, faults: LineFault[]): void {
  if (faults.length === 0) return;
  const errors = faults.toSorted((x, y) => x.line - y.line).slice(0, FAULTS_LISTED);
  const told = errors.slice(0, FAULTS_TOLD).map(({ line, detail }) => `${name}, line ${line}: ${detail}`);
  if (faults.length > FAULTS_TOLD) told.push(`There are ${faults.length - FAULTS_TOLD} more faults.`);
  throw new Problem(422, told.join("\n"), { errors });
}

/** By name, whatever its case, or else any three columns in the order key, key, verdict. */
function positionsIn(fields: string[], name: string): Map<string, number> {
  const named = new Map(fields.map((field, at) => [field.trim().toLowerCase(), at]));
  const needed = ["key_a", "key_b", "verdict"];
  if (needed.every((column) => named.has(column))) return named;
  if (fields.length === 3) return new Map(needed.map((column, at) => [column, at]));
  throw new Problem(422, `${name} needs the columns key_a, key_b and verdict. It has ${fields.join(", ")}.`);
}

/** A line without a verdict is passed over, so that a list of pairs can be filled in bit by bit. */
export async function readDecisionFile(source: Source, options: ReadOptions & { name: string }, most = Infinity) {
  const table = await readTable(source, { ...options, columns: [...DECISION_FILE_COLUMNS] });
  const rows: { line: number; cells: string[] }[] = [];
  const faults: LineFault[] = [];
  for await (const batch of table.batches) {
    batch.rows.forEach((cells, at) => rows.push({ line: batch.lines[at]!, cells }));
    for (const { line, detail } of batch.rejected) faults.push({ line, detail });
    if (rows.length + faults.length > most)
      throw new Problem(413, `${options.name} has more than the limit of ${most} lines. Send it in parts.`);
  }
  const positions = table.fields.length > 0 ? positionsIn(table.fields, options.name) : undefined;
  const lines = rows.flatMap(({ line, cells }): DecisionLine[] => {
    const cell = (column: Column) => keyText(cells[positions?.get(column) ?? -1] ?? "");
    const mention = (end: "a" | "b") => ({
      table: cell(`table_${end}`),
      system: cell(`system_${end}`),
      key: cell(`key_${end}`),
    });
    const said = cell("verdict");
    const verdict = SAME.test(said) ? "same" : DIFFERENT.test(said) ? "different" : undefined;
    if (verdict)
      return [{ line, a: mention("a"), b: mention("b"), verdict, by: cell("by"), at: cell("at"), note: cell("note") }];
    if (said !== "") faults.push({ line, detail: `the verdict "${said}" is neither same nor different.` });
    return [];
  });
  return { lines, faults };
}

export interface Known {
  /** The records that have any of the keys that the lines name, each with its number. */
  records: (Mention & { id: number })[];
  /** A table that is not among these tells nothing: an inferred schema has names of its own. */
  tables: string[];
  /** What to call a record. */
  noun: string;
}

/** Finds each line's records. Lines that name an `unknown` one are kept apart from other `faults`. */
export function placeDecisions(lines: DecisionLine[], { records, tables, noun }: Known) {
  const withKey = new Map<string, Known["records"]>();
  for (const record of records) withKey.set(keyText(record.key), [...(withKey.get(keyText(record.key)) ?? []), record]);
  const placed: DecisionLine<number>[] = [];
  const [unknown, faults]: [LineFault[], LineFault[]] = [[], []];

  function find(line: number, { table, system, key }: Mention): number | undefined {
    const inTable = (withKey.get(key) ?? []).filter((each) => !tables.includes(table) || each.table === table);
    const [found, other] = inTable.filter((each) => !system || keyText(each.system) === system);
    if (found && !other) return found.id;
    if (other) {
      const column = other.system === found!.system ? "table" : "system";
      faults.push({
        line,
        detail: `several ${noun}s have the key "${key}"; add the columns ${column}_a and ${column}_b.`,
      });
    } else {
      const elsewhere = inTable[0] ? ` One in "${inTable[0].system}" has.` : "";
      const where = system && ` in the system "${system}"`;
      unknown.push({ line, detail: `no ${noun} has the key "${key}"${where}.${elsewhere}` });
    }
    return undefined;
  }

  for (const each of lines) {
    const a = find(each.line, each.a);
    const b = a === undefined ? undefined : find(each.line, each.b);
    if (a === undefined || b === undefined) continue;
    if (a === b) faults.push({ line: each.line, detail: `both keys name the same ${noun}.` });
    else placed.push({ ...each, a, b });
  }
  return { placed, unknown, faults };
}

export const contradictsLines = (lines: number[]): string =>
  `it contradicts ${lines.length > 1 ? "lines" : "line"} ${lines.toSorted((x, y) => x - y).join(", ")}.`;
