// Which fields name the entity. Another name in the same rows, a director's or an employer's, only describes it.
import { isPersonName, ROLES, type Role } from "../roles.ts";
import { areExclusive, repeatedShare, sharedVocabulary, shareWithout, type ColumnSample } from "./column.ts";
import { addAlternative, beside, columnsOf, filled, first, join, withRole, type Field } from "./field.ts";
import { contextRole } from "./role-of.ts";
import { isMostly, MOST, nameShapedShare, NEARLY_ALL, organisationShare, SHAPES, SOME } from "./shapes.ts";

const WHOLE_NAMES: Role[] = ["personName", "companyName", "title"];
/** How well a column's header fits it to name the entity. A person outranks a firm, or colleagues would be one. */
const FIT = { person: 1.6, named: 1, byValues: 0.6, unknown: 0.4, ofAnother: 0.25 };
const LONGEST_NAME = 25;
/** Each column further right is this much less likely to be the name. */
const FURTHER_RIGHT = 0.93;
/** An unknown column must have this merit to name the entity, unless nothing else identifies it. */
const LEAST_MERIT = 0.15;

const shareRows = (a: Field, b: Field): boolean => !areExclusive(columnsOf(a), columnsOf(b));
const isUnnamed = (field: Field): boolean => first(field).isUnnamed;
const speaksOfPeople = (fields: Field[]): boolean =>
  withRole(fields, "birthDate", "gender").length > 0 || fields.some((field) => first(field).says("birth"));

/** "Name" beside "Vorname" is the surname, and "nombre" beside "apellidos" the given name. So is an unknown column. */
export function completeNames(fields: Field[]): void {
  const couldBeName = (field: Field) =>
    field.role === "label" && isUnnamed(field) && !isMostly(first(field), "digit") && first(field).variety > SOME / 2;
  for (const [known, other] of [
    ["givenName", "surname"],
    ["surname", "givenName"],
  ] as const) {
    for (const part of withRole(fields, known).filter((field) => !first(field).says("alias"))) {
      if (withRole(fields, other).some((field) => shareRows(field, part))) continue;
      const isBareName = (field: Field) =>
        ["title", "personName"].includes(field.role) &&
        first(field).says("name") &&
        first(field).header.meanings.size === 1 &&
        repeatedShare(first(part), [first(field)]) < MOST;
      const near = beside(fields, part, 3).filter((field) => shareRows(field, part));
      const found = near.find(isBareName) ?? near.slice(0, 2).find(couldBeName);
      if (found && (!isUnnamed(part) || isUnnamed(found) || first(found).meanWords < 2)) found.role = other;
    }
  }
  // Places and firms bear people's names too, so a part that only its values suggest needs its fellow, or other signs.
  for (const part of withRole(fields, "givenName", "surname").filter(isUnnamed)) {
    const others = withRole(fields, "givenName", "surname").filter((field) => field !== part && shareRows(field, part));
    const isTaken = others.some(
      (field) => field.role === part.role && (!isUnnamed(field) || fields.indexOf(field) < fields.indexOf(part)),
    );
    const isWhole = withRole(fields, ...WHOLE_NAMES).some((field) => !isUnnamed(field) && shareRows(field, part));
    if (isTaken || isWhole || (others.length === 0 && !speaksOfPeople(fields))) part.role = "label";
  }
  const [a, b] = fields;
  const isNameless = withRole(fields, "givenName", "surname", ...WHOLE_NAMES).length === 0;
  if (a && b && isNameless && [a, b].every((field) => couldBeName(field) && first(field).meanWords < 1.3)) {
    [a.role, b.role] = first(a).distinct <= first(b).distinct ? ["givenName", "surname"] : ["surname", "givenName"];
  }
}

/** "van der" in a column of its own is part of the surname. */
export function joinParticles(fields: Field[]): Field[] {
  for (const particle of fields.filter((field) => first(field).says("particle"))) {
    const surname = beside(fields, particle, 3).find(({ role }) => role === "surname");
    if (surname) fields = join(fields, "surname", [particle, surname]);
  }
  return fields;
}

function fitOf(field: Field): number {
  const column = first(field);
  if (!WHOLE_NAMES.includes(field.role)) {
    return isUnnamed(field) || column.header.text === "LABEL" ? FIT.unknown : FIT.ofAnother;
  }
  if (column.says("alias")) return FIT.byValues;
  // Whether a list is of firms or of their officers, only the order of its columns tells.
  if (column.says("officer")) return field.role === "personName" ? FIT.named : FIT.ofAnother;
  if (isUnnamed(field)) return FIT.byValues;
  return field.role === "personName" ? FIT.person : FIT.named;
}

function merit(field: Field, fields: Field[]): number {
  const column = first(field);
  const others = fields.filter((other) => shareRows(other, field));
  const isList = column.share(SHAPES.list) > MOST || column.meanWords > LONGEST_NAME;
  // A name is in nearly every row of its file, and few rows share it.
  const inFile = column.written.filter((cell) => cell !== undefined).length / (column.written.length || 1);
  const fullness = (filled(field) + filled(field) / (inFile || 1)) / 2;
  const mostDistinct = Math.max(1, ...others.map((other) => first(other).distinct));
  const variety = Math.min(1, column.distinct / (mostDistinct * (isUnnamed(field) ? MOST : SOME)));
  return fitOf(field) * (isList ? SOME : 1) * fullness * variety * FURTHER_RIGHT ** others.indexOf(field);
}

