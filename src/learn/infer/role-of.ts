// Tells what one column holds. Values of an unmistakable shape decide; then a header that the values bear out; then the
// values alone. What is still unknown is context.
import type { Role } from "../roles.ts";
import type { ColumnSample } from "./column.ts";
import {
  holdsGenders,
  isMostly,
  holdsPeople,
  MOST,
  nameShapedShare,
  NEARLY_ALL,
  organisationShare,
  SHAPES,
  SOME,
  streetShare,
  THE_BULK,
  yearsOf,
} from "./shapes.ts";
import { EAST_ASIAN, WORDS } from "./vocabulary.ts";

/** Births spread over a generation and lie well back. The dates on which rows were made do neither. */
const BIRTHS = { leastSpan: 15, latestMedian: 2000 };
/** From this mean number of words, values are phrases and not single names or labels. */
const PHRASE = 1.7;
const LONG_PHRASE = 2.5;
/** Fewer distinct values than this are categories, though some are also surnames. */
const FEW_SURNAMES = 50;

const hasDigits = (column: ColumnSample): boolean => isMostly(column, "digit");
const isWords = (column: ColumnSample): boolean => isMostly(column, "letter") && !hasDigits(column);

export const contextRole = (column: ColumnSample): Role =>
  column.meanWords >= LONG_PHRASE || column.share((value) => value.length > 5 && EAST_ASIAN.test(value)) > MOST
    ? "text"
    : "label";

function dateRole(column: ColumnSample): Role {
  if (column.says("birth")) return "birthDate";
  if (!column.isUnnamed || column.share(SHAPES.timeOfDay) > SOME) return "date";
  const years = yearsOf(column);
  const at = (share: number) => years[Math.floor(share * years.length)]!;
  return at(0.9) - at(0.1) >= BIRTHS.leastSpan && at(0.5) <= BIRTHS.latestMedian ? "birthDate" : "date";
}

