// What a schema compares, and so what the columns of a new system can be mapped to.
import type { EngineColumn } from "../../engine/columns.ts";
import { textOf } from "../../engine/paths.ts";
import type { TableReader } from "../../engine/tables.ts";
import type { Engine, SourceRecord } from "../../engine/types.ts";
import type { LearnedModel } from "../../schema/learned-model.ts";
import type { MatchClassName, PurposeColumnMap } from "../../schema/types.ts";
import { ColumnSample } from "../infer/column.ts";
import { namePurposes } from "../infer/draft.ts";
import { roleOf } from "../infer/role-of.ts";
import { Header } from "../infer/vocabulary.ts";
import { roleOfPurpose } from "../refit.ts";
import { ROLES, type Role } from "../roles.ts";
import type { Rows } from "../rows.ts";

/** One value that the schema reads from its tables, however many purposes use it. */
export interface Target {
  /** The purpose that compares it alone; or else its name within the first that has it. */
  name: string;
  role: Role;
  matchClass: MatchClassName;
  maps: PurposeColumnMap[];
  headers: Header[];
  /** Where it stands in the schema: a purpose's position, and a column's in that. None, where no purpose has it yet. */
  places: [purpose: number, column: number][];
  /** Its text in a stored row, or "". */
  read: (row: number) => string;
  sample: ColumnSample;
}

/** Whether two targets read one column, as a whole name and a surname do. */
export const overlap = (a: Target, b: Target): boolean =>
  a.maps.some((x) => b.maps.some((y) => x.tableName === y.tableName && x.tableColumn === y.tableColumn));

/** Without records, only the headers tell a part of a name from the whole. */
function partOfName(matchClass: MatchClassName, headers: Header[]): Role | undefined {
  if (matchClass !== ROLES.personName.matchClass) return undefined;
  const parts = (["givenName", "middleName", "surname"] as const).filter((part) =>
    headers.some(({ meanings }) => meanings.has(part)),
  );
  return parts.length > 1 ? "personName" : parts[0];
}

export class Targets {
  readonly all: Target[] = [];

  /** `sampled` are some of the `stored` rows. */
  constructor(
    private readonly engine: Engine,
    private readonly stored: Rows,
    private readonly sampled: number[],
  ) {
    for (const column of engine.parts.columns) this.all.push(this.#compared(column));
    const [given, family] = ["givenName", "surname"].map((part) => this.all.find(({ role }) => role === part));
    if (given && family && !this.all.some(({ role }) => role === "personName"))
      this.all.push(this.#whole(given, family));
    for (const table of engine.parts.tables.all) this.#addIdentifiers(table);
  }

  #make(maps: PurposeColumnMap[], text: (record: SourceRecord, table: string) => string | undefined) {
    const read = (row: number) => text(this.stored.record(row), this.stored.tableOf!(row)!) ?? "";
    const headers = maps.map(({ tableColumn }) => new Header(tableColumn));
    return { maps, headers, read, sample: new ColumnSample(maps[0]?.tableColumn ?? "", this.sampled.map(read)) };
  }

  #compared(column: EngineColumn): Target {
    const { purposes, schema } = this.engine;
    const places = purposes
      .flatMap(({ columns }, at) => (columns.includes(column) ? [[at, columns.indexOf(column)] as const] : []))
      .sort(([a], [b]) => purposes[a]!.columns.length - purposes[b]!.columns.length);
    const [first, within] = places[0]!;
    const { purposeName, purposeColumns: settings } = schema.Purposes[first]!;
    const own = settings[within]!;
    const isTaken = this.all.some(({ name }) => name === own.column);
    const name = settings.length === 1 ? purposeName : isTaken ? `${purposeName}.${own.column}` : own.column;
    const made = this.#make(
      own.purposeColumnMaps,
      (record, table) =>
        column.readers
          .get(table)
          ?.joined(record)
          .find(({ text }) => text !== "")?.text,
    );
    const learned = schema.Rules.flatMap(({ scoring, model }) =>
      scoring === "learned" ? (model as LearnedModel).comparisons : [],
    ).find((comparison) => comparison.purposeName === name)?.role;
    const role =
      (learned !== undefined && Object.hasOwn(ROLES, learned) ? (learned as Role) : undefined) ??
      partOfName(column.matchClass, made.headers) ??
      roleOfPurpose({ purposeName: name, columns: [column] }, made.sample.values);
    return { ...made, name, role, matchClass: column.matchClass, places: places.map((place) => [...place]) };
  }

  #whole(given: Target, family: Target): Target {
    const after = Math.max(...given.maps.map(({ columnOrder }) => columnOrder));
    const maps = [...given.maps, ...family.maps.map((map) => ({ ...map, columnOrder: after + map.columnOrder }))];
    const read = (row: number) => `${given.read(row)} ${family.read(row)}`.trim();
    const sample = new ColumnSample("name", this.sampled.map(read));
    return this.#unused("personName", { maps, headers: [], read, sample });
  }

  /** A number that no two rows of one system shared was no evidence. With a second system it may be the best. */
  #addIdentifiers({ name: tableName, columns }: TableReader): void {
    for (const { colName: tableColumn, primaryKey, read } of columns.values()) {
      const isIt = (map: PurposeColumnMap) => map.tableName === tableName && map.tableColumn === tableColumn;
      if (primaryKey || this.all.some(({ maps }) => maps.some(isIt))) continue;
      const made = this.#make([{ tableName, tableColumn, columnOrder: 1 }], (record, table) =>
        table === tableName ? textOf(read(record)[0]?.value) : undefined,
      );
      if (roleOf(made.sample) === "identifier") this.all.push(this.#unused("identifier", made));
    }
  }

  #unused(role: Role, made: Pick<Target, "maps" | "headers" | "read" | "sample">): Target {
    const name = namePurposes([{ role, parts: [[made.sample]] }], this.names)[0]!.purposeName;
    return { ...made, name, role, matchClass: ROLES[role].matchClass, places: [] };
  }

  /** Those that a new purpose cannot have. */
  get names(): string[] {
    return [...this.engine.purposes.map(({ purposeName }) => purposeName), ...this.all.map(({ name }) => name)];
  }
}
