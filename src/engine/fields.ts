// What the engine knows of a record's own fields: which are missing, which are ambiguous, and which name it.
import { isPlaceholder } from "./classes/placeholder.ts";
import type { Matcher } from "./classes/types.ts";
import { fold } from "./text/fold.ts";
import { type ColumnReader, MOST_CHARACTERS, MOST_VALUES } from "./column-reader.ts";
import type { EngineColumn } from "./columns.ts";
import { textOf } from "./paths.ts";
import type { TableColumn, TableReader } from "./tables.ts";
import { updatedWarnings } from "./updated.ts";
import type { FieldWarning, SourceRecord } from "./data.ts";

const LABEL_COLUMNS = 2;
const SETTLED_BY = { dateOrder: '"dateOrder": "dmy" or "mdy"', decimal: '"decimal": "." or ","' };

export class Fields {
  readonly #table: TableReader;
  readonly #columns: readonly EngineColumn[];
  /** The first class that reads each table column, and whether it reads that column alone. */
  readonly #readBy = new Map<string, { matcher: Matcher; alone: boolean }>();
  readonly #readers: ColumnReader[];
  readonly #labels: TableColumn[];

  constructor(table: TableReader, columns: readonly EngineColumn[]) {
    this.#table = table;
    this.#columns = columns;
    this.#readers = columns.flatMap(({ readers }) => readers.get(table.name) ?? []);
    for (const { readers, matcher } of columns) {
      const slots = readers.get(table.name)?.slots ?? [];
      for (const { colName } of slots.flat()) {
        if (!this.#readBy.has(colName)) this.#readBy.set(colName, { matcher, alone: slots.length === 1 });
      }
    }
    this.#labels = [...table.columns.values()]
      .filter((column) => (column.labelPos ?? 0) > 0)
      .sort((a, b) => a.labelPos! - b.labelPos!);
  }

  /** Empty, or a placeholder that is no real value in the column's class. What a class cannot read is still a value. */
  isMissing(colName: string, text: string): boolean {
    if (text.trim() === "" || this.#table.columns.get(colName)?.cleaned?.(text).length === 0) return true;
    const readBy = this.#readBy.get(colName);
    const looksMissing = isPlaceholder(fold(text));
    if (!readBy) return looksMissing;
    const doubtful = looksMissing || (readBy.alone && !/\p{L}/u.test(text));
    return doubtful && readBy.matcher.standardise(text, this.#table.columns.get(colName)!) === undefined;
  }

  warnings(record: SourceRecord): FieldWarning[] {
    const isPlain = this.#readers.every((reader) => reader.isPlainAndSettled(record));
    return (isPlain ? [] : this.#valueWarnings(record)).concat(updatedWarnings(this.#table, record));
  }

  #valueWarnings(record: SourceRecord): FieldWarning[] {
    const messages = new Map<string, string>();
    for (const { readers, matcher } of this.#columns) {
      const reader = readers.get(this.#table.name);
      if (!reader || reader.isPlainAndSettled(record)) continue;
      const joined = reader.joined(record);
      let characters = 0;
      for (const { text, notation, column } of joined) {
        if (characters > MOST_CHARACTERS && column) {
          const excess = `values of over ${MOST_CHARACTERS} characters in all`;
          messages.set(column.colName, `Column "${column.colName}" has ${excess}. Only the first are matched.`);
          break;
        }
        characters += text.length;
        const setting = text === "" ? undefined : matcher.unsettled?.(text, notation);
        if (!setting || !column) continue;
        const doubt = notation[setting]
          ? `does not fit its "${setting}": "${notation[setting]}", and was read the other way. Check the setting.`
          : `can be read in two ways. Set ${SETTLED_BY[setting]} on the column.`;
        messages.set(column.colName, `Column "${column.colName}" has a value that ${doubt}`);
      }
      const long = joined[MOST_VALUES]?.column?.colName;
      if (long) messages.set(long, `Column "${long}" has over ${MOST_VALUES} values. Only the first are matched.`);
    }
    return [...messages].map(([colName, message]) => ({ colName, message }));
  }

  label(record: SourceRecord): string {
    const shown = (columns: TableColumn[]): string[] =>
      columns.flatMap(({ colName, read }) => {
        const texts = read(record).map(({ value }) => textOf(value)?.trim() ?? "");
        return texts.find((text) => !this.isMissing(colName, text)) ?? [];
      });
    const labelled = shown(this.#labels);
    if (labelled.length > 0) return labelled.join(" ");
    const mapped = shown([...this.#readBy.keys()].map((colName) => this.#table.columns.get(colName)!));
    return (mapped.length > 0 ? mapped.slice(0, LABEL_COLUMNS) : shown([this.#table.primaryKey])).join(" ");
  }
}
