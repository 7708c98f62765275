// A person's word on how a column is to be compared outranks what its values suggest.
import type { MatchClassName } from "../../schema/types.ts";
import { ROLES, usualRole, withName } from "../roles.ts";
import type { ColumnSample } from "./column.ts";
import { columnsOf, withoutColumns, type Field } from "./field.ts";
import { roleOf } from "./role-of.ts";

export function correctFields(
  fields: Field[],
  columns: ColumnSample[],
  classes: ReadonlyMap<string, MatchClassName | null>,
): Field[] {
  let corrected = fields;
  for (const column of columns) {
    const wanted = classes.get(column.name);
    const present = corrected.find((field) => columnsOf(field).includes(column));
    if (!wanted || (present && ROLES[present.role].matchClass === wanted)) continue;
    const seen = roleOf(column);
    corrected = [
      ...withoutColumns(corrected, [column]),
      {
        role: ROLES[seen].matchClass === wanted ? seen : (usualRole(wanted) ?? seen),
        matchClass: wanted,
        parts: [[column]],
      },
    ];
  }
  if (corrected === fields) return fields;
  const roles = withName(corrected.map(({ role }) => role));
  return corrected.map((field, at) => ({ ...field, role: roles[at]! }));
}
