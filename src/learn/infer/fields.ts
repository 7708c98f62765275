// From columns to fields: what is left out, what is joined, and which field names the entity.
import { isPersonName, isThingName, ROLES, type Role } from "../roles.ts";
import { areExclusive, repeatedShare, sharedVocabulary, type ColumnSample } from "./column.ts";
import { roleOf } from "./role-of.ts";

const MOST_FIELDS = 16;
const REPEATS = 0.7;

/** One thing to compare. Its parts are joined in order, and the columns of one part are alternatives. */
export interface Field {
  role: Role;
  /** Where a person chose one. Unset, it is the role's. */
  matchClass?: string;
  parts: ColumnSample[][];
}

export type LeaveOut = (columns: ColumnSample[], reason: string) => void;

export const columnsOf = (field: Field): ColumnSample[] => field.parts.flat();
const first = (field: Field): ColumnSample => field.parts[0]![0]!;
const filled = (field: Field): number =>
  Math.max(...field.parts.map((part) => part.reduce((sum, column) => sum + column.filled, 0)));

/** Puts the joined field where the first of its members stood. */
function replace(fields: Field[], members: Field[], joined: Field): Field[] {
  const at = fields.findIndex((field) => members.includes(field));
  return fields.flatMap((field, position) => (position === at ? [joined] : members.includes(field) ? [] : [field]));
}

const join = (fields: Field[], role: Role, members: Field[]): Field[] =>
  replace(fields, members, { role, parts: members.flatMap((member) => member.parts) });

const beside = (fields: Field[], field: Field, reach: number): Field[] =>
  fields.filter((other, at) => other !== field && Math.abs(at - fields.indexOf(field)) <= reach);

function joinDates(fields: Field[]): Field[] {
  const upTo = (column: ColumnSample, most: number, header: "month" | "day") =>
    column.shareBetween(1, most) > 0.9 && (column.headerSays(header) || column.distinct > 0.7 * most);
  for (const year of fields.filter(({ role }) => role === "year")) {
    const near = beside(fields, year, 2);
    const month = near.find((field) => upTo(first(field), 12, "month") && !first(field).headerSays("day"));
    const day = near.find((field) => field !== month && upTo(first(field), 31, "day"));
    if (month && day) fields = join(fields, "birthDate", [year, month, day]);
  }
  return fields;
}

function joinPoints(fields: Field[]): Field[] {
  const degrees = (column: ColumnSample, most: number) =>
    column.share((value) => Math.abs(Number(value.replace(",", "."))) <= most) > 0.97;
  const isPrecise = (column: ColumnSample) => column.share(/[.,]\d{3}/) > 0.15;
  for (let at = 0; at + 1 < fields.length; at++) {
    const pair = [fields[at]!, fields[at + 1]!];
    if (first(pair[0]!).headerSays("longitude") || !degrees(first(pair[0]!), 90)) pair.reverse();
    const [north, east] = [first(pair[0]!), first(pair[1]!)];
    const isNamed = north.headerSays("latitude") && east.headerSays("longitude");
    if (degrees(north, 90) && degrees(east, 180) && (isNamed || (isPrecise(north) && isPrecise(east)))) {
      fields = join(fields, "point", pair);
    }
  }
  return fields;
}

function joinStreets(fields: Field[]): Field[] {
  for (const number of fields.filter((field) => field.parts.length === 1)) {
    const column = first(number);
    if (column.share(/^\d{1,5} ?[A-Z]?$/) < 0.85 || !["number", "label", "postcode"].includes(number.role)) continue;
    const isNamed = column.headerSays("houseNumber");
    if (!isNamed && (number.role === "postcode" || column.headerSays("amount"))) continue;
    const lacksNumber = (field: Field) => field.parts.length === 1 && first(field).share(/^\d+ |\d$/) < 0.3;
    const near = beside(fields, number, 1).filter(lacksNumber);
    const after = fields[fields.indexOf(number) + 1];
    const street =
      near.find((field) => field.role === "address" || first(field).headerSays("address")) ??
      near.find(
        (field) => field === after && ["label", "text"].includes(field.role) && (isNamed || column.distinct > 100),
      );
    if (street) fields = join(fields, "address", [number, street]);
  }
  return fields;
}

