// Which table, system and key a record has.
import { Problem } from "../problem.ts";
import type { Column, Schema, Table } from "../schema/types.ts";
import { cleanerOf, type Cleaner } from "./clean.ts";
import { fieldOf, isObject, looseName, pathReader, textOf, type Found } from "./paths.ts";
import type { Identity, Origin, SourceRecord } from "./data.ts";

export const LONGEST_KEY_BYTES = 512;

export interface TableColumn extends Column {
  read: (record: SourceRecord) => Found[];
  /** Runs its `clean` steps, where it has any. */
  cleaned: Cleaner | undefined;
}

/** Why text cannot be a primary key, if it cannot. */
export function keyFault(key: string): string | undefined {
  if (key.trim() === "") return "is blank";
  const tooLong = key.length * 3 > LONGEST_KEY_BYTES && Buffer.byteLength(key) > LONGEST_KEY_BYTES;
  return tooLong ? `is longer than ${LONGEST_KEY_BYTES} bytes` : undefined;
}

/** For a message that shows why a column was not found. */
export function fieldNames(record: SourceRecord): string {
  const names = Object.keys(record).map((name) => JSON.stringify(name.slice(0, 60)));
  return names.length > 20 ? `${names.slice(0, 20).join(", ")} and more` : names.join(", ") || "none";
}

export class TableReader {
  readonly name: string;
  readonly columns: ReadonlyMap<string, TableColumn>;
  readonly primaryKey: TableColumn;

  constructor(readonly table: Table) {
    this.name = table.tableName;
    const names = table.columns.map(({ colName }) => looseName(colName));
    const columns = table.columns.map((column, at) => {
      const strict = names.indexOf(names[at]!) !== names.lastIndexOf(names[at]!);
      const read = pathReader(column.colName, { strict, list: column.displayType === "list" });
      return { ...column, read, cleaned: column.clean?.length ? cleanerOf(column.clean) : undefined };
    });
    this.columns = new Map(columns.map((column) => [column.colName, column]));
    this.primaryKey = columns.find((column) => column.primaryKey)!;
  }

  /** The system that the record itself states. */
  statedSystem(record: SourceRecord): string | undefined {
    const { systemColumn } = this.table;
    const declared = systemColumn === undefined ? undefined : this.columns.get(systemColumn);
    const value = declared ? declared.read(record)[0]?.value : fieldOf(record, systemColumn ?? "System", !systemColumn);
    const stated =
      textOf(value)?.trim() || (systemColumn && !this.columns.has("System") && textOf(record.System)?.trim());
    return stated || undefined;
  }

  systemOf(record: SourceRecord, origin: Origin): string {
    return this.statedSystem(record) ?? (origin.system || this.table.System);
  }

  keyOf(record: SourceRecord): string {
    const found = this.primaryKey.read(record);
    const [first] = found;
    if (!first && this.table.keyColumns) return this.#joinedKey(record, this.table.keyColumns);
    const key = found.length === 1 && first!.items.length === 0 ? textOf(first!.value) : undefined;
    const fault = key === undefined ? (first ? "must be text or a number" : "is missing") : keyFault(key);
    if (key !== undefined && fault === undefined) return key;
    const isAbsent = !first && !Object.hasOwn(record, this.primaryKey.colName) && Object.keys(record).length > 0;
    const hint = isAbsent ? ` The record's fields are: ${fieldNames(record)}.` : "";
    throw new Problem(422, `The primary key "${this.primaryKey.colName}" of table "${this.name}" ${fault}.${hint}`);
  }

  /** The values, with a bar between them. One that holds a bar has it escaped, so that no two lists give one key. */
  #joinedKey(record: SourceRecord, colNames: string[]): string {
    const parts = colNames.map((colName) => {
      const [only, another] = this.columns.get(colName)!.read(record);
      const text = textOf(only?.value);
      if (text?.trim() && !another) return text.replace(/[\\|]/g, "\\$&");
      const cause = `needs one value in its key column "${colName}". The record's fields are: ${fieldNames(record)}`;
      throw new Problem(422, `The table "${this.name}" ${cause}.`);
    });
    const fault = keyFault(parts.join("|"));
    if (fault) throw new Problem(422, `The key that the keyColumns of table "${this.name}" make ${fault}.`);
    return parts.join("|");
  }
}

export class Tables {
  readonly all: readonly TableReader[];
  readonly #byName: Map<string, TableReader>;

  constructor(schema: Schema) {
    this.all = schema.Tables.map((table) => new TableReader(table));
    this.#byName = new Map(this.all.map((table) => [table.name, table]));
  }

  named(name: string): TableReader {
    const table = this.#byName.get(name);
    if (!table) throw new Problem(404, `There is no table "${name}". The schema has ${this.#names()}.`);
    return table;
  }

  of(record: SourceRecord, origin: Origin): TableReader {
    if (!isObject(record)) throw new Problem(422, "A record must be a JSON object.");
    const implied = origin.table ? this.named(origin.table) : this.all.length === 1 ? this.all[0] : undefined;
    const stated = implied?.columns.has("Table") ? undefined : textOf(record.Table)?.trim();
    const table = stated ? this.named(stated) : implied;
    if (table) return table;
    throw new Problem(
      422,
      `Say which table the record is from, in its "Table" field or the request: ${this.#names()}.`,
    );
  }

  /** The table that a file's rows belong to: that of its system, or of its name, or else the one that has most of its columns. */
  ofFile(file: { name: string; columns: readonly string[]; system?: string | undefined }): TableReader | undefined {
    const has = new Set(file.columns.map(looseName));
    const isKeyed = ({ table, primaryKey }: TableReader) =>
      table.keyFromContent || has.has(looseName(primaryKey.colName));
    const named = [
      this.all.filter((each) => each.table.System === file.system && isKeyed(each)),
      this.all.filter(({ name }) => looseName(name) === looseName(file.name)),
    ].find(({ length }) => length > 0);
    const fit = ({ columns }: TableReader) => [...columns.keys()].filter((name) => has.has(looseName(name))).length;
    const [best, second] = (named ?? this.all).toSorted((a, b) => fit(b) - fit(a));
    return !second || fit(best!) > fit(second) ? best : undefined;
  }

  identify(record: SourceRecord, origin: Origin): Identity {
    const table = this.of(record, origin);
    return { table: table.name, system: table.systemOf(record, origin), key: table.keyOf(record) };
  }

  #names(): string {
    return this.all.map(({ name }) => `"${name}"`).join(", ");
  }
}
