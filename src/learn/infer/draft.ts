// A schema's table and purposes, as the columns of a sample suggest them. The rule and indexes are fitted later.
import type { KeyShape } from "../../engine/column-keys.ts";
import { parentOf } from "../../schema/check-tables.ts";
import type { GoldenField, MatchClassName } from "../../schema/types.ts";
import { ONE_WORD } from "../fit/field-keys.ts";
import { isPersonName, isThingName, ROLES, type Role } from "../roles.ts";
import type { Rows } from "../rows.ts";
import type { ColumnSample } from "./column.ts";
import { correctFields } from "./corrections.ts";
import { columnsOf, first, withoutColumns, type DraftField, type Field } from "./field.ts";
import { dropWeakest, inferFields } from "./fields.ts";
import { goldenOfFiles, LASTING } from "./golden.ts";
import { leavesOf, type Leaves } from "./leaves.ts";
import { reasonAgainst } from "./left-out.ts";
import { cleanOf, notationOf } from "./notation.ts";
import { isMostly } from "./shapes.ts";
import { vetFields } from "./stand-ins.ts";

const NAMED_BY_HEADER: Role[] = ["identifier", "code", "place", "date", "number", "label", "variant", "text"];
const DISPLAY_TYPES: Partial<Record<Role, string>> = { birthDate: "date", date: "date", number: "number" };

export type { DraftField };

export interface DraftOptions {
  /** The schema's name, and its table's. */
  name: string;
  /** The primary key, which need not be among the columns. */
  idColumn: string;
  /** The rows lack it, and get keys from their content. */
  keyFromContent?: boolean | undefined;
  sourceColumn?: string | undefined;
  /** By column: the match class to compare it as, or null to leave it out. */
  classes?: ReadonlyMap<string, MatchClassName | null> | undefined;
}

export interface Draft {
  table: Record<string, unknown>;
  fields: DraftField[];
  /** Empty unless the rows are of files of different shapes. */
  golden: GoldenField[];
  notes: string[];
}

export function purposeColumn(field: DraftField, tableName: string, { minWidth, maxWidth }: KeyShape = ONE_WORD) {
  const purposeColumnMaps = field.parts.flatMap((part, at) =>
    part.map(({ name }) => ({ tableName, tableColumn: name, columnOrder: at + 1 })),
  );
  const { matchClass = ROLES[field.role].matchClass } = field;
  return { column: field.purposeName, matchClass, mandatory: true, minWidth, maxWidth, purposeColumnMaps };
}

/** A plain role takes the name of its column, which says more. */
export function namePurposes(fields: Field[], inUse: string[] = []): DraftField[] {
  const taken = new Set(inUse);
  return fields.map((field) => {
    const header =
      first(field)
        .header.written.toLowerCase()
        .match(/[a-z\d]+/g) ?? [];
    const isPlain = NAMED_BY_HEADER.includes(field.role);
    const ownName = header.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("");
    const stem = isPlain && /^[A-Z]/.test(ownName) ? ownName.slice(0, 30) : ROLES[field.role].purposeName;
    let purposeName = stem;
    for (let copy = 2; taken.has(purposeName); copy++) purposeName = `${stem}${copy}`;
    taken.add(purposeName);
    return { ...field, purposeName };
  });
}

type StandIns = ReadonlyMap<ColumnSample, string[]>;

function tableColumns({ columns, parents }: Leaves, fields: Field[], standIns: StandIns, options: DraftOptions) {
  const declared = new Map<string, Record<string, unknown>>();
  const declare = (colName: string, settings: Record<string, unknown> = {}) => {
    const parent = parentOf(colName);
    if (parent && !declared.has(parent)) declare(parent, { displayType: parents.get(parent) ?? "structure" });
    declared.set(colName, { colName, ...declared.get(colName), ...settings });
  };
  declare(options.idColumn, { primaryKey: true });
  if (options.sourceColumn !== undefined) declare(options.sourceColumn);
  for (const column of columns) {
    const displayType = parents.get(column.name);
    declare(column.name, {
      ...(displayType && { displayType }),
      ...(isMostly(column, "date") && notationOf(column, "date")),
    });
  }
  const names = fields.filter(({ role }) => isPersonName(role) || isThingName(role));
  const labelled = (names.length > 0 ? names : fields.slice(0, 1))
    .toSorted((a, b) => Number(a.role === "surname") - Number(b.role === "surname"))
    .flatMap(columnsOf)
    .filter((column, at, all) => at === 0 || (!column.says("alias") && all.indexOf(column) === at));
  for (const field of fields) {
    const displayType = field.parts.length === 1 ? DISPLAY_TYPES[field.role] : undefined;
    for (const column of columnsOf(field)) {
      const clean = cleanOf(column, field.role, columnsOf(field), standIns.get(column));
      declare(column.name, {
        ...(displayType && !parents.has(column.name) && { displayType }),
        ...(labelled.includes(column) && { labelPos: labelled.indexOf(column) + 1 }),
        ...notationOf(column, field.role),
        ...(clean.length > 0 && { clean }),
        ...(LASTING.includes(field.role) && { action: "frequent" }),
      });
    }
  }
  return [...declared.values()];
}

