// A schema's table and purposes, as the columns of a sample suggest them. The rule and indexes are fitted later.
import type { KeyShape } from "../../engine/column-keys.ts";
import type { MatchClassName } from "../../schema/types.ts";
import { ONE_WORD } from "../fit/field-keys.ts";
import { isPersonName, isThingName, ROLES, type Role } from "../roles.ts";
import type { Rows } from "../rows.ts";
import type { ColumnSample } from "./column.ts";
import { correctFields } from "./corrections.ts";
import { columnsOf, inferFields, type Field } from "./fields.ts";
import { leavesOf, type Leaves } from "./leaves.ts";
import { notationOf, numbersTheRows } from "./role-of.ts";

/** In fewer rows, one value throughout may be what duplicates share. */
const ROWS_TO_TELL_A_CONSTANT = 20;
const OWN_FIELDS = ["Table", "System"];
const DISPLAY_TYPES: Partial<Record<Role, string>> = { birthDate: "date", date: "date", number: "number" };

export interface DraftOptions {
  /** The schema's name, and its table's. */
  name: string;
  /** The primary key, which need not be among the columns. */
  idColumn: string;
  sourceColumn?: string | undefined;
  /** By column: the match class to compare it as, or null to leave it out. */
  classes?: ReadonlyMap<string, MatchClassName | null> | undefined;
}

/** These seldom change, so the golden record takes the commonest spelling and not the latest slip. */
const LASTING: Field["role"][] = ["givenName", "middleName", "surname", "personName", "birthDate", "gender"];

export interface DraftField extends Field {
  purposeName: string;
}

export interface Draft {
  table: Record<string, unknown>;
  fields: DraftField[];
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
function namePurposes(fields: Field[]): DraftField[] {
  const taken = new Set<string>();
  return fields.map((field) => {
    const header =
      columnsOf(field)[0]!
        .name.split(".")
        .at(-1)!
        .toLowerCase()
        .match(/[a-z\d]+/g) ?? [];
    const isPlain = ["identifier", "place", "date", "number", "label", "text"].includes(field.role);
    const ownName = header.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("");
    const stem = isPlain && /^[A-Z]/.test(ownName) ? ownName.slice(0, 30) : ROLES[field.role].purposeName;
    let purposeName = stem;
    for (let copy = 2; taken.has(purposeName); copy++) purposeName = `${stem}${copy}`;
    taken.add(purposeName);
    return { ...field, purposeName };
  });
}

function tableColumns({ columns, parents }: Leaves, fields: Field[], options: DraftOptions): Record<string, unknown>[] {
  const declared = new Map<string, Record<string, unknown>>();
  const declare = (colName: string, settings: Record<string, unknown> = {}) => {
    const parent = colName.slice(0, Math.max(0, colName.lastIndexOf(".")));
    if (parent && !declared.has(parent)) declare(parent, { displayType: parents.get(parent) ?? "structure" });
    declared.set(colName, { colName, ...declared.get(colName), ...settings });
  };
  declare(options.idColumn, { primaryKey: true });
  if (options.sourceColumn !== undefined) declare(options.sourceColumn);
  for (const { name } of columns) declare(name, parents.has(name) ? { displayType: parents.get(name) } : {});
  const names = fields.filter(({ role }) => isPersonName(role) || isThingName(role));
  const labelled = (names.length > 0 ? names : fields.slice(0, 1))
    .toSorted((a, b) => Number(a.role === "surname") - Number(b.role === "surname"))
    .flatMap(columnsOf);
  for (const field of fields) {
    const displayType = field.parts.length === 1 ? DISPLAY_TYPES[field.role] : undefined;
    for (const column of columnsOf(field)) {
      declare(column.name, {
        ...(displayType && !parents.has(column.name) && { displayType }),
        ...(labelled.includes(column) && { labelPos: labelled.indexOf(column) + 1 }),
        ...notationOf(column, field.role),
        ...(LASTING.includes(field.role) && { action: "frequent" }),
      });
    }
  }
  return [...declared.values()];
}

function describe(field: DraftField): string {
  const from = field.parts.map((part) => part.map(({ name }) => name).join(" or ")).join(" + ");
  const { dateOrder, decimal } = notationOf(columnsOf(field)[0]!, field.role);
  const notation = dateOrder
    ? `, ${dateOrder === "dmy" ? "day" : "month"} first`
    : decimal === ","
      ? ", with a decimal comma"
      : "";
  return `${from} (${ROLES[field.role].inWords}${notation})`;
}

export function draftSchema(data: Rows, sampled: number[], options: DraftOptions): Draft {
  const { classes = new Map<string, null>() } = options;
  const given = [options.idColumn, options.sourceColumn, ...OWN_FIELDS];
  const leaves = leavesOf(
    sampled.map((row) => data.record(row)),
    data.columns.filter((name) => !given.includes(name)),
  );
  const leftOut = new Map<string, string[]>();
  const leaveOut = (columns: ColumnSample[], reason: string) => {
    const names = columns.map(({ name }) => name).filter((name) => !classes.get(name));
    if (names.length > 0) leftOut.set(reason, [...(leftOut.get(reason) ?? []), ...names]);
  };
  const varies = leaves.columns.some(({ distinct }) => distinct > 1);
  const reasonAgainst = (column: ColumnSample): string | undefined => {
    if (classes.get(column.name) === null) return "as asked";
    const position = data.columns.indexOf(column.name);
    if (column.values.length === 0 && sampled.length > 0) return "empty";
    if (column.name === "entity_id") return "an earlier result";
    const lacking = data.files?.filter(({ columns }) => !columns.includes(column.name)) ?? [];
    const rowCount = lacking.reduce((rows, file) => rows - file.rowCount, data.rowCount);
    if (
      sampled.length > 1 &&
      position >= 0 &&
      numbersTheRows(column, data.distinctCount(position), rowCount, data.rowCount)
    ) {
      return "only numbers the rows";
    }
    return varies && column.distinct === 1 && column.values.length >= ROWS_TO_TELL_A_CONSTANT
      ? "one value throughout"
      : undefined;
  };
  const usable = leaves.columns.filter((column) => {
    const reason = reasonAgainst(column);
    if (reason) leaveOut([column], reason);
    return !reason;
  });
  const fields = namePurposes(correctFields(inferFields(usable, leaveOut), leaves.columns, classes));
  const some = (names: string[]) =>
    names.length > 8 ? `${names.slice(0, 6).join(", ")} and ${names.length - 6} more` : names.join(", ");
  return {
    table: {
      tableName: options.name,
      ...(options.sourceColumn !== undefined && { systemColumn: options.sourceColumn }),
      columns: tableColumns(leaves, fields, options),
    },
    fields,
    notes: [
      fields.length > 0 ? `Compares ${fields.map(describe).join(", ")}.` : "No column has anything to compare.",
      ...[...leftOut].map(([reason, names]) => `Leaves out ${some(names)}: ${reason}.`),
    ],
  };
}
