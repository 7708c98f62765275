// The rows in which records are set side by side.
import type { Outline, RecordView } from "../api/types.ts";
import { spaced } from "../ui/format.ts";
import { fieldsOf, isWithin, type Texts, textsOf } from "./fields.ts";

export interface ComparedRow {
  name: string;
  /** The purposes that read it. */
  purposes: string[];
  read: (record: RecordView) => string | undefined;
}

type Column = Outline["tables"][number]["columns"][number];

const known = new WeakMap<RecordView, Texts>();
const textsIn = (view: RecordView): Texts => known.get(view) ?? known.set(view, textsOf(view.record)).get(view)!;

const purposesOf = (name: string, columns: Column[]): string[] =>
  columns.flatMap(({ colName, purposes }) => (isWithin(name, colName) ? purposes : []));

/** What each purpose reads of a record, in whichever columns its table has for that. */
function purposeRows(tables: Outline["tables"]): ComparedRow[] {
  const rows = new Map<string, ComparedRow>();
  for (const purpose of new Set(tables.flatMap(({ columns }) => columns.flatMap(({ purposes }) => purposes)))) {
    const readIn = new Map(
      tables.map(({ tableName, columns }) => [
        tableName,
        columns.flatMap(({ colName, purposes }) => (purposes.includes(purpose) ? colName : [])),
      ]),
    );
    const read = (record: RecordView) =>
      readIn
        .get(record.table)
        ?.flatMap((column) => [...textsIn(record)].flatMap(([name, text]) => (isWithin(name, column) ? text : [])))
        .join(" ") || undefined;
    // Two purposes that read the same columns are one row.
    const key = JSON.stringify([...readIn]);
    if (rows.has(key)) rows.get(key)!.purposes.push(purpose);
    else rows.set(key, { name: spaced(purpose), purposes: [purpose], read });
  }
  return [...rows.values()];
}

/** A row for each column that some record fills. Tables name their columns differently, so several go by purpose. */
export function comparedRows(outline: Outline, records: RecordView[]): ComparedRow[] {
  const tables = outline.tables.filter(({ tableName }) => records.some(({ table }) => table === tableName));
  const columns = tables.flatMap((table) => table.columns);
  const names = tables.map(({ tableName }) => tableName);
  const byColumn = fieldsOf(outline, names, records.map(textsIn)).map(({ name, display }) => ({
    name: display,
    purposes: purposesOf(name, columns),
    read: (record: RecordView) => textsIn(record).get(name),
  }));
  const matched = tables.length > 1 ? purposeRows(tables) : byColumn.filter(({ purposes }) => purposes.length > 0);
  return [
    ...matched.filter(({ read }) => records.some(read)),
    ...byColumn.filter(({ purposes }) => purposes.length === 0),
  ];
}
