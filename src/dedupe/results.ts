// A run's results as tables: the rows with their entities, the golden records, and the linked pairs.
import { freeName } from "../columns/fields.ts";
import type { BadRow, LoadedRows } from "../columns/load.ts";
import { fieldOf, looseName } from "../engine/paths.ts";
import type { Engine, SourceRecord } from "../engine/types.ts";
import { goldenRecord } from "../entities/golden/golden.ts";
import { countingSort } from "../entities/link-graph.ts";
import { inPages } from "../sources/out/table.ts";
import type { Cell, CsvOptions, OutColumn, OutTable } from "../sources/out/types.ts";
import { flatten } from "../sources/write.ts";
import { rowsCsv, type IdColumn } from "./csv.ts";
import type { Matching } from "./matching.ts";
import type { LastingIds } from "./previous.ts";

export interface Results {
  rows: LoadedRows;
  engine: Engine;
  matching: Matching;
  /** Where the run keeps the ids of an earlier result. */
  lasting?: LastingIds | undefined;
  /** By row, where households were asked for. */
  householdOf?: Int32Array;
}

/** By row. */
export const entityIdsOf = ({ matching, lasting }: Results): Int32Array => lasting?.idOf ?? matching.entityOf;

export const entityColumn = (rows: LoadedRows): string => freeName("entity_id", rows.columns);

const textColumns = (names: string[]): OutColumn[] => names.map((name) => ({ name }));

/** In the order read: the number of each row, and the cells of each that could not be read. */
function* inOrder(rows: LoadedRows, badLine: (bad: BadRow) => Cell[]): Generator<number | Cell[]> {
  for (const each of rows.inOrder()) yield typeof each === "number" ? each : badLine(each);
}

/** Every row in the order read. Rows of several files also say which; an unreadable row has no entity. */
export function entityTable(results: Results, options: CsvOptions): OutTable {
  const { rows } = results;
  const idColumns: IdColumn[] = [{ name: entityColumn(rows), idOf: entityIdsOf(results) }];
  if (results.householdOf) idColumns.push({ name: freeName("household_id", rows.columns), idOf: results.householdOf });
  const several = rows.files.length > 1;
  const added = [...(several ? [freeName("source_file", rows.columns)] : []), ...idColumns.map(({ name }) => name)];
  const fileCell = (file: number) => (several ? [rows.files[file]!.name] : []);
  const addedTo = (row: number) => [...fileCell(rows.fileOf(row)), ...idColumns.map(({ idOf }) => String(idOf[row]))];
  const lines = () =>
    inOrder(rows, (bad) => [...rows.cellsOfBad(bad), ...fileCell(bad.file), ...idColumns.map(() => null)]);
  const named = (names: string[], cells: Cell[]) => Object.fromEntries(names.map((name, at) => [name, cells[at]]));
  function* cells(): Generator<Cell[]> {
    for (const line of lines()) {
      yield typeof line !== "number"
        ? line
        : [...rows.columns.map((_, at) => rows.cell(line, at) || null), ...addedTo(line)];
    }
  }
  return {
    columns: textColumns([...rows.names, ...added]),
    pages: () => inPages(cells()),
    csv: () => rowsCsv(rows, lines(), idColumns, options),
    *records() {
      for (const line of lines()) {
        if (typeof line === "number") yield { ...rows.record(line), ...named(added, addedTo(line)) };
        else yield named([...rows.columns, ...added], line);
      }
    },
  };
}

export interface GoldenEntity {
  entityId: number;
  /** The entity's rows, counted from 0. */
  rows: number[];
  golden: SourceRecord;
}

/** In the order of their lowest identities. Unless a table says when, a later row is a later change. */
export function* goldenEntities(results: Results): Generator<GoldenEntity> {
  const { rows, engine, matching } = results;
  const { sorted, starts } = countingSort(undefined, matching.entityOf, matching.entityCount + 1);
  for (let entity = 1; entity <= matching.entityCount; entity++) {
    const own = [...sorted.subarray(starts[entity], starts[entity + 1])];
    const members = own.map((row) => ({
      ...matching.identity(row),
      ref: row,
      record: rows.record(row),
      sequence: row,
    }));
    yield { entityId: entityIdsOf(results)[own[0]!]!, rows: own, golden: goldenRecord(engine, members).golden };
  }
}

export function goldenTable(results: Results): OutTable {
  const { rows, engine } = results;
  const first = (engine.schema.golden ?? []).map(({ field }) => field);
  const shown = [...rows.columns.keys()].filter((at) => !first.map(looseName).includes(looseName(rows.columns[at]!)));
  const fields = [...first, ...shown.map((at) => rows.columns[at]!)];
  const [id, count] = [freeName("entity_id", fields), freeName("record_count", fields)];
  function* cells(): Generator<Cell[]> {
    for (const { entityId, rows: own, golden } of goldenEntities(results)) {
      const texts = flatten(golden);
      const values = fields.map((field) => (fieldOf(texts, field) as string | undefined) ?? null);
      yield [String(entityId), String(own.length), ...values];
    }
  }
  return {
    columns: [
      { name: id },
      { name: count, type: "integer" },
      ...textColumns([...first, ...shown.map((at) => rows.names[at]!)]),
    ],
    pages: () => inPages(cells()),
    *records() {
      for (const { entityId, rows: own, golden } of goldenEntities(results))
        yield { [id]: String(entityId), [count]: own.length, ...golden };
    },
  };
}

export function pairsTable(results: Results): OutTable {
  const { rows, engine, matching } = results;
  const ofSide = (side: string) => ["key", "system", "line", "entity_id", "label"].map((name) => `${name}_${side}`);
  const about = (row: number): string[] => {
    const { table, system, key } = matching.identity(row);
    const label = engine.label(rows.record(row), table);
    return [key, system, String(rows.lineOf(row)), String(entityIdsOf(results)[row]), label];
  };
  function* cells(): Generator<Cell[]> {
    for (const { a, b, score, acceptance, action, held } of matching.links())
      yield [String(score), acceptance, action, held?.reason ?? null, ...about(a), ...about(b)];
  }
  return {
    columns: [
      { name: "score", type: "number" },
      ...textColumns(["acceptance", "action", "held", ...ofSide("a"), ...ofSide("b")]),
    ],
    pages: () => inPages(cells()),
  };
}
