// Tells what one column holds: by its values first, and by its header where they leave a choice.
import type { Notation } from "../../engine/classes/types.ts";
import type { Role } from "../roles.ts";
import type { ColumnSample } from "./column.ts";
import { COUNTRIES, GENDERS, GIVEN_NAMES, ORGANISATION_WORDS, STREET_WORDS, SURNAMES } from "./vocabulary.ts";

const EMAIL = /\S@[A-Z0-9-]+\.\S/;
const URL = /^(HTTPS?:\/\/|WWW\.)\S+$|^[A-Z0-9.-]+\.(COM|ORG|NET|EDU|GOV|IO|CO\.[A-Z]{2}|DE|FR|NL)(\/\S*)?$/;
const POINT = /^(POINT ?)?[([]?-?\d{1,3}\.\d{2,}[,; ]+-?\d{1,3}\.\d{2,}[)\]]?$/;
const MONTH = "(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]*";
const DATE = new RegExp(
  `^(\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?([T ].*)?|\\d\\d?[-/.]\\d\\d?[-/.](\\d\\d){1,2}( .*)?|` +
    `\\d\\d?\\w{0,2}[-. ]*${MONTH}[-., ]*\\d{2,4}|${MONTH}\\.? \\d\\d?\\w{0,2},? \\d{4})$`,
);
const COMPACT_DATE = /^(1[6-9]|20)\d\d(0\d|1[0-2])[0-3]\d$|^[0-3]\d[0-3]\d(19|20)\d\d$/;
const PHONE =
  /^(\+\d[\d ()./-]{7,}|\(?\d{3}\)?[ ./-]+\d{3}[ .-]+\d{4}|\(?0\d{1,4}\)?[ ./-]+\d[\d .-]{4,}|0\d{9,10})( ?(X|EXT).*)?$/;
