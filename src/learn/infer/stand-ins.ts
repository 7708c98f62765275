// Holds each identifying column to its promise: it keeps its role only as far as strangers do not share its values.
import type { Engine } from "../../engine/types.ts";
import { isPersonName, isThingName, ROLES, usualRole, type Role } from "../roles.ts";
import type { Rows } from "../rows.ts";
import type { ColumnSample } from "./column.ts";
import { columnsOf, withoutColumns, type Field, type LeaveOut } from "./field.ts";
import { isMostly, MOST, SOME } from "./shapes.ts";
import { Sharing } from "./sharing.ts";

/** Two kins that share a value are a couple, or a change of name. From this many, they are a crowd. */
const CROWD = 3;
/** In fewer rows, one household may be most of the file. */
const ROWS_TO_TELL_A_CROWD = 20;
const MOST_SHOWN = 10;

/** A role, and the names of its columns. */
interface Named {
  role: Role;
  names: string[];
}

const isName = ({ role }: Named): boolean => isPersonName(role) || isThingName(role);

/** The names tell strangers apart. For a name itself, or without one, all else that identifies does. */
function witnessesOf(field: Named, fields: Named[]): string[] {
  const others = fields.filter((other) => other !== field && !ROLES[other.role].isWeak);
  const names = isName(field) ? [] : others.filter(isName);
  return (names.length > 0 ? names : others).flatMap((other) => other.names);
}

type Around = ReturnType<Sharing["around"]>;

const shareOf = (around: Around, test: (value: Around[0]) => boolean): number =>
  around.filter(test).length / (around.length || 1);

/** An identifier of no known kind must prove itself: rows repeat it, and those rows are one kin. Undefined: none do. */
function identifierRole(column: ColumnSample, around: Around, isRepeated: boolean): Role | undefined {
  if (shareOf(around, ({ kins }) => kins >= CROWD) > MOST / 2) return "code";
  if (column.says("identifier") || isMostly(column, "doi")) return "identifier";
  if (!isRepeated) return undefined;
  const repeated = around.filter(({ rows }) => rows > 1);
  const isProven = repeated.length > (SOME / 2) * around.length && shareOf(repeated, ({ kins }) => kins <= 1) > MOST;
  return isProven ? "identifier" : "code";
}

/** The fields that remain, and the values of each column that are to count as missing. */
export function vetFields(data: Rows, sampled: number[], fields: Field[], leaveOut: LeaveOut) {
  const named = fields.map((field) => ({ role: field.role, names: columnsOf(field).map(({ name }) => name) }));
  const standIns = new Map<ColumnSample, string[]>();
  const dropped: ColumnSample[] = [];
  const drop = (columns: ColumnSample[], reason: string) => {
    leaveOut(columns, reason);
    dropped.push(...columns);
  };
  for (const [at, field] of fields.entries()) {
    const columns = columnsOf(field);
    const witnesses = witnessesOf(named[at]!, named);
    if (field.role === "point") {
      const middles = columns.map(({ name }) => new Sharing(data, name, witnesses).middle());
      if (middles.every(({ length }) => length > 0))
        columns.forEach((column, part) => standIns.set(column, middles[part]!));
      continue;
    }
    if (ROLES[field.role].isWeak || field.parts.length > 1) continue;
    const ownNames = columns.filter((column) => !column.says("alias")).map(({ name }) => name);
    for (const column of columns) {
      if (isName(named[at]!) && column.says("alias") && ownNames.length > 0) {
        standIns.set(column, new Sharing(data, column.name, ownNames).sharedAliases(field.role));
        continue;
      }
      const sharing = new Sharing(data, column.name, witnesses);
      if (field.role === "identifier" && witnesses.length > 0 && columns.length === 1) {
        const role = identifierRole(column, sharing.around(sampled), sharing.isRepeated);
        if (role) field.role = role;
        else drop(columns, "different in every row, so it can match nothing");
      } else if (["email", "phone", "url"].includes(field.role) && column.values.length >= ROWS_TO_TELL_A_CROWD) {
        const isCrowded = shareOf(sharing.around(sampled), ({ kins }) => kins >= CROWD) > MOST;
        if (isCrowded) drop([column], "its few values are shared by many different rows");
      }
      if (!dropped.includes(column)) standIns.set(column, sharing.standIns(field.role));
    }
  }
  return { fields: withoutColumns(fields, dropped), standIns };
}

/** A written schema is used as it is, so the stand-ins that it does not list as missing are only reported. */
export function standInWarnings(data: Rows, engine: Engine): string[] {
  const fields = engine.parts.columns.map(({ matchClass, readers }) => {
    const slots = [...readers.values()].map((reader) => reader.slots);
    const whole = slots.filter(({ length }) => length === 1).flat(2);
    return { role: usualRole(matchClass) ?? "label", names: slots.flat(2).map(({ colName }) => colName), whole };
  });
  const warnings = new Map<string, string | undefined>();
  for (const field of fields.filter(({ role }) => !ROLES[role].isWeak)) {
    for (const { colName, cleaned } of field.whole) {
      if (warnings.has(colName)) continue;
      const witnesses = [...new Set(witnessesOf(field, fields))].filter((name) => name !== colName);
      const values = new Sharing(data, colName, witnesses)
        .standIns(field.role)
        .flatMap(cleaned ?? ((value) => [value]));
      const step = JSON.stringify({ missing: values.slice(0, MOST_SHOWN) });
      const more = values.length > MOST_SHOWN ? ` (and ${values.length - MOST_SHOWN} more)` : "";
      const advice = `many different rows share values of "${colName}", which may join them. To take these for missing, give the column "clean": [${step}]${more}`;
      warnings.set(colName, values.length > 0 ? advice : undefined);
    }
  }
  return [...warnings.values()].filter((warning) => warning !== undefined);
}
