// From columns to fields: what is joined, what names the entity, what are alternatives, and what is left out.
import { isPersonName, isThingName, ROLES, type Role } from "../roles.ts";
import {
  areExclusive,
  areOfOtherFiles,
  repeatedShare,
  sharedVocabulary,
  shareWithout,
  type ColumnSample,
} from "./column.ts";
import {
  addAlternative,
  columnsOf,
  filled,
  first,
  isName,
  join,
  NAME_PARTS,
  withRole,
  type Field,
  type LeaveOut,
} from "./field.ts";
import { joinParts } from "./joins.ts";
import { HOW_ENTERED } from "./left-out.ts";
import { roleOf } from "./role-of.ts";
import { SOME, usualPattern } from "./shapes.ts";
import { chooseSubjects, completeNames, joinParticles } from "./subject.ts";

const MOST_FIELDS = 16;
/** Columns are held against each other pair by pair. */
const MOST_COLUMNS = 120;
/** The share of a column's words that another must hold to repeat it. */
const REPEATS = 0.7;
/** Context in a smaller share of the rows is too little to go by. */
const LEAST_FILLED = 0.3;

/** So small a share of the rows may lose a value, where the others gain by it. */
const FEW_ROWS = 0.03;

/** One entity may have several of these, and which column holds which is chance. */
const SEVERAL: Role[] = ["email", "phone", "url", "address", "postcode", "givenName", "surname"];
/** Columns of such a role may hold quite different things, so their values must show that they are one. */
export const VAGUE: Role[] = ["label", "text", "place", "number", "date", "code", "variant", "identifier"];

/** Of a whole name or address and its parts, those stay that every row has. */
function dropWholes(fields: Field[], leaveOut: LeaveOut): Field[] {
  let kept = fields;
  for (const whole of withRole(fields, "personName", "title", "address", "text")) {
    const roles: Role[] = whole.role === "address" ? ["address", "place", "postcode", "country"] : NAME_PARTS;
    const parts = withRole(kept, ...roles).filter(
      (part) => part !== whole && repeatedShare(first(part), columnsOf(whole)) > REPEATS,
    );
    const columns = parts.flatMap(columnsOf);
    if (parts.length < 2 || repeatedShare(first(whole), columns) < REPEATS) continue;
    const drop = (repeating: Field[], repeated: Field[]) => {
      leaveOut(repeating.flatMap(columnsOf), `it repeats ${repeated.map((field) => first(field).name).join(" and ")}`);
      kept = kept.filter((field) => !repeating.includes(field));
    };
    if (shareWithout(columnsOf(whole), columns) <= FEW_ROWS) drop([whole], parts);
    else if (whole.role === "personName" && shareWithout(columns, columnsOf(whole)) <= FEW_ROWS) drop(parts, [whole]);
  }
  return kept;
}

/** Context that a name already holds, or that holds the name, would count it twice. */
function dropRepeats(fields: Field[], leaveOut: LeaveOut): Field[] {
  const repeats = (field: Field, other: Field): boolean => {
    if (other === field || first(field).distinct < 3 || filled(other) < REPEATS * filled(field)) return false;
    if (repeatedShare(first(field), columnsOf(other)) > REPEATS) return isName(other.role) || other.role === field.role;
    return isThingName(other.role) && field.role === "text" && repeatedShare(first(other), columnsOf(field)) > 1 / 2;
  };
  let kept = fields;
  for (const field of withRole(fields, "text", "label", "place", "country", "identifier").toReversed()) {
    const other = kept.find(
      (each) => repeats(field, each) && (each.role === field.role || ["text", "label"].includes(field.role)),
    );
    if (!other) continue;
    leaveOut(columnsOf(field), `it repeats ${first(other).name}`);
    kept = kept.filter((each) => each !== field);
  }
  return kept;
}

