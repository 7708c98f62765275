// When a record's own system last changed it, as its table's `updatedColumn` says.
import { isPlaceholder } from "./classes/placeholder.ts";
import { ANY_CENTURY, readingsOf } from "./classes/date/parse.ts";
import type { FieldWarning, SourceRecord } from "./data.ts";
import { textOf } from "./paths.ts";
import type { TableColumn, TableReader } from "./tables.ts";
import { fold } from "./text/fold.ts";

const CLOCK =
  /(?<![\d:+])(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AP])\.?M\b\.?)? ?(?:GMT|UTC)?(?:([+-])(\d\d):?(\d\d)?(?![\d./-]))?/i;
const COMPACT = /^(\d{8})[T ]?(\d\d)(\d\d)(\d\d)/;
/** Seconds or milliseconds since 1970. */
const EPOCH = /^(?:\d{9,10}(?:\.\d+)?|\d{13})$/;
/** A spreadsheet's day, with the time as its fraction. */
const SERIAL = /^\d{5}[.,](\d+)$/;
/** As POSIX reads a year of two digits. */
const FIRST_OF_1900S = 69;

function secondsIntoDay(text: string): number {
  const fraction = SERIAL.exec(text)?.[1];
  if (fraction) return Number(`0.${fraction}`) * 86_400;
  const clock = CLOCK.exec(text.replace(COMPACT, "$1 $2:$3:$4"));
  if (!clock) return 0;
  const [, hour, minute, second = "0", half, sign, zoneHour = "0", zoneMinute = "0"] = clock;
  const hours = half ? (Number(hour) % 12) + (half.toUpperCase() === "P" ? 12 : 0) : Number(hour);
  const zone = (sign === "-" ? -60 : 60) * (60 * Number(zoneHour) + Number(zoneMinute));
  return 3600 * hours + 60 * Number(minute) + Number(second.replace(",", ".")) - zone;
}

/** The moments that a text can mean, the earliest first, in milliseconds. A time without a zone counts as UTC. */
function momentsOf(text: string, { dateOrder }: TableColumn): number[] {
  if (EPOCH.test(text)) return [Number(text) * (/^\d{13}$/.test(text) ? 1 : 1000)];
  return readingsOf(text, dateOrder)
    .filter((day) => /^[\dX]{4}/.test(day))
    .map((day) => Date.parse(day.replace(ANY_CENTURY, Number(day.slice(2, 4)) < FIRST_OF_1900S ? "20" : "19")))
    .filter((midnight) => !Number.isNaN(midnight))
    .map((midnight) => midnight + 1000 * secondsIntoDay(text));
}

function statedMoments({ table, columns }: TableReader, record: SourceRecord): number[] | undefined {
  const column = table.updatedColumn === undefined ? undefined : columns.get(table.updatedColumn);
  const given = textOf(column?.read(record)[0]?.value) ?? "";
  const text = (column?.cleaned ? column.cleaned(given)[0] : given)?.trim();
  return column && text && !isPlaceholder(fold(text)) ? momentsOf(text, column) : undefined;
}

/** In milliseconds; undefined where the record does not say. */
export const updatedAt = (table: TableReader, record: SourceRecord): number | undefined =>
  statedMoments(table, record)?.[0];

export function updatedWarnings(table: TableReader, record: SourceRecord): FieldWarning[] {
  const colName = table.table.updatedColumn;
  const moments = colName === undefined ? undefined : statedMoments(table, record);
  if (colName === undefined || !moments || moments.length === 1) return [];
  const doubt =
    moments.length === 0
      ? "is no date, so its record counts as undated."
      : 'can be read in two ways, and counts as the earlier. Set "dateOrder": "dmy" or "mdy" on the column.';
  return [{ colName, message: `The updatedColumn "${colName}" has a value that ${doubt}` }];
}