/** Links into one site name its pages, and not each entity's own site. */
function linkRole(column: ColumnSample): Role {
  const hosts = new Set(column.values.map((value) => value.replace(/^\w+:\/\//, "").split("/")[0]));
  return hosts.size > SOME * column.distinct && (hosts.size > 1 || column.distinct === 1) ? "url" : "identifier";
}

function roleByShape(column: ColumnSample): Role | undefined {
  if (isMostly(column, "email")) return "email";
  if (isMostly(column, "doi")) return "identifier";
  if (isMostly(column, "url") && !column.says("name", "companyName")) return linkRole(column);
  if (isMostly(column, "duration")) return "label";
  if (isMostly(column, "point")) return "point";
  return isMostly(column, "date") && !column.says("phone", "identifier") ? dateRole(column) : undefined;
}

function numberRoleByHeader(column: ColumnSample): Role | undefined {
  if (column.says("postcode")) return "postcode";
  if (column.says("phone")) return column.share(/(\d\D*){6}/) > MOST ? "phone" : "label";
  if (column.says("houseNumber", "streetPart")) return "label";
  if (column.says("month", "day") && column.shareBetween(0, 31) > MOST) return "label";
  if (column.says("amount") && !column.says("identifier")) return isMostly(column, "amount") ? "number" : "label";
  if (column.says("year") && column.share(/^\D*(\d\d?|\d{4})(\.0)?\D*$/) > MOST) return "year";
  if (column.says("birth") && !column.says("place"))
    return column.shareBetween(1000, 2100) > NEARLY_ALL ? "year" : "birthDate";
  if (column.says("date", "lifeEvent") && !column.says("key"))
    return column.shareBetween(1000, 2100) > NEARLY_ALL ? "year" : "date";
  if (column.says("identifier")) return "identifier";
  if (column.says("variant") && column.share(/\d{4}/) < MOST) return "variant";
  if (column.says("code")) return "code";
  return column.says("key") && column.meanWords < 6 && !column.says("address", "name") ? "identifier" : undefined;
}

/** Under a header such as "name", which leaves open what is named. */
function namedRole(column: ColumnSample): Role {
  if (organisationShare(column) > SOME) return "companyName";
  const isPeople = holdsPeople(column) || (column.says("personName") && nameShapedShare(column) > MOST);
  return isPeople ? "personName" : "title";
}

function nameRoleByHeader(column: ColumnSample): Role | undefined {
  const [given, family] = [column.says("givenName"), column.says("surname")];
  if (column.says("particle", "honorific")) return "label";
  if (column.says("generation")) return "variant";
  if (family && (given || / (AND|FIRST|Y|E|ET|UND) |^FIRST|^NOMBRE/.test(column.header.text))) return "personName";
  if (family) return column.says("second") || /2\D*$/.test(column.header.written) ? "secondSurname" : "surname";
  if (column.says("middleName")) return "middleName";
  return given ? "givenName" : undefined;
}

function wordRoleByHeader(column: ColumnSample): Role | undefined {
  if (column.says("gender") && column.meanWords < PHRASE) return "gender";
  const isKey = / (ID|KEY|REF)$|^ID$/.test(column.header.text) && column.share(/ /) < SOME;
  if (isKey) return column.says("code") ? "code" : "identifier";
  if (column.says("country") && !column.says("identifier", "key")) return "country";
  if (column.says("place") && !column.says("address", "key", "code", "postcode", "title") && isWords(column)) {
    return organisationShare(column) > MOST ? "companyName" : "place";
  }
  const part = isWords(column) ? nameRoleByHeader(column) : undefined;
  if (part) return part;
  if (column.says("streetPart")) return "label";
  if (column.says("address") && isMostly(column, "letter") && !column.says("postcode", "email", "url", "houseNumber")) {
    return column.says("place") && streetShare(column) < SOME ? "place" : "address";
  }
  return undefined;
}

function textRoleByHeader(column: ColumnSample): Role | undefined {
  if (column.says("country")) return isWords(column) ? "country" : undefined;
  if (column.says("authors")) return "authors";
  if (column.says("collection", "description")) return "text";
  if (column.says("variant") && !column.says("name", "title")) return "variant";
  if (column.says("code")) return column.says("name") && column.meanWords >= PHRASE ? "title" : "code";
  if (column.says("category")) return "label";
  if (column.says("title")) return column.shareWith(WORDS.honorifics) > MOST ? "label" : "title";
  if (column.says("companyName")) return "companyName";
  return column.says("name", "personName", "alias") ? namedRole(column) : undefined;
}

function numberRole(column: ColumnSample): Role | undefined {
  if (column.share(SHAPES.compactDate) > THE_BULK) return dateRole(column);
  if (column.shareBetween(1700, 2040) > NEARLY_ALL) return "year";
  if (isMostly(column, "phone")) return "phone";
  if (isMostly(column, "letteredPostcode") || column.share(SHAPES.numericPostcode) > NEARLY_ALL) return "postcode";
  if (column.share(/^\d{1,5}$/) > NEARLY_ALL) return "label";
  if (column.share(SHAPES.amount) > THE_BULK && column.share(/\d[.,]\d|^[^\dA-Z]/) > SOME) return "number";
  return isMostly(column, "code") ? "identifier" : undefined;
}

function nameRole(column: ColumnSample): Role | undefined {
  if (organisationShare(column) > SOME) return "companyName";
  if (holdsPeople(column)) return "personName";
  if (column.meanWords >= PHRASE || !isWords(column) || !column.isUnnamed) return undefined;
  const [given, family] = [column.shareWith(WORDS.givenNames), column.shareWith(WORDS.surnames)];
  if (given > SOME && given > 2 * family) return "givenName";
  return family > SOME / 4 && column.distinct >= Math.min(FEW_SURNAMES, column.values.length / 3)
    ? "surname"
    : undefined;
}

function wordRole(column: ColumnSample): Role {
  if (streetShare(column) > 2 * SOME) return "address";
  if (holdsGenders(column)) return "gender";
  if (column.meanWords < LONG_PHRASE && column.shareWith(WORDS.countries) > THE_BULK) return "country";
  // Under a header that says something else, May and June are no names.
  const mayName = column.isUnnamed || column.says("officer", "typeLabel");
  return (mayName ? nameRole(column) : undefined) ?? contextRole(column);
}

function ownRole(column: ColumnSample): Role {
  const withDigits = hasDigits(column);
  return (
    roleByShape(column) ??
    wordRoleByHeader(column) ??
    (withDigits ? numberRoleByHeader(column) : undefined) ??
    (isMostly(column, "letter") ? textRoleByHeader(column) : undefined) ??
    (withDigits ? numberRole(column) : undefined) ??
    wordRole(column)
  );
}

/** A father's name or a spouse's birthday describes the entity, and is not its own. */
export function roleOf(column: ColumnSample): Role {
  const role = ownRole(column);
  if (!column.says("relative")) return role;
  return role === "birthDate" ? "date" : contextRole(column);
}
