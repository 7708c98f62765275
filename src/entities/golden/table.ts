import { looseName, pathReader } from "../../engine/paths.ts";
import type { Engine, SourceRecord } from "../../engine/types.ts";
import type { Column, Table } from "../../schema/types.ts";
import { childName, contentOf, isStructure } from "./values.ts";

/** They say where a record came from, which is no fact about the entity. */
const ORIGIN_FIELDS = ["Table", "System"];

const readCell = pathReader("cell", { list: true });

/** A list or a structure may come as JSON in a cell of a CSV file. */
function openCell(cell: string): unknown {
  const found = readCell({ cell });
  return found[0]?.items.length === 0 ? found[0].value : found.map(({ value }) => value);
}

/** A list's items stay whole, so the action of a column within it can only apply to the list. */
function withListAction(column: Column, table: Table): Column {
  if (column.displayType !== "list" || column.action !== "latest") return column;
  const within = table.columns.find(
    ({ colName, action }) => action !== "latest" && colName.startsWith(`${column.colName}.`),
  );
  return within ? { ...column, action: within.action } : column;
}

/** Reads what the records of one table offer to a golden record. */
export class GoldenTable {
  readonly columns: ReadonlyMap<string, Column>;
  readonly #byLooseName: ReadonlyMap<string, Column>;
  readonly #isMissing: (colName: string, text: string) => boolean;

  constructor(engine: Engine, table: Table) {
    const columns = table.columns.map((column) => withListAction(column, table));
    this.columns = new Map(columns.map((column) => [column.colName, column]));
    this.#byLooseName = new Map(columns.map((column) => [looseName(column.colName), column]));
    this.#isMissing = (colName, text) => engine.isMissing(table.tableName, colName, text);
  }

  /** A copy with the declared spelling of each name, and without missing values. */
  presentFields(fields: SourceRecord, parent = ""): SourceRecord {
    const present: [string, unknown][] = [];
    for (const [given, value] of Object.entries(fields)) {
      const field = this.#spelling(given, fields, parent);
      const colName = childName(parent, field);
      const column = this.columns.get(colName);
      if (!column && ORIGIN_FIELDS.includes(colName)) continue;
      const holdsJson =
        typeof value === "string" && (column?.displayType === "list" || column?.displayType === "structure");
      const kept = column?.primaryKey ? value : this.present(holdsJson ? openCell(value) : value, colName);
      if (kept !== undefined) present.push([field, kept]);
    }
    return Object.fromEntries(present);
  }

  /** Matching takes "Email " for the column "email", so the golden record does too. */
  #spelling(field: string, siblings: SourceRecord, parent: string): string {
    if (this.columns.has(childName(parent, field))) return field;
    const prefix = childName(parent, "");
    const colName = this.#byLooseName.get(looseName(prefix + field.trim()))?.colName;
    const declared = colName?.startsWith(prefix) ? colName.slice(prefix.length) : field;
    return Object.hasOwn(siblings, declared) ? field : declared;
  }

  /** A column's value without what is missing in it, or undefined. */
  present(value: unknown, colName: string): unknown {
    if (Array.isArray(value)) {
      const items = value.map((item) => this.present(item, colName)).filter((item) => item !== undefined);
      return items.length > 0 ? items : undefined;
    }
    if (!isStructure(value)) return this.#isMissing(colName, contentOf(value)) ? undefined : value;
    const fields = this.presentFields(value, colName);
    return Object.keys(fields).length > 0 ? fields : undefined;
  }
}
