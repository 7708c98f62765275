// Finds each row again in an earlier result: by its system and key, or by its content where it has no key.
import { fieldUse, freeName } from "../columns/fields.ts";
import type { Identities } from "../columns/identities.ts";
import type { LoadedRows } from "../columns/load.ts";
import type { Engine } from "../engine/types.ts";
import { groupBy } from "../group-by.ts";
import { Problem } from "../problem.ts";
import { keyOfContent } from "../sources/keys.ts";
import { shortNameOf } from "../sources/names.ts";
import { keyText } from "../sources/values.ts";
import { columnNamed } from "./keyed-files.ts";

/** The columns that tell the rows of one input file apart. */
interface Telling {
  system: string[];
  table: string[];
  key: string[];
  content: string[];
}

/** Reads those columns, in this run's rows or in the result's. */
interface RowTexts {
  statesSystem(row: number): boolean;
  identity(row: number): string;
  content(row: number): string;
}

const rangeOf = (from: number, length: number): number[] => Array.from({ length }, (_, at) => from + at);

function tellingOf(rows: LoadedRows, file: number, engine: Engine, { origins, originOf }: Identities): Telling {
  const { columns, idColumn, firstRow, rowCount } = rows.files[file]!;
  const own = (names: (string | undefined)[]) => columns.filter((column) => names.includes(column));
  const named = (name: string) => rows.columns[columnNamed(rows, name)];
  const used = new Set(originOf.subarray(firstRow, firstRow + rowCount));
  const tables = [...new Set(Array.from(used, (at) => engine.parts.tables.named(origins[at]!.table)))];
  const primaryKeys = tables.flatMap(({ primaryKey }) => fieldUse(rows, primaryKey).columns);
  return {
    system: own(tables.map(({ table }) => rows.sourceColumn ?? named(table.systemColumn ?? "System"))),
    table: own(tables.length > 1 ? [named("Table")] : []),
    key: idColumn === undefined ? own(primaryKeys.map((at) => rows.columns[at])) : [idColumn],
    content: columns,
  };
}

function textsOf(rows: LoadedRows, file: number, telling: Telling): RowTexts {
  const [system, table, key, content] = [telling.system, telling.table, telling.key, telling.content].map((names) => {
    const columns = names.map((name) =>
      rows.columns.includes(name) ? rows.columns.indexOf(name) : columnNamed(rows, name),
    );
    return (row: number) => columns.map((at) => (at < 0 ? "" : keyText(rows.cell(row, at)))).join("\0");
  }) as [Read, Read, Read, Read];
  const hashOf = (row: number) => keyOfContent(content(row));
  return {
    statesSystem: (row) => filled(system(row)) !== undefined,
    identity: (row) => JSON.stringify([filled(system(row)) ?? file, table(row), filled(key(row)) ?? hashOf(row)]),
    content: hashOf,
  };
}

type Read = (row: number) => string;

const filled = (cells: string): string | undefined => (cells.replaceAll("\0", "") === "" ? undefined : cells);

interface Input {
  name: string;
  rows: number[];
  now: RowTexts;
  before: RowTexts;
}

/** The input that stands for each file of the result: the one of its name, or else the one with most of its rows. */
function inputsOfParts(inputs: Input[], parts: Map<string, number[]>): Map<string, Input> {
  const found = new Map<string, Input>();
  const free = new Set(inputs);
  const pair = (part: string, input: Input) => !found.has(part) && free.delete(input) && found.set(part, input);
  for (const nameOf of [String, shortNameOf]) {
    for (const part of parts.keys()) {
      const [input, other] = [...free].filter(({ name }) => nameOf(name) === nameOf(part));
      const isOnly = [...parts.keys()].filter((each) => nameOf(each) === nameOf(part)).length === 1;
      if ((input && !other && isOnly) || (inputs.length === 1 && parts.size === 1)) pair(part, input ?? inputs[0]!);
    }
  }
  const left = [...parts].filter(([part]) => !found.has(part));
  const overlaps = (left.length > 0 ? [...free] : []).flatMap((input) => {
    const contents = new Set(input.rows.map((row) => input.now.content(row)));
    const shared = (lines: number[]) => lines.filter((line) => contents.has(input.before.content(line))).length;
    return left.map(([part, lines]) => ({ part, input, shared: shared(lines) }));
  });
  for (const { part, input, shared } of overlaps.sort((a, b) => b.shared - a.shared)) if (shared > 0) pair(part, input);
  return found;
}

/** Each row's place in `result`, or -1. Only the result's `lines` count. */
export function findEarlierRows(
  rows: LoadedRows,
  engine: Engine,
  identities: Identities,
  result: LoadedRows,
  lines: number[],
): Int32Array {
  const isInResult = (name: string) => columnNamed(result, name) >= 0;
  const tellings = rows.files.map((_, file) => tellingOf(rows, file, engine, identities));
  const inputs = rows.files.map(({ name, firstRow, rowCount }, file): Input => {
    const telling = { ...tellings[file]!, content: tellings[file]!.content.filter(isInResult) };
    const [now, before] = [textsOf(rows, file, telling), textsOf(result, file, telling)];
    return { name, rows: rangeOf(firstRow, rowCount), now, before };
  });
  const fileColumn = columnNamed(result, freeName("source_file", rows.columns));
  const parts = groupBy(lines, (line) => (fileColumn < 0 ? "" : keyText(result.cell(line, fileColumn))));
  const inputOfPart = inputsOfParts(inputs, parts);

  const textsOfLine: RowTexts[] = [];
  for (const [part, own] of parts) {
    const input = inputOfPart.get(part);
    const { key = [], system = [] } = (input && tellings[inputs.indexOf(input)]) ?? {};
    const lacking = [...key, ...system].find((name) => !isInResult(name));
    if (lacking !== undefined)
      throw new Problem(422, `${result.files[0]!.name} lacks the column "${lacking}", by which rows are found again.`);
    // A row that states its system may have come from any file.
    for (const line of own)
      if (input ?? inputs[0]!.before.statesSystem(line)) textsOfLine[line] = (input ?? inputs[0]!).before;
  }

  const lineOf = new Int32Array(rows.rowCount).fill(-1);
  const pairBy = (textOf: (texts: RowTexts, row: number) => string, among: number[]) => {
    const waiting = groupBy(among.toReversed(), (line) => textOf(textsOfLine[line]!, line));
    for (const { rows: own, now } of waiting.size > 0 ? inputs : []) {
      for (const row of own) if (lineOf[row]! < 0) lineOf[row] = waiting.get(textOf(now, row))?.pop() ?? -1;
    }
  };
  // Rows that share a key are first told apart by their content.
  const known = lines.filter((line) => textsOfLine[line]);
  pairBy((texts, row) => keyOfContent(texts.identity(row) + texts.content(row)), known);
  const taken = new Set(lineOf);
  pairBy(
    (texts, row) => texts.identity(row),
    known.filter((line) => !taken.has(line)),
  );
  return lineOf;
}
