// JSON has no dates, so these operators read text. A date without a zone is in UTC.
import { DateTime, type DateTimeUnit, type DurationLikeObject } from "luxon";
import { invalid, pick } from "../mistakes.ts";
import {
  type Document,
  documentFor,
  integerFor,
  isDocument,
  isList,
  isNil,
  isNumeric,
  shown,
  textFor,
  toDouble,
} from "./values.ts";

const DAYS = ["MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy", "d MMM yyyy", "d MMMM yyyy", "d-MMM-yyyy", "yyyy/M/d"];
const TIMES = [" h:mm:ss a", "", ", h:mm:ss a", " h:mm a", " H:mm:ss", " H:mm"];
const LOCALE = "en-US";
const PARSERS = TIMES.flatMap((time) => DAYS.map((day) => DateTime.buildFormatParser(day + time, { locale: LOCALE })));
const UNITS = ["year", "quarter", "month", "week", "day", "hour", "minute", "second", "millisecond"] as const;
const WEEKDAYS = { mon: 1, tue: 2, wed: 3, thu: 4, fri: 5, sat: 6, sun: 7 };

function parse(written: string, zone: string): DateTime | undefined {
  if (written.length > 64) return undefined;
  const text = written.trim().replace(/\s+/g, " ");
  const options = { zone, locale: LOCALE };
  if (/^\d{4}-?\d\d/.test(text)) return DateTime.fromISO(text.replace(" ", "T").replace(" ", ""), options);
  for (const parser of PARSERS) {
    const date = DateTime.fromFormatParser(text, parser, options);
    if (date.isValid) return date;
  }
  return DateTime.fromRFC2822(text, options);
}

function zoneOf(timezone: unknown): string {
  const zone = textFor("timezone", timezone ?? "UTC").replace(
    /^([+-]\d\d):?(\d\d)?$/,
    (_, h, m) => `UTC${h}:${m ?? "00"}`,
  );
  if (zone !== "UTC" && !DateTime.fromMillis(0, { zone }).isValid)
    throw invalid(`unknown time zone ${shown(timezone)}`);
  return zone;
}

/** Undefined for what is no date, and for `03/04/1984`, which could be two. */
export function readDate(value: unknown, zone = "UTC"): Date | undefined {
  if (value instanceof Date) return value;
  if (isDocument(value) && "$date" in value) {
    // MongoDB exports a date before 1970 as its milliseconds, in text.
    const milliseconds = isDocument(value.$date) ? value.$date.$numberLong : undefined;
    return readDate(typeof milliseconds === "string" ? Number(milliseconds) : value.$date, zone);
  }
  const date = isNumeric(value)
    ? DateTime.fromMillis(toDouble(value))
    : typeof value === "string"
      ? parse(value, zone)
      : undefined;
  return date?.isValid ? date.toJSDate() : undefined;
}

/** The date of a `{$date}`, and undefined for any other value. */
export const taggedDate = (value: unknown): Date | undefined =>
  isDocument(value) && "$date" in value ? dateFor(value) : undefined;

export function dateFor(value: unknown, zone?: string): Date {
  const date = readDate(value, zone);
  if (!date) throw invalid(`${shown(value)} is not a date that can be read one way: use $dateFromString with a format`);
  return date;
}

const inZone = (value: unknown, timezone: unknown): DateTime =>
  DateTime.fromJSDate(dateFor(value), { zone: zoneOf(timezone) }).setLocale(LOCALE);

function toDate(date: DateTime): Date {
  if (!date.isValid) throw invalid(`no such date: ${date.invalidExplanation ?? date.invalidReason}`);
  return date.toJSDate();
}

const unitOf = (unit: unknown): DateTimeUnit =>
  pick(Object.fromEntries(UNITS.map((name) => [name, name])), textFor("unit", unit), "unit");

function startOf(date: DateTime, { unit, startOfWeek = "sunday" }: Document): DateTime {
  if (unit !== "week") return date.startOf(unitOf(unit));
  const first = pick(WEEKDAYS, textFor("startOfWeek", startOfWeek).slice(0, 3).toLowerCase(), "weekday");
  return date.startOf("day").minus({ days: (date.weekday - first + 7) % 7 });
}

const weekFromSunday = (date: DateTime): number => Math.floor((date.ordinal + 6 - (date.weekday % 7)) / 7);

const TOKENS: Record<string, string> = {
  "%Y": "yyyy",
  "%G": "kkkk",
  "%m": "MM",
  "%b": "MMM",
  "%B": "MMMM",
  "%d": "dd",
  "%j": "ooo",
  "%V": "WW",
  "%H": "HH",
  "%M": "mm",
  "%S": "ss",
  "%L": "SSS",
  "%u": "E",
  "%z": "ZZZ",
  "%%": "'%'",
};
const COMPUTED: Record<string, (date: DateTime) => number | string> = {
  "%w": (date) => (date.weekday % 7) + 1,
  "%U": (date) => String(weekFromSunday(date)).padStart(2, "0"),
  "%Z": (date) => date.offset,
};

