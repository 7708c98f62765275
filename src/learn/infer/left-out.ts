// Why a column is no evidence, where that shows in the column alone.
import type { Rows } from "../rows.ts";
import type { ColumnSample } from "./column.ts";
import { isMostly, NEARLY_ALL, SHAPES, SOME } from "./shapes.ts";

/** In fewer rows, one value throughout may be what duplicates share. */
const ROWS_TO_TELL_A_CONSTANT = 20;
/** A counter skips few numbers: its range is under this many times the rows. */
const WIDEST_COUNTER = 3;

export const HOW_ENTERED = "about how the row was entered, not who or what it is";

/** As "E-mail 1 - Type" or `address.@xml:lang` does. */
const labelsAnother = (column: ColumnSample): boolean =>
  column.says("typeLabel") &&
  !column.says("streetPart") &&
  (column.says("email", "phone", "address", "url", "identifier", "key", "name", "relative", "date") ||
    /\d|@/.test(column.header.written));

/** "Listed on" and "verified" do. "Listed name" and "verified email" are the entity's own. */
function tellsOfEntry(column: ColumnSample): boolean {
  if (column.says("birth")) return false;
  const isOwn = column.says("name", "title", "companyName", "address", "email", "phone") && !isMostly(column, "date");
  return column.says("entry") || (column.says("entryEvent") && !isOwn);
}

/** Whether it is a counter or a unique key in the files that have it. */
function numbersTheRows(column: ColumnSample, data: Rows): boolean {
  const position = data.columns.indexOf(column.name);
  if (position < 0 || column.values.length < 2 || column.share(/^\S*\d\S*$/) < 0.99) return false;
  const rowCount = data.valueIds(position).reduce((rows, id) => rows + Number(id > 0), 0);
  const isUnique = data.distinctCount(position) >= rowCount;
  if (column.says("rowNumber")) return isUnique || column.variety > 2 * SOME;
  if (!isUnique || column.header.meanings.size > Number(column.says("key"))) return false;
  if (column.share(/^\D*\d+$/) < 0.99) return column.share(/^[\dA-F-]{32,}$/) > 0.99;
  const numbers = column.values.map((value) => Number(value.replace(/^\D*/, "")));
  return Math.max(...numbers) - Math.min(...numbers) < WIDEST_COUNTER * rowCount;
}

/** `varies` says that some column has more than one value. */
export function reasonAgainst(column: ColumnSample, data: Rows, varies: boolean): string | undefined {
  if (column.values.length === 0 && column.cells.length > 0) return "empty";
  if (column.says("earlierResult") || column.name === "_id") return "the result of an earlier run";
  if (labelsAnother(column)) return "only a label for another column";
  if (tellsOfEntry(column)) return HOW_ENTERED;
  if (column.share(SHAPES.ipAddress) > NEARLY_ALL && !column.says("phone", "identifier")) return HOW_ENTERED;
  const isStamp = isMostly(column, "date") && isMostly(column, "timeOfDay");
  if (isStamp && !column.says("birth", "lifeEvent")) return HOW_ENTERED;
  if (numbersTheRows(column, data)) return "only numbers the rows";
  const isConstant = varies && column.distinct === 1 && column.values.length >= ROWS_TO_TELL_A_CONSTANT;
  return isConstant ? "the same in every row" : undefined;
}
