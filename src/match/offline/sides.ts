// Reads a list and a register as one set of rows, the list's first, and finds the schema to match them under.
import { sharedInts } from "../../columns/arrays.ts";
import { freeName } from "../../columns/fields.ts";
import type { Identities } from "../../columns/identities.ts";
import { columnNamed, datasetOf, loadDataset, type LoadedRows, type LoadOptions } from "../../columns/load.ts";
import type { DataFile } from "../../columns/dataset.ts";
import { compileDefinition } from "../../dedupe/schema-file.ts";
import type { Engine } from "../../engine/types.ts";
import { startLearning, type Draft } from "../../learn/index.ts";
import { Problem } from "../../problem.ts";
import type { DynamicRule } from "../../schema/types.ts";
import { queriesOf } from "../../sources/names.ts";
import { describeMapping, mapColumns, recordReader, type MappingOptions } from "../mapping.ts";

export interface SideOptions extends Omit<LoadOptions, "id" | "source">, MappingOptions {
  /** The register's column that `match_key` shows. */
  againstId?: string | undefined;
  againstTable?: string | undefined;
  /** A schema definition. Without one, it is inferred and learned from the two files. */
  definition?: unknown;
  custom?: DynamicRule[] | undefined;
}

export interface Sides {
  /** What is matched. */
  rows: LoadedRows;
  placed: Pick<Identities, "origins" | "originOf">;
  draft: Draft;
  /** As they were read. The list is the first file of its rows, and the register the last of its own. */
  list: LoadedRows;
  register: LoadedRows;
  /** The register's column of keys. Without one, a row is known by its line. */
  keyColumn: string | undefined;
}

const SYSTEMS = ["list", "register"];

function required({ name, columns }: DataFile, wanted: string | undefined): string | undefined {
  if (wanted === undefined) return undefined;
  const found = columns[columnNamed(columns, wanted)];
  if (found !== undefined) return found;
  throw new Problem(
    422,
    `${name}: there is no id column ${JSON.stringify(wanted)}. The columns are ${columns.join(", ")}.`,
  );
}

/** Each row's side is its system, whatever the row itself says. */
function placedBySide(tables: string[], rowCount: number, listCount: number, tableOf: (row: number) => number) {
  const originOf = sharedInts(rowCount);
  for (let row = 0; row < rowCount; row++) originOf[row] = (row < listCount ? 0 : tables.length) + tableOf(row);
  return { origins: SYSTEMS.flatMap((system) => tables.map((table) => ({ table, system }))), originOf };
}

async function inferredSides(paths: string[], options: SideOptions): Promise<Sides> {
  const columns = [options.id ?? [], options.againstId ?? []].flat();
  const rows = await loadDataset(paths, { ...options, id: undefined, columns });
  const [list, register] = rows.files as [DataFile, DataFile];
  const id = required(list, options.id);
  const keyColumn = required(register, options.againstId) ?? register.columns[columnNamed(register.columns, "id")];
  // A register's key that some rows of the list already have, such as an LEI, is the best of evidence.
  const isEvidence = options.againstId !== undefined && keyColumn !== id && list.columns.includes(keyColumn!);
  const keys = [id ?? [], isEvidence ? [] : (keyColumn ?? [])].flat();
  const draft = startLearning(rows, {
    name: "records",
    idColumn: freeName("record_key", rows.columns),
    sourceColumn: freeName("side", rows.columns),
    classes: new Map(keys.map((column) => [column, null])),
    lookup: true,
  });
  const placed = placedBySide(["records"], rows.rowCount, list.rowCount, () => 0);
  return { rows, placed, draft, list: rows, register: rows, keyColumn };
}

async function sidesUnder(engine: Engine, paths: string[], options: SideOptions): Promise<Sides> {
  const { tables } = engine.parts;
  const columns = tables.all.flatMap((table) => [...table.columns.keys()]);
  const queries = queriesOf(paths, options.query);
  const read = (at: number) => loadDataset([paths[at]!], { ...options, id: undefined, columns, query: queries[at] });
  const [list, register] = [await read(0), await read(1)];
  const id = required(list.files[0]!, options.id);
  const givenKey = required(register.files[0]!, options.againstId);
  const sides = [
    { side: list, mapping: mapColumns(engine, list, { ...options, id }) },
    { side: register, mapping: mapColumns(engine, register, { table: options.againstTable }) },
  ];

  const tableOf = new Int32Array(list.rowCount + register.rowCount);
  function* records() {
    let at = 0;
    for (const { side, mapping } of sides) {
      const recordOf = recordReader(engine, side, mapping);
      for (let row = 0; row < side.rowCount; row++) {
        const record = recordOf(row);
        tableOf[at++] = tables.all.indexOf(tables.of(record, mapping));
        yield record;
      }
    }
  }
  const rows = await datasetOf(records());
  const names = tables.all.map(({ name }) => name);
  const notes = sides.map(({ side, mapping }) => `${side.files[0]!.name}: ${describeMapping(mapping)}`);
  const { colName } = tables.named(sides[1]!.mapping.table).primaryKey;
  return {
    rows,
    placed: placedBySide(names, rows.rowCount, list.rowCount, (row) => tableOf[row]!),
    draft: { engine, finish: () => ({ definition: options.definition as Record<string, unknown>, notes }) },
    list,
    register,
    keyColumn: givenKey ?? register.columns[columnNamed(register.columns, colName)],
  };
}

export const readSides = (list: string, register: string, options: SideOptions): Promise<Sides> =>
  options.definition === undefined
    ? inferredSides([list, register], options)
    : sidesUnder(compileDefinition(options.definition, options.custom), [list, register], options);
