// The golden fields of a schema, once a new table gives to them too.
import { looseName } from "../../engine/paths.ts";
import { Problem } from "../../problem.ts";
import { quote, suggestion } from "../../schema/faults.ts";
import type { GoldenField, GoldenSource, Schema } from "../../schema/types.ts";
import { groupBy } from "../../group-by.ts";
import { goldenField, sourcesOf } from "../infer/golden.ts";
import type { Mapping } from "./mapping.ts";
import type { Target } from "./targets.ts";

export interface NewTable {
  name: string;
  columns: string[];
}

function storedSources({ maps, role }: Target): GoldenSource[] {
  return [...groupBy(maps, ({ tableName }) => tableName)].flatMap(([table, own]) => {
    const inOrder = own.toSorted((a, b) => a.columnOrder - b.columnOrder);
    const parts = [...groupBy(inOrder, ({ columnOrder }) => columnOrder).values()];
    return sourcesOf(
      table,
      role,
      parts.map((part) => part.map(({ tableColumn }) => tableColumn)),
    );
  });
}

const columnsText = ({ columns }: GoldenSource): string => JSON.stringify(columns.toSorted());
const isSame = (a: GoldenSource, b: GoldenSource): boolean => a.table === b.table && columnsText(a) === columnsText(b);

function proposed(schema: Schema, table: NewTable, mapping: Mapping): GoldenField[] {
  const golden = structuredClone(schema.golden ?? []);
  const columns = schema.Tables.flatMap((each) => each.columns.map((column) => ({ ...column, table: each.tableName })));
  const gives = ({ from }: GoldenField) => from.some((source) => source.table === table.name);
  const isWholeName = ([{ role }]: [Target, unknown]) => Number(role === "personName");
  for (const [target, field] of [...mapping].sort((a, b) => isWholeName(b) - isWholeName(a))) {
    const stored = storedSources(target);
    const parts = field.parts.map((part) => part.map(({ name }) => name));
    const own = sourcesOf(table.name, target.role, parts);
    const known = golden.filter(({ from }) => from.some((source) => stored.some((other) => isSame(source, other))));
    for (const each of known) if (!gives(each)) each.from.push(...own);
    // Columns of one name are one golden column as it is.
    const from = [...stored, ...own];
    if (known.length > 0 || stored.length === 0 || new Set(from.map(columnsText)).size === 1) continue;
    const first = columns.find((each) => each.table === stored[0]!.table && each.colName === stored[0]!.columns[0]);
    const names = [...columns.map(({ colName }) => colName), ...table.columns, ...golden.map((each) => each.field)];
    golden.push(goldenField({ purposeName: target.name, role: target.role, from, action: first?.action }, names));
  }
  for (const field of golden.filter((each) => !gives(each))) {
    const names = field.from.flatMap((source) => (source.columns.length === 1 ? looseName(source.columns[0]!) : []));
    const column = table.columns.find((name) => names.includes(looseName(name)));
    if (column !== undefined) field.from.push({ table: table.name, columns: [column] });
  }
  return golden;
}

/** What a column can be corrected to: a golden field, or a column that none draws on. */
export function goldenChoices({ Tables }: Schema, golden: GoldenField[]): string[] {
  const drawnOn = golden.flatMap(({ from }) => from.flatMap(({ columns }) => columns));
  const columns = Tables.flatMap((table) => table.columns.flatMap((each) => (each.primaryKey ? [] : each.colName)));
  return [...new Set([...golden.map(({ field }) => field), ...columns.filter((name) => !drawnOn.includes(name))])];
}

/** `corrections` give a column's golden field, or null for none. Several columns of one field are joined. */
export function goldenWith(
  schema: Schema,
  table: NewTable,
  mapping: Mapping,
  corrections: ReadonlyMap<string, string | null>,
): GoldenField[] {
  const golden = proposed(schema, table, mapping);
  const choices = goldenChoices(schema, golden);
  for (const field of golden) {
    const isKept = (column: string) => !corrections.has(column) || corrections.get(column) === field.field;
    field.from = field.from
      .map((source) => (source.table === table.name ? { ...source, columns: source.columns.filter(isKept) } : source))
      .filter(({ columns }) => columns.length > 0);
  }
  for (const name of new Set(corrections.values())) {
    if (name === null) continue;
    if (!choices.includes(name)) {
      throw new Problem(422, `There is no golden field ${quote(name)}${suggestion(name, choices)}.`);
    }
    const from = schema.Tables.filter(({ columns }) => columns.some(({ colName }) => colName === name)).map(
      ({ tableName }) => ({ table: tableName, columns: [name] }),
    );
    if (!golden.some(({ field }) => field === name)) golden.push({ field: name, action: "latest", from });
    const field = golden.find((each) => each.field === name)!;
    const columns = table.columns.filter((column) => corrections.get(column) === name);
    const isGiven = field.from.some(
      (source) => source.table === table.name && columns.every((column) => source.columns.includes(column)),
    );
    if (!isGiven)
      field.from = [...field.from.filter((each) => each.table !== table.name), { table: table.name, columns }];
  }
  return golden;
}