/** Of a whole and its parts the parts stay, if they make up most of it. A long text yields to the name inside it. */
function dropRepeats(fields: Field[], leaveOut: LeaveOut): Field[] {
  const isWords = (field: Field) =>
    field.parts.length === 1 && first(field).values.length >= 3 && first(field).distinct > 2;
  let kept = fields;
  const drop = (field: Field, others: Field[]) => {
    leaveOut(columnsOf(field), `it repeats ${others.map((other) => first(other).name).join(" and ")}`);
    kept = kept.filter((other) => other !== field);
  };
  for (const whole of fields.filter(isWords).sort((a, b) => first(b).meanWords - first(a).meanWords)) {
    if (!kept.includes(whole) || whole.role === "email" || whole.role === "url") continue;
    const parts = kept.filter(
      (part) => part !== whole && isWords(part) && repeatedShare(first(part), [first(whole)]) > REPEATS,
    );
    const usual = parts.filter((part) => filled(part) > 0.7 * filled(whole));
    const name = usual.find((part) => first(part).variety > 0.8 * first(whole).variety && first(part).meanWords > 3);
    if (usual.length >= 2 && repeatedShare(first(whole), usual.map(first)) > REPEATS) drop(whole, usual);
    else if (name && first(whole).meanWords > 2 * first(name).meanWords) drop(whole, [name]);
    else for (const part of parts) if (filled(part) < 1.3 * filled(whole)) drop(part, [whole]);
  }
  return kept;
}

/** Names that no word list knows: a column of single words beside a known name, or the first two such columns. */
function completeNames(fields: Field[]): void {
  const couldBeName = (field: Field) =>
    field.role === "label" && first(field).share(/\d/) < 0.1 && first(field).variety > 0.1 && filled(field) > 0.3;
  const has = (role: Role) => fields.find((field) => field.role === role && filled(field) > 0.3);
  for (const [known, other] of [
    ["givenName", "surname"],
    ["surname", "givenName"],
  ] as const) {
    const found = has(known) && !has(other) && beside(fields, has(known)!, 2).find(couldBeName);
    if (found) found.role = other;
  }
  // Many places and firms bear a surname, so one alone is taken for a person's only where the rest speaks of people.
  const lone = has("surname");
  const speaksOfPeople = (["givenName", "birthDate", "gender", "email"] as const).some(has);
  if (lone && !speaksOfPeople && !first(lone).headerSays("surname")) lone.role = "label";
  const [a, b] = fields;
  if (
    a &&
    b &&
    !fields.some(({ role }) => isPersonName(role) || isThingName(role)) &&
    couldBeName(a) &&
    couldBeName(b)
  ) {
    if (first(a).meanWords > 1.3 || first(b).meanWords > 1.3 || first(a).headerSays("name")) return;
    [a.role, b.role] = first(a).distinct <= first(b).distinct ? ["givenName", "surname"] : ["surname", "givenName"];
  }
}

/** Where some rows have a full name and the others have its parts, the parts are joined to meet it. */
function joinNames(fields: Field[]): Field[] {
  const parts = (["givenName", "middleName", "surname"] as const).flatMap(
    (role) => fields.find((field) => field.role === role) ?? [],
  );
  if (parts.length < 2) return fields;
  const isOtherForm = (field: Field) =>
    field.role === "personName" && areExclusive(columnsOf(field), parts.flatMap(columnsOf));
  return fields.some(isOtherForm) ? join(fields, "personName", parts) : fields;
}