const LETTERED_POSTCODE = /^([A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|\d{4} ?[A-Z]{2})$/;
const NUMERIC_POSTCODE = /^\d{4,5}(-\d{3,4}|\.0)?$/;
const AMOUNT = /^[-+]?([A-Z]{3} ?|\W ?)?\d[\d,. ']*(E[-+]?\d+)?( ?[A-Z%]{1,3})?$/;
const HOUSE_AND_STREET = /^\d+[A-Z]?,? +[A-Z].*[A-Z]{2}|(STRASSE|STR\.?|WEG|STRAAT|LAAN|GATAN|VEJ) ?\d+/;
const LIST = /[,;|*].*[,;|*]| AND /;

function dateRole(column: ColumnSample): Role {
  if (column.headerSays("birth")) return "birthDate";
  if (column.headerSays("event") || column.share(/[1-9]:\d\d|:[1-5]/) > 0.5) return "date";
  // Births spread over decades, and the dates on which records were made do not.
  const decades = column.values.map((value) => /\d{3}(?=\d)/.exec(value)?.[0] ?? value.slice(-2, -1));
  const usual = [...new Set(decades)].filter(
    (decade) => decades.filter((each) => each === decade).length > 0.04 * decades.length,
  );
  return usual.length >= 4 || column.values.length < 10 ? "birthDate" : "date";
}

function digitsRole(column: ColumnSample): Role {
  if (column.headerSays("postcode")) return "postcode";
  if (column.headerSays("phone")) return "phone";
  if (column.headerSays("amount")) return "number";
  if (column.shareBetween(1700, 2040) > 0.93) return "year";
  if (column.share(PHONE) > 0.6) return "phone";
  if (column.headerSays("identifier") && column.variety > 0.1) return "identifier";
  if (column.share(NUMERIC_POSTCODE) > 0.93) return "postcode";
  if (column.share(/^\d[\d -]{5,}$/) > 0.8) return column.variety > 0.1 ? "identifier" : "label";
  return column.share(/^\d+$/) > 0.95 && column.distinct < 40 ? "label" : "number";
}

function shortWordsRole(column: ColumnSample): Role | undefined {
  if (column.distinct <= 8 && column.shareWith(GENDERS) > 0.9) return "gender";
  if (column.shareWith(COUNTRIES) > 0.75 || column.headerSays("country")) return "country";
  if (column.headerSays("middleName")) return "middleName";
  if (column.headerSays("givenName") && !column.headerSays("surname") && column.meanWords < 1.7) return "givenName";
  if (column.headerSays("surname") && column.meanWords < 1.7) return "surname";
  if (column.meanWords >= 1.7) return undefined;
  if (column.headerSays("place")) return "place";
  const [given, family] = [column.shareWith(GIVEN_NAMES), column.shareWith(SURNAMES)];
  if (given > 0.15 && given > 2 * family) return "givenName";
  if (family > 0.04 && column.distinct >= Math.min(50, column.values.length / 3)) return "surname";
  return column.share(/^[A-Z]\.?$/) > 0.9 && column.distinct > 12 ? "middleName" : undefined;
}

function wordsRole(column: ColumnSample): Role {
  const { meanWords, variety } = column;
  const streets = Math.max(column.share(HOUSE_AND_STREET), column.shareWith(STREET_WORDS));
  if (meanWords < 12 && streets > (column.headerSays("address") ? 0.2 : 0.5)) return "address";
  const short = meanWords < 2.5 ? shortWordsRole(column) : undefined;
  if (short) return short;
  const organisations = column.shareWith(ORGANISATION_WORDS);
  if (meanWords < 14 && organisations > 0.2) return "companyName";
  const people = column.shareWith(GIVEN_NAMES) + column.shareWith(SURNAMES) / 2;
  const namesOnePerson = meanWords >= 1.7 && meanWords < 4 && column.share(LIST) < 0.1 && column.share(/\d/) < 0.2;
  if (namesOnePerson && people > (column.headerSays("personName") ? 0.05 : 0.25)) return "personName";
  if (column.headerSays("companyName") && meanWords < 14) return "companyName";
  if (column.headerSays("place") && meanWords < 4) return "place";
  return meanWords >= 2.2 || (meanWords >= 1.7 && variety > 0.3) ? "text" : "label";
}

export function roleOf(column: ColumnSample): Role {
  if (column.share(EMAIL) > 0.6) return "email";
  if (column.share(URL) > 0.6) return "url";
  if (column.share(POINT) > 0.6) return "point";
  if (column.share(DATE) > 0.6 || column.share(COMPACT_DATE) > 0.8) return dateRole(column);
  if (column.share(/^[^A-Z]*\d[^A-Z]*$/) > 0.8) return digitsRole(column);
  if (column.share(PHONE) > 0.6) return "phone";
  const withDigits = column.share(/\d/);
  if (column.share(LETTERED_POSTCODE) > 0.6 || (withDigits > 0.6 && column.headerSays("postcode"))) return "postcode";
  if (withDigits > 0.6 && column.headerSays("birth")) return "birthDate";
  if (withDigits > 0.6 && column.headerSays("phone")) return "phone";
  if (column.share(AMOUNT) > 0.8 && (column.share(/\d[.,]\d/) > 0.3 || column.headerSays("amount"))) return "number";
  const isCode = column.share(/^(?=.*\d)[A-Z\d./#-]{4,}$/) > (column.headerSays("identifier") ? 0.4 : 0.75);
  if (isCode) return column.variety > 0.1 ? "identifier" : "label";
  return wordsRole(column);
}

/** How the column writes dates or numbers, where its values show it. */
export function notationOf(column: ColumnSample, role: Role): Notation {
  if (role === "birthDate" || role === "date") {
    const dayFirst = column.share(/^(1[3-9]|2\d|3[01])[-/.](0?\d|1[0-2])[-/.]\d/);
    const monthFirst = column.share(/^(0?\d|1[0-2])[-/.](1[3-9]|2\d|3[01])[-/.]\d/);
    // A column with many of both is left unsettled, and so is read both ways.
    if (dayFirst > 10 * monthFirst) return { dateOrder: "dmy" };
    if (monthFirst > 10 * dayFirst) return { dateOrder: "mdy" };
  }
  if (role === "number") {
    const comma = column.share(/\d,(\d\d?|\d{4,})(?![\d.,])|\d\.\d{3}[.,]\d/);
    const point = column.share(/\d\.(\d\d?|\d{4,})(?![\d.,])|\d,\d{3}[.,]\d/);
    if (comma !== point) return { decimal: comma > point ? "," : "." };
  }
  return {};
}

/** Whether the column only tells apart the `rowCount` rows of the files that have it: a counter, or a unique key. */
export function numbersTheRows(
  column: ColumnSample,
  distinctInAll: number,
  rowCount: number,
  allRows: number,
): boolean {
  if (column.share(/^\S*\d\S*$/) < 0.99 || column.filled < (rowCount < allRows ? (0.8 * rowCount) / allRows : 0.99))
    return false;
  const isUnique = distinctInAll >= rowCount;
  if (column.headerSays("rowNumber") && (isUnique || column.variety > 0.4)) return true;
  if (!isUnique || column.share(/^\D*\d+$/) < 0.99) return isUnique && column.share(/^[\dA-F-]{32,}$/) > 0.99;
  const numbers = column.values.map((value) => Number(value.replace(/^\D*/, "")));
  return Math.max(...numbers) - Math.min(...numbers) < 3 * rowCount;
}