/** What a column of names is, where its header and words leave that to the rest of its rows. */
function kindOfName(field: Field, fields: Field[]): Role {
  const column = first(field);
  if (column.says("title")) return "title";
  if (organisationShare(column) > SOME) return "companyName";
  const around = fields.filter((other) => other !== field && shareRows(other, field));
  const has = (...roles: Role[]) => withRole(around, ...roles).length > 0;
  const shaped = nameShapedShare(column);
  if (speaksOfPeople(around) && shaped > 2 * SOME) return "personName";
  if (shaped > MOST && around.some((other) => first(other).says("ofPeople"))) return "personName";
  // Among the names of firms and shops, some are one word and some say what they are.
  const isPlainNames = shaped > NEARLY_ALL && organisationShare(column) < SOME / 4 && column.meanWords <= 4;
  if (isPlainNames && has("address", "phone", "email") && !has("point")) return "personName";
  return has("address", "phone") ? "companyName" : "title";
}

function pickSubjects(fields: Field[]): Field[] {
  const canName = (field: Field) =>
    field.parts.length === 1 &&
    isMostly(first(field), "letter") &&
    !first(field).says("relative", "category", "honorific") &&
    [...WHOLE_NAMES, "authors", "text", "label", "place"].includes(field.role);
  const ranked = fields
    .filter(canName)
    .map((field) => ({ field, worth: merit(field, fields) }))
    .sort((a, b) => b.worth - a.worth);
  const isAnothers = (field: Field) => first(field).says("officer", "authors");
  const own = withRole(fields, "givenName", "surname", "personName").filter((field) => !isAnothers(field));
  const parts = withRole(fields, "givenName", "surname").filter(
    (part) => !isAnothers(part) || !own.some((field) => shareRows(field, part)),
  );
  // Where most rows that name a firm or a work name no person, or only an officer, the firm or work is the entity.
  const outranks = ({ field }: { field: Field }, part: Field) =>
    ["companyName", "title"].includes(field.role) &&
    shareRows(field, part) &&
    (first(part).says("authors") ||
      (first(part).says("officer") && fields.indexOf(field) < fields.indexOf(part)) ||
      shareWithout(columnsOf(field), parts.flatMap(columnsOf)) > MOST);
  const subjects = parts.filter((part) => !ranked.slice(0, 1).some((best) => outranks(best, part)));
  const isIdentified = fields.some(
    ({ role }) => !ROLES[role].isWeak && role !== "point" && !WHOLE_NAMES.includes(role),
  );
  for (const { field, worth } of ranked) {
    const isWholeOfParts =
      field.role === "personName" && parts.some((part) => repeatedShare(first(part), columnsOf(field)) > MOST);
    const rivals = isWholeOfParts ? subjects.filter((subject) => !parts.includes(subject)) : subjects;
    if (rivals.some((subject) => shareRows(subject, field))) continue;
    const isKin = subjects.some((subject) => sharedVocabulary(columnsOf(subject), columnsOf(field)) > SOME);
    const isNeeded = subjects.length === 0 && (!isIdentified || (worth > LEAST_MERIT && field.role !== "place"));
    if (WHOLE_NAMES.includes(field.role) || isNeeded || (isKin && worth > LEAST_MERIT)) subjects.push(field);
  }
  return subjects;
}

/** Whether a column holds other names of the subject: aliases, or its name in another language. */
function isOtherName(column: ColumnSample, subject: Field): boolean {
  const own = first(subject);
  if (column.says("relative", "officer", "authors") || !isMostly(column, "letter")) return false;
  return (
    column.says("alias") ||
    (own.says("alias") && column.says("name")) ||
    (column.header.text === own.header.text && own.says("name"))
  );
}

export function chooseSubjects(fields: Field[]): Field[] {
  for (const field of withRole(fields, "title")) field.role = kindOfName(field, fields);
  const subjects = pickSubjects(fields);
  const wholes = subjects.filter(({ role }) => role !== "givenName" && role !== "surname");
  for (const whole of wholes.filter(({ role }) => ROLES[role].isWeak)) whole.role = kindOfName(whole, fields);
  const isOfThings = subjects.some(({ role }) => role === "title");
  const isOfPeople = subjects.some(({ role }) => isPersonName(role));
  return fields.filter((field) => {
    if (subjects.includes(field)) return true;
    const column = first(field);
    const canBeName = [...WHOLE_NAMES, "givenName", "surname", "text", "label"].includes(field.role);
    const named = canBeName && wholes.find((whole) => shareRows(whole, field) && isOtherName(column, whole));
    if (named) addAlternative(named, field);
    else if (isPersonName(field.role) || field.role === "authors") field.role = isOfThings ? "authors" : "text";
    else if (WHOLE_NAMES.includes(field.role)) field.role = "text";
    else if (field.role === "variant" && !isOfThings && !column.says("generation")) field.role = contextRole(column);
    else if (["middleName", "secondSurname"].includes(field.role) && !isOfPeople) field.role = "label";
    else if (field.role === "birthDate" && !isOfPeople && !column.says("birth") && subjects.length > 0)
      field.role = "date";
    return !named;
  });
}
