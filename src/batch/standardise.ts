// Rows to profiles. Each distinct value is standardised once, and twins become one profile.
import { packValues } from "../engine/side.ts";
import type { EngineColumn } from "../engine/columns.ts";
import type { Engine } from "../engine/types.ts";
import { distinctRows, rangesOf, sharedInts, type Range } from "./arrays.ts";
import { fieldUse } from "./fields.ts";
import type { Identities } from "./identities.ts";
import type { RowOrigin, SharedProfiles } from "./profile-table.ts";
import { Rows, type SharedRows } from "./rows.ts";
import { TextsBuilder } from "./texts.ts";
import type { Threads } from "./threads.ts";

const VALUES_A_TASK = 4000;

interface Context {
  rows: SharedRows;
  origins: RowOrigin[];
  originOf: Int32Array;
  /** For each of the engine's columns, one row for each distinct value. */
  firsts: Int32Array[];
}

/** A row's packed values in one column, for the rows of one table. */
function cellReader(rows: Rows, column: EngineColumn, table: string): (row: number) => string {
  const reader = column.readers.get(table);
  if (!reader) return () => "";
  const fromRecord = (row: number) => packValues(reader.values(rows.record(row)));
  const uses = reader.slots.flat().map((each) => fieldUse(rows, each));
  if (uses.length > reader.slots.length || !uses.every(({ direct }) => direct)) return fromRecord;
  const fields = uses.flatMap(({ columns }) => columns);
  return (row) => {
    if (!rows.isFlat(row)) return fromRecord(row);
    return reader.standardiseParts(fields.map((field) => reader.part(rows.cell(row, field)))) ?? "";
  };
}

export function standardiseStage(engine: Engine, { rows: shared, origins, originOf, firsts }: Context) {
  const rows = new Rows(shared);
  const readers = engine.parts.columns.map((column) => {
    const byTable = new Map(
      engine.schema.Tables.map(({ tableName }) => [tableName, cellReader(rows, column, tableName)]),
    );
    return origins.map(({ table }) => byTable.get(table)!);
  });
  return ({ column, from, to }: Range & { column: number }): string[] => {
    const cells: string[] = [];
    for (const row of firsts[column]!.subarray(from, to)) cells.push(readers[column]![originOf[row]!]!(row));
    return cells;
  };
}

/** What `distinctRows` gives for one column, whose values are numbered already. */
function distinctIds(ids: Int32Array, count: number): ReturnType<typeof distinctRows> {
  // A number that no row has, as the empty text's may be, is given row 0 and never looked up.
  const firsts = sharedInts(ids.length > 0 ? count : 0);
  for (let row = ids.length - 1; row >= 0; row--) firsts[ids[row]!] = row;
  return { numberOf: ids.slice(), firsts };
}

function distinctInputs(rows: Rows, engine: Engine, { origins, originOf }: Identities) {
  const tables = origins.map(({ table }) => engine.schema.Tables.findIndex(({ tableName }) => tableName === table));
  const tableOf = engine.schema.Tables.length > 1 ? [originOf.map((origin) => tables[origin]!)] : [];
  return engine.parts.columns.map(({ readers }) => {
    const read = [...readers.values()].flatMap(({ slots }) => slots.flat());
    const fields = new Set(read.flatMap((column) => fieldUse(rows, column).columns));
    const [only] = fields;
    if (fields.size === 1 && tableOf.length === 0)
      return distinctIds(rows.valueIds(only!), rows.distinctCount(only!) + 1);
    return distinctRows([...tableOf, ...[...fields].map((field) => rows.valueIds(field))], rows.rowCount);
  });
}

/** The profiles, and each row's profile number. */
export async function profilesOfRows(
  threads: Threads,
  rows: Rows,
  identities: Identities,
): Promise<{ profiles: SharedProfiles; profileOf: Int32Array }> {
  const { origins, originOf } = identities;
  const inputs = distinctInputs(rows, threads.engine, identities);
  const builders = inputs.map(() => new TextsBuilder());
  const cellIds = inputs.map(({ firsts }) => new Int32Array(firsts.length));
  const tasks = inputs.flatMap(({ firsts }, column) =>
    rangesOf(firsts.length, VALUES_A_TASK).map((range) => ({ ...range, column })),
  );
  const context = { rows: rows.shared, origins, originOf, firsts: inputs.map(({ firsts }) => firsts) };
  await threads.each("standardise", context, tasks, (cells, { column, from }) => {
    cellIds[column]!.set(builders[column]!.addAll(cells), from);
  });

  const columns = [originOf];
  for (const [column, { numberOf }] of inputs.entries()) {
    for (let row = 0; row < numberOf.length; row++) numberOf[row] = cellIds[column]![numberOf[row]!]!;
    columns.push(numberOf);
  }
  const { numberOf: profileOf, firsts } = distinctRows(columns, rows.rowCount);
  const cells = sharedInts(firsts.length * columns.length);
  for (let profile = 0, at = 0; profile < firsts.length; profile++) {
    for (const column of columns) cells[at++] = column[firsts[profile]!]!;
  }
  return { profiles: { origins, texts: builders.map((builder) => builder.finish()), cells }, profileOf };
}
