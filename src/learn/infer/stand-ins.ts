// Holds each identifying column to its promise: it keeps its role only as far as strangers do not share its values.
import { isPersonName, isThingName, ROLES, type Role } from "../roles.ts";
import type { Rows } from "../rows.ts";
import type { ColumnSample } from "./column.ts";
import { columnsOf, withoutColumns, type Field, type LeaveOut } from "./field.ts";
import { NUMBERS_ROWS } from "./left-out.ts";
import { isMostly, MOST, SOME } from "./shapes.ts";
import { Sharing } from "./sharing.ts";

/** Two kins that share a value are a couple, or a change of name. From this many, they are a crowd. */
const CROWD = 3;
/** In fewer rows, one household may be most of the file. */
const ROWS_TO_TELL_A_CROWD = 20;

/** A role, and the names of its columns. */
export interface Named {
  role: Role;
  names: string[];
}

const isName = ({ role }: Named): boolean => isPersonName(role) || isThingName(role);

/** The names tell strangers apart. For a name itself, or without one, all else that identifies does. */
export function witnessesOf(field: Named, fields: Named[]): string[] {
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
    if (ROLES[field.role].isWeak || field.parts.length > 1) continue;
    const columns = columnsOf(field);
    const witnesses = witnessesOf(named[at]!, named);
    const ownNames = columns.filter((column) => !column.says("alias")).map(({ name }) => name);
    for (const column of columns) {
      if (isName(named[at]!) && column.says("alias") && ownNames.length > 0) {
        standIns.set(column, new Sharing(data, column.name, ownNames).sharedAliases());
        continue;
      }
      const sharing = new Sharing(data, column.name, witnesses);
      if (field.role === "identifier" && witnesses.length > 0 && columns.length === 1) {
        const role = identifierRole(column, sharing.around(sampled), sharing.isRepeated);
        if (role) field.role = role;
        else drop(columns, NUMBERS_ROWS);
      } else if (["email", "phone", "url"].includes(field.role) && column.values.length >= ROWS_TO_TELL_A_CROWD) {
        const isCrowded = shareOf(sharing.around(sampled), ({ kins }) => kins >= CROWD) > MOST;
        if (isCrowded) drop([column], "its few values are shared by many different rows");
      }
      if (!dropped.includes(column)) standIns.set(column, sharing.standIns(field.role));
    }
  }
  return { fields: withoutColumns(fields, dropped), standIns };
}