const format = (date: DateTime, layout: string): string =>
  layout.replace(/%./g, (code) => String(COMPUTED[code]?.(date) ?? date.toFormat(pick(TOKENS, code, "format code"))));

function fromLayout(text: string, layout: string, zone: string): Date | undefined {
  // A day or a month may have one digit.
  const token = (code: string) => pick(TOKENS, code, "format code").replace(/^(dd|MM|HH)$/, (twice) => twice[0]!);
  const tokens = layout.replace(/%.|[^%']+/g, (part) => (part.startsWith("%") ? token(part) : `'${part}'`));
  if (tokens.length > 100) throw invalid("the format of $dateFromString is too long");
  const date = DateTime.fromFormat(text.slice(0, 200), tokens, { zone, locale: LOCALE });
  return date.isValid ? date.toJSDate() : undefined;
}

const part = (read: (date: DateTime) => number) => (argument: unknown) => {
  const single = isList(argument) ? argument[0] : argument;
  const { date, timezone } = isDocument(single) && !("$date" in single) ? single : { date: single, timezone: "UTC" };
  return isNil(date) ? null : read(inZone(date, timezone));
};

const shift = (name: string, sign: number) => (argument: unknown) => {
  const { startDate, unit, amount, timezone } = documentFor(name, argument);
  if (isNil(startDate) || isNil(amount)) return null;
  return toDate(inZone(startDate, timezone).plus({ [unitOf(unit)]: sign * integerFor(name, amount) }));
};

export const DATE_FUNCTIONS: Record<string, (argument: unknown) => unknown> = {
  $year: part((date) => date.year),
  $month: part((date) => date.month),
  $dayOfMonth: part((date) => date.day),
  $dayOfYear: part((date) => date.ordinal),
  $dayOfWeek: part((date) => (date.weekday % 7) + 1),
  $week: part(weekFromSunday),
  $isoWeek: part((date) => date.weekNumber),
  $isoWeekYear: part((date) => date.weekYear),
  $isoDayOfWeek: part((date) => date.weekday),
  $hour: part((date) => date.hour),
  $minute: part((date) => date.minute),
  $second: part((date) => date.second),
  $millisecond: part((date) => date.millisecond),
  $dateAdd: shift("$dateAdd", 1),
  $dateSubtract: shift("$dateSubtract", -1),
  $dateDiff(argument) {
    const settings = documentFor("$dateDiff", argument);
    if (isNil(settings.startDate) || isNil(settings.endDate)) return null;
    const bound = (date: unknown) => startOf(inZone(date, settings.timezone), settings);
    const unit = unitOf(settings.unit);
    return Math.round(bound(settings.endDate).diff(bound(settings.startDate), unit).get(unit));
  },
  $dateTrunc(argument) {
    const settings = documentFor("$dateTrunc", argument);
    if ((settings.binSize ?? 1) !== 1) throw invalid("$dateTrunc takes no binSize but 1");
    return isNil(settings.date) ? null : toDate(startOf(inZone(settings.date, settings.timezone), settings));
  },
  $dateToString(argument) {
    const { date, timezone, onNull = null, format: layout } = documentFor("$dateToString", argument);
    const standard = `%Y-%m-%dT%H:%M:%S.%L${isNil(timezone) ? "Z" : ""}`;
    return isNil(date) ? onNull : format(inZone(date, timezone), textFor("format", layout ?? standard));
  },
  $dateFromString(argument) {
    const { dateString, format: layout, timezone, onNull = null, onError } = documentFor("$dateFromString", argument);
    if (isNil(dateString)) return onNull;
    const zone = zoneOf(timezone);
    if (isNil(layout))
      return onError === undefined ? dateFor(dateString, zone) : (readDate(dateString, zone) ?? onError);
    const date = fromLayout(textFor("dateString", dateString), textFor("format", layout), zone) ?? onError;
    if (date === undefined) throw invalid(`${shown(dateString)} is no date of the format ${shown(layout)}`);
    return date;
  },
  $dateToParts(argument) {
    const { date, timezone } = documentFor("$dateToParts", argument);
    return isNil(date) ? null : inZone(date, timezone).toObject();
  },
  $dateFromParts(argument) {
    const { timezone, year, ...parts } = documentFor("$dateFromParts", argument);
    if (isNil(year) || Object.values(parts).some(isNil)) return null;
    // Parts are added, so that month 14 carries over into the next year.
    const added: DurationLikeObject = {};
    for (const [unit, amount] of Object.entries(parts)) {
      added[unitOf(unit)] = integerFor(unit, amount) - (unit === "month" || unit === "day" ? 1 : 0);
    }
    const date = DateTime.utc(integerFor("year", year)).plus(added);
    return toDate(date.setZone(zoneOf(timezone), { keepLocalTime: true }));
  },
};