function areAlternatives(a: Field, b: Field): boolean {
  const [left, right] = [columnsOf(a), columnsOf(b)];
  const isExclusive = areExclusive(left, right);
  if (a.role === b.role && !VAGUE.includes(a.role)) {
    if (isExclusive) return true;
    const isOtherName = first(a).says("alias") || first(b).says("alias");
    const isWhole = a.parts.length === 1 && b.parts.length === 1;
    const isPostal = a.role !== "postcode" || first(b).says("postcode");
    return SEVERAL.includes(a.role) && isWhole && isPostal && (!isPersonName(a.role) || isOtherName);
  }
  const isSameHeader = first(a).header.text === first(b).header.text && !first(a).isUnnamed;
  if (a.role === b.role && isSameHeader && a.parts.length === b.parts.length) return true;
  if (!isExclusive) return false;
  const isWhole = (role: Role) => role === "personName" || isThingName(role);
  const isWords = (role: Role) => ["label", "text", "place"].includes(role);
  const areKin = a.role === b.role || [isWhole, isWords].some((is) => is(a.role) && is(b.role));
  if (!areKin || (a.parts.length > 1 && b.parts.length > 1 && a.parts.length !== b.parts.length)) return false;
  if (!areOfOtherFiles(left, right))
    return !isName(a.role) && a.role !== "identifier" && sharedVocabulary(left, right) > 2 * SOME;
  return (
    sharedVocabulary(left, right) > SOME ||
    (a.role === "identifier" && usualPattern(first(a)) === usualPattern(first(b)))
  );
}

function mergeAlternatives(fields: Field[]): Field[] {
  const merged: Field[] = [];
  for (const field of fields) {
    const same = merged.find((other) => areAlternatives(other, field));
    if (!same) merged.push(field);
    else {
      if (same.role === "label" || (same.role === "title" && isName(field.role))) same.role = field.role;
      addAlternative(same, field);
    }
  }
  return merged;
}

/** Where some rows have only a full name, the parts of the others are joined to meet it. */
function joinNames(fields: Field[]): Field[] {
  const parts = NAME_PARTS.flatMap((role) => withRole(fields, role).slice(0, 1));
  const [whole] = withRole(fields, "personName");
  if (!whole || parts.length === 0) return fields;
  const joined = join(fields, "personName", parts).filter((field) => field !== whole);
  addAlternative(
    withRole(joined, "personName").find((field) => first(field) === first(parts[0]!))!,
    whole,
  );
  return joined;
}

/** A second given name, surname, address, postcode or date of birth adds to the first, but is not to be trusted as much. */
function demoteSeconds(fields: Field[]): void {
  const lesser = {
    givenName: "middleName",
    surname: "secondSurname",
    address: "text",
    postcode: "code",
    birthDate: "date",
  } as const;
  for (const [role, instead] of Object.entries(lesser)) {
    const all = withRole(fields, role as Role);
    const most = Math.max(...all.map(filled));
    const full = all.filter((field) => filled(field) >= REPEATS * most);
    const main = full.find((field) => !first(field).isUnnamed) ?? full[0];
    for (const field of all) if (field !== main) field.role = instead;
  }
}

/** The date of a work is its own. That of a person or a firm, unless it is of their life, is that of the row. */
function dropEntryDates(fields: Field[], leaveOut: LeaveOut): Field[] {
  const isOfThings = !fields.some(({ role }) => isPersonName(role) || role === "companyName");
  const isOwn = (column: ColumnSample) =>
    column.says("lifeEvent", "birth") || (isOfThings && column.says("date", "year"));
  const entered = withRole(fields, "date").filter((field) => !isOwn(first(field)) && fields.length > 1);
  leaveOut(entered.flatMap(columnsOf), HOW_ENTERED);
  return fields.filter((field) => !entered.includes(field));
}

function keepBest(fields: Field[], most: number, leastFilled: number, leaveOut: LeaveOut): Field[] {
  const tellsApart = ({ role }: Field) => !ROLES[role].isWeak || [...NAME_PARTS, "gender", "variant"].includes(role);
  const worths = new Map(fields.map((field) => [field, Number(tellsApart(field)) + filled(field)]));
  const worth = (field: Field) => worths.get(field)!;
  const kept = fields
    .filter((field) => worth(field) >= leastFilled)
    .sort((a, b) => worth(b) - worth(a))
    .slice(0, most);
  leaveOut(
    fields.filter((field) => !kept.includes(field)).flatMap(columnsOf),
    "too rarely filled, or too weak beside the other columns",
  );
  return fields.filter((field) => kept.includes(field));
}

export const dropWeakest = (fields: Field[], leaveOut: LeaveOut): Field[] =>
  keepBest(fields, MOST_FIELDS, LEAST_FILLED, leaveOut);

export function inferFields(columns: ColumnSample[], leaveOut: LeaveOut): Field[] {
  const all = columns.map((column) => ({ role: roleOf(column), parts: [[column]] }));
  let fields = joinParts(keepBest(all, MOST_COLUMNS, 0, leaveOut));
  completeNames(fields);
  fields = chooseSubjects(dropWholes(joinParticles(fields), leaveOut));
  fields = mergeAlternatives(dropEntryDates(fields, leaveOut));
  demoteSeconds(fields);
  return dropRepeats(joinNames(fields), leaveOut);
}