function describe(field: DraftField): string {
  const from = field.parts.map((part) => part.map(({ name }) => name).join(" or ")).join(" + ");
  const { dateOrder, decimal } = notationOf(first(field), field.role);
  const notation = dateOrder
    ? `, ${dateOrder === "dmy" ? "day" : "month"} first`
    : decimal === ","
      ? ", with a decimal comma"
      : "";
  return `${from} (${ROLES[field.role].inWords}${notation})`;
}

const some = (names: string[]): string =>
  names.length > 8 ? `${names.slice(0, 6).join(", ")} and ${names.length - 6} more` : names.join(", ");

const describeStandIns = (fields: Field[], standIns: StandIns): string[] =>
  fields.flatMap(columnsOf).flatMap((column) => {
    const values = standIns.get(column)?.map((value) => JSON.stringify(value)) ?? [];
    return values.length > 0 ? `Treats ${some(values)} in ${column.name} as empty: unrelated rows share it.` : [];
  });

/** The columns of some sampled rows as fields, and what is left out of them so far. */
export class TableDraft {
  readonly leaves: Leaves;
  /** As the columns suggest them: not yet vetted, nor corrected. */
  readonly fields: Field[];
  readonly #options: DraftOptions;
  readonly #takesSystem: boolean;
  readonly #leftOut = new Map<string, string[]>();

  constructor(
    private readonly data: Rows,
    private readonly sampled: number[],
    options: DraftOptions,
  ) {
    const { classes, idColumn } = options;
    // The engine takes a field of this name for the system in any case.
    this.#takesSystem = options.sourceColumn === undefined && idColumn !== "System" && data.columns.includes("System");
    const sourceColumn = this.#takesSystem ? "System" : options.sourceColumn;
    this.#options = { ...options, sourceColumn };
    const records = sampled.map((row) => data.record(row));
    this.leaves = leavesOf(records, data.columns, [idColumn, sourceColumn ?? idColumn]);
    const varies = this.leaves.columns.some(({ distinct }) => distinct > 1);
    const usable = this.leaves.columns.filter((column) => {
      const reason = classes?.get(column.name) === null ? "as you asked" : reasonAgainst(column, data, varies);
      if (reason) this.#leaveOut([column], reason);
      return !reason;
    });
    this.fields = inferFields(usable, this.#leaveOut);
  }

  readonly #leaveOut = (columns: ColumnSample[], reason: string): void => {
    this.#leftOut.set(reason, (this.#leftOut.get(reason) ?? []).concat(columns.map(({ name }) => name)));
  };

  /** `settled` are compared whatever their values show. They take the place of the fields that have their columns. */
  finish(settled: Field[] = [], purposesInUse: string[] = []): Draft {
    const { name, keyFromContent, sourceColumn, classes = new Map<string, null>() } = this.#options;
    const settledColumns = settled.flatMap(columnsOf);
    const all = [...settled.map((field) => ({ ...field })), ...withoutColumns(this.fields, settledColumns)];
    const { fields: vetted, standIns } = vetFields(this.data, this.sampled, all, this.#leaveOut);
    const own = dropWeakest(withoutColumns(vetted, settledColumns), this.#leaveOut);
    const fields = namePurposes(correctFields(own, this.leaves.columns, classes), purposesInUse);
    const compared = [...settled, ...fields];
    const comparedNames = new Set(compared.flatMap(columnsOf).map((column) => column.name));
    const leftOut = [...this.#leftOut].flatMap(([reason, names]) => {
      const left = names.filter((each) => !comparedNames.has(each));
      return left.length > 0 ? `Leaves out ${some(left)}: ${reason}.` : [];
    });
    return {
      table: {
        tableName: name,
        ...(keyFromContent && { keyFromContent }),
        ...(sourceColumn !== undefined && { systemColumn: sourceColumn }),
        columns: tableColumns(this.leaves, compared, standIns, this.#options),
      },
      fields,
      golden: goldenOfFiles(fields, name, this.data),
      notes: [
        ...(this.#takesSystem ? ["Takes the column System for each row's system."] : []),
        ...leftOut,
        ...describeStandIns(compared, standIns),
      ],
    };
  }
}

export function draftSchema(data: Rows, sampled: number[], options: DraftOptions): Draft {
  const draft = new TableDraft(data, sampled, options).finish();
  const { fields, notes } = draft;
  const compares =
    fields.length > 0 ? `Compares ${fields.map(describe).join(", ")}.` : "No column has anything to compare.";
  return { ...draft, notes: [compares, ...notes] };
}