function mergeAlternatives(fields: Field[]): Field[] {
  const people = fields.filter(({ role }) => isPersonName(role)).flatMap(columnsOf);
  const isOfPeople = (field: Field) => people.length > 0 && !areExclusive(columnsOf(field), people);
  const mean = (a: Field, b: Field) => {
    const isText = (role: Role) => role === "text" || isThingName(role);
    if (a.role !== b.role && !(isText(a.role) && isText(b.role))) return false;
    // An organisation's own name is not a person's employer.
    if (isText(a.role) && isOfPeople(a) !== isOfPeople(b)) return false;
    if (a.parts.length > 1 && b.parts.length > 1 && a.parts.length !== b.parts.length) return false;
    const isPlain = a.role === b.role && !["identifier", "label", "text", "number", "place", "date"].includes(a.role);
    return areExclusive(columnsOf(a), columnsOf(b)) && (isPlain || sharedVocabulary(first(a), first(b)) > 0.2);
  };
  const merged: Field[] = [];
  for (const field of fields) {
    const same = merged.find((other) => mean(other, field));
    if (!same) merged.push(field);
    else {
      const [long, short] = same.parts.length >= field.parts.length ? [same, field] : [field, same];
      same.parts = long.parts.map((part, at) => [...part, ...(short.parts[at] ?? [])]);
    }
  }
  return merged;
}

/** One name says what the entity is. Another in the same rows, a director's or an employer's, only describes it. */
function chooseSubject(fields: Field[]): void {
  const canName = (field: Field) =>
    field.role === "personName" || field.role === "companyName" || ["text", "label"].includes(field.role);
  const merit = (field: Field) => {
    const column = first(field);
    const isList = column.share(/[,;|*].*[,;|*]/) > 0.3 || column.meanWords > 20;
    const fit = (column.headerSays("name") ? 2 : 1) * (isList ? 0.4 : 1) * (field.role === "label" ? 0.6 : 1);
    return fit * filled(field) * Math.min(1, 3 * column.variety) * 0.85 ** fields.indexOf(field);
  };
  const split = fields.filter(({ role }) => role === "givenName" || role === "surname");
  const isOfPeople = split.length > 0 && Math.max(...split.map(filled)) > 0.5;
  const best = fields.filter(canName).sort((a, b) => merit(b) - merit(a))[0];
  const needsName = best && (merit(best) > 0.15 || fields.every(({ role }) => ROLES[role].isWeak));
  const subject = isOfPeople ? split : needsName ? [best] : [];
  for (const field of fields) {
    if (subject.includes(field)) field.role = ROLES[field.role].isWeak ? "title" : field.role;
    else if (field.role === "personName" || field.role === "companyName") {
      if (subject.length > 0 && !areExclusive(columnsOf(field), subject.flatMap(columnsOf))) field.role = "text";
    }
  }
}

/** A second given name, surname, address line or date adds to the first, but is not to be trusted as much. */
function demoteSeconds(fields: Field[]): void {
  const lesser = { givenName: "middleName", surname: "middleName", address: "place", birthDate: "date" } as const;
  const fullName = fields.find((field) => field.role === "personName" && field.parts.length > 1);
  for (const [role, instead] of Object.entries(lesser)) {
    const all = fields.filter((field) => field.role === role);
    const most = Math.max(...all.map(filled));
    const main = (instead === "middleName" && fullName) || all.find((field) => filled(field) > 0.8 * most)!;
    for (const field of all.filter((other) => other !== main)) {
      // Towns bear people's names too, and stand further off.
      field.role = instead === "middleName" && !beside(fields, main, 2).includes(field) ? "label" : instead;
    }
  }
}

function dropWeakest(fields: Field[], leaveOut: LeaveOut): Field[] {
  const worth = (field: Field) => (ROLES[field.role].isWeak ? 0 : 1) + filled(field);
  const isTooSparse = (field: Field) => worth(field) < 0.3 && !["middleName", "gender"].includes(field.role);
  const kept = fields
    .filter((field) => !isTooSparse(field))
    .sort((a, b) => worth(b) - worth(a))
    .slice(0, MOST_FIELDS);
  for (const field of fields) if (!kept.includes(field)) leaveOut(columnsOf(field), "too little to go by");
  return fields.filter((field) => kept.includes(field));
}

export function inferFields(columns: ColumnSample[], leaveOut: LeaveOut): Field[] {
  let fields: Field[] = columns.map((column) => ({ role: roleOf(column), parts: [[column]] }));
  fields = dropRepeats(joinStreets(joinPoints(joinDates(fields))), leaveOut);
  completeNames(fields);
  fields = mergeAlternatives(joinNames(mergeAlternatives(fields)));
  demoteSeconds(fields);
  chooseSubject(fields);
  return dropWeakest(fields, leaveOut);
}
