// Columns that are parts of one value: a date, a point, a street address, a numbered series.
import { areExclusive, areOfOtherFiles, type ColumnSample } from "./column.ts";
import { beside, columnsOf, first, join, withRole, type Field } from "./field.ts";
import { contextRole } from "./role-of.ts";
import { isMostly, MOST, NEARLY_ALL, SHAPES, SOME, streetShare } from "./shapes.ts";
import { WORDS } from "./vocabulary.ts";

/** From this many columns of one header, as track01 to track20, they are one list. */
const LEAST_SERIES = 3;

const areInOneFile = (a: Field, b: Field): boolean => !areOfOtherFiles(columnsOf(a), columnsOf(b));

const isLaterLine = ({ header }: ColumnSample): boolean =>
  header.meanings.has("laterLine") || (header.meanings.has("address") && /[2-5]\W*$/.test(header.written));

function joinDates(fields: Field[]): Field[] {
  const upTo = (column: ColumnSample, most: number, meaning: "month" | "day") =>
    column.shareBetween(1, most) > NEARLY_ALL &&
    (column.says(meaning) || (column.isUnnamed && column.distinct > MOST * most));
  for (const year of withRole(fields, "year")) {
    const near = beside(fields, year, 2).filter((field) => first(field).says("birth") === first(year).says("birth"));
    const month = near.find((field) => upTo(first(field), 12, "month"));
    const day = near.find((field) => field !== month && upTo(first(field), 31, "day"));
    const isBirth = first(year).says("birth") || first(year).isUnnamed;
    if (month && day) fields = join(fields, isBirth ? "birthDate" : "date", [year, month, day]);
  }
  return fields;
}

function joinPoints(fields: Field[]): Field[] {
  const isDegrees = (field: Field, most: number) =>
    field.parts.length === 1 &&
    first(field).share((value) => Math.abs(Number(value.replace(",", "."))) <= most) > NEARLY_ALL;
  const isPrecise = (field: Field) => first(field).isUnnamed && first(field).share(/[.,]\d{3}/) > SOME;
  for (const north of fields.filter((field) => isDegrees(field, 90))) {
    if (!fields.includes(north)) continue;
    const east = first(north).says("latitude")
      ? beside(fields, north, Infinity).find((field) => first(field).says("longitude") && areInOneFile(field, north))
      : beside(fields, north, 1).find((field) => isPrecise(north) && isPrecise(field));
    if (!east || !isDegrees(east, 180)) continue;
    fields = join(fields, "point", first(north).header.text === "X" ? [east, north] : [north, east]);
  }
  return fields;
}

/** The house number first, then the street with what stands around it: direction, type, flat, a second line. */
function joinStreets(fields: Field[]): Field[] {
  const isStreet = (field: Field) =>
    field.role === "address" || (first(field).isUnnamed && first(field).shareWith(WORDS.streetWords) > MOST);
  for (const street of fields.filter(isStreet)) {
    if (!fields.includes(street) || isLaterLine(first(street))) continue;
    const near = (reach: number) =>
      beside(fields, street, reach).filter((field) => field.parts.length === 1 && areInOneFile(field, street));
    const isBareNumber = (column: ColumnSample) =>
      (column.isUnnamed || /^(NO|NR|NUM|NUMBER|NUMMER|NUMERO)$/.test(column.header.text)) &&
      column.share(SHAPES.houseNumber) > NEARLY_ALL &&
      column.share(SHAPES.numericPostcode) < NEARLY_ALL;
    const number = isMostly(first(street), "digit")
      ? undefined
      : (near(4).find((field) => first(field).says("houseNumber")) ??
        near(1).find((field) => isBareNumber(first(field))));
    const isNextLine = (field: Field) =>
      field.role === "address" &&
      fields.indexOf(field) > fields.indexOf(street) &&
      isLaterLine(first(field)) &&
      !areExclusive(columnsOf(field), columnsOf(street));
    const line = near(1).find(isNextLine);
    // A second line that names a building or a district would only blur the street.
    const isOfStreet = line && Math.max(first(line).share(SHAPES.digit), streetShare(first(line))) > 2 * SOME;
    const rest = near(4).filter((field) => first(field).says("streetPart") || (isOfStreet && field === line));
    const members = [
      ...(number ? [number] : []),
      ...fields.filter((field) => field === street || rest.includes(field)),
    ];
    if (members.length > 1) fields = join(fields, "address", members);
  }
  const [, ...others] = withRole(fields, "address");
  for (const field of others) if (isLaterLine(first(field))) field.role = "place";
  return fields;
}

function joinSeries(fields: Field[]): Field[] {
  const words = withRole(fields, "title", "text", "label", "authors").filter((field) => !first(field).isUnnamed);
  for (const text of new Set(words.map((field) => first(field).header.text))) {
    const series = words.filter((field) => first(field).header.text === text && /\d/.test(first(field).header.written));
    const isAuthors = series[0]?.role === "authors";
    if (series.length >= (isAuthors ? 2 : LEAST_SERIES) && !first(series[0]!).says("alias", "name")) {
      fields = join(fields, isAuthors ? "authors" : "text", series);
    }
  }
  return fields;
}

/** An address with no number and no street is a place. Four or five digits are a postcode only beside either. */
function doubtAddresses(fields: Field[]): Field[] {
  for (const field of withRole(fields, "address").filter(({ parts }) => parts.length === 1)) {
    const column = first(field);
    if (column.share(SHAPES.digit) + column.shareWith(WORDS.streetWords) + streetShare(column) < SOME)
      field.role = "place";
  }
  const hasAddress = withRole(fields, "address", "place").length > 0;
  for (const field of withRole(fields, "postcode")) {
    const column = first(field);
    if (!hasAddress && !column.says("postcode") && !isMostly(column, "letter")) field.role = contextRole(column);
  }
  return fields;
}

export const joinParts = (fields: Field[]): Field[] =>
  doubtAddresses(joinSeries(joinStreets(joinPoints(joinDates(fields)))));
