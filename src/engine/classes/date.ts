import { fold } from "../text/fold.ts";
import { ANY_CENTURY, DAY, defiesOrder, hintsAtDate, readingsOf } from "./date/parse.ts";
import { cleanSpan, type Span, spanOf, YEAR } from "./date/span.ts";
import type { Notation } from "./types.ts";
import { because, type Why } from "./value/kind.ts";
import { plain } from "./value/plain.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

/** One way to read a date. The parts are as written, so 1860-05-60 is one digit from 1860-05-20. */
interface Reading {
  digits: string;
  /** -1 where the year has two digits. */
  century: number;
  /** -1 where it is not given. */
  year: number;
  /** 0 where it is not given, as for `day`. */
  month: number;
  day: number;
  /** Days since 1970, or NaN where there is no such day. */
  serial: number;
}

interface DateParts {
  text: string;
  /** Empty where the text is no date. */
  readings: Reading[];
  /** Of a date that is known only roughly, which has no readings. */
  span: Span | undefined;
}

const OR = " or ";
const ISO = /^(?!0000|1604)\d{4}-\d\d-(?!00)\d\d$/;
const READING = /^(?:\d\d|XX)\d\d(?:-\d\d){0,2}$|^--\d\d-\d\d$/;
/** What databases and spreadsheets write for no date. 1970-01-01 is also a living person's birthday, so it stays. */
const PLACEHOLDER =
  /^(?:0000|9999|XX00$|XX99-99|(?:0001|1753|1900)-01-01$|1900-01$|1899-12-3[01]$|(?:2099|2999)-12-31$|1111-11-11$|4712-12-31$)/;

function clean(text: string, { dateOrder }: Notation): string | undefined {
  const standard = ISO.test(text) ? text : (cleanSpan(text, dateOrder) ?? readingsOf(text, dateOrder).join(OR));
  if (standard) return PLACEHOLDER.test(standard) ? undefined : standard;
  const folded = fold(text);
  return /^(?:[-0./ :DMYX?]*|9[-9./]{3,})$/i.test(text) || !hintsAtDate(folded) ? undefined : folded;
}

const inEitherCentury = (date: string): string[] =>
  /^XX\d/.test(date) ? ["19", "20"].map((century) => century + date.slice(2)) : [date];

function toReading(text: string): Reading {
  if (text.startsWith("--")) return { ...toReading(`${ANY_CENTURY}00${text.slice(1)}`), year: -1 };
  const century = text.startsWith(ANY_CENTURY) ? -1 : +text.slice(0, 2);
  const [year, month, day] = [+text.slice(2, 4), +text.slice(5, 7), +text.slice(8)];
  const exists = century > 0 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
  return {
    digits: text.replaceAll("-", ""),
    century,
    year,
    month,
    day,
    serial: exists ? Date.UTC(century * 100 + year, month - 1, day) / DAY : NaN,
  };
}

/** The slips between two pairs of digits: one wrong digit or a swap of the two is one. */
function slips(a: number, b: number): number {
  if (a === b) return 0;
  const [aUnits, bUnits] = [a % 10, b % 10];
  return aUnits === bUnits || a - aUnits === b - bUnits || aUnits * 10 + (a - aUnits) / 10 === b ? 1 : 2;
}

function scorePartial(a: Reading, b: Reading, yearSlips: number, why: Why): number {
  const hasMonths = a.month !== 0 && b.month !== 0;
  const wrong = yearSlips + (hasMonths ? slips(a.month, b.month) : 0);
  if (wrong === 0 && a.day === b.day && a.month === b.month) return because(why, 100, "the same date");
  if (wrong === 0) return because(why, hasMonths ? 82 : 70, "they agree as far as the less exact one goes");
  if (wrong === 1 && hasMonths) return because(why, 40, "one digit differs in a partial date");
  const nextYear = a.month === b.month && a.century === b.century && Math.abs(a.year - b.year) === 1;
  return nextYear ? because(why, 40, "a year apart") : because(why, 0, "different dates");
}

function scoreReadings(a: Reading, b: Reading, why: Why): number {
  if (a.year < 0 || b.year < 0) {
    const agree = a.month === b.month && a.day === b.day;
    return agree ? because(why, 85, "the same day and month, and one has no year") : because(why, 0, "different days");
  }
  const yearSlips = slips(a.year, b.year) + (a.century < 0 || b.century < 0 ? 0 : slips(a.century, b.century));
  if (a.day === 0 || b.day === 0) return scorePartial(a, b, yearSlips, why);
  const wrong = yearSlips + slips(a.month, b.month) + slips(a.day, b.day);
  if (wrong === 0) return because(why, 100, "the same date");
  const swapped = a.month === b.day && a.day === b.month;
  if (swapped && yearSlips === 0) return because(why, 86, "day and month are swapped");
  const isSwapAcross = wrong === 2 && withinSlips(a.digits, b.digits, 1);
  if (wrong === 1 || isSwapAcross) return because(why, 78, "one digit is wrong, or two are swapped");
  if (Math.abs(a.serial - b.serial) === 1) return because(why, 78, "a day apart");
  if (a.month === b.month && a.day === b.day && Math.abs(a.century * 100 + a.year - b.century * 100 - b.year) === 1) {
    return because(why, 78, "a year apart to the day");
  }
  if (wrong === 2 || (swapped && yearSlips === 1)) return because(why, 35, "two slips apart");
  return because(why, 0, "different dates");
}

/** A range of more years than this says too little to count as agreement, and makes no more keys. */
const MOST_YEARS = 12;

function scoreRough([first, last]: Span, other: DateParts, why: Why): number {
  const dates = other.text.split(OR).flatMap(inEitherCentury);
  const spans = dates.map(spanOf).filter((span) => span !== undefined);
  const gap = Math.min(...spans.map(([from, to]) => Math.max(from - last, first - to)));
  if (gap > 0)
    return gap < YEAR ? because(why, 40, "within a year of the range") : because(why, 0, "outside the range");
  const widest = Math.max(last - first, ...spans.map(([from, to]) => to - from));
  return widest < MOST_YEARS * YEAR ? because(why, 70, "within the range") : because(why, 50, "within a wide range");
}

function score(a: DateParts, b: DateParts, why: Why): number {
  if (a.span) return scoreRough(a.span, b, why);
  if (b.span) return scoreRough(b.span, a, why);
  if (a.readings.length === 0 || b.readings.length === 0) {
    const close = a.text.length >= 8 && b.text.length >= 8 && withinSlips(a.text, b.text, 1);
    return because(why, close ? 70 : 0, "not both are dates, so they were compared as text");
  }
  let best = 0;
  for (const left of a.readings) {
    for (const right of b.readings) {
      const reasons = why && [];
      const each = scoreReadings(left, right, reasons);
      if (each < best) continue;
      best = each;
      why?.splice(0, why.length, ...(reasons ?? []));
    }
  }
  return best;
}

/** Without the century, and with day and month in order of size, one key serves every reading and a swap. */
function key({ year, month, day }: Reading): string {
  return day === 0 ? `${year}-${month}` : `${year}-${Math.min(month, day)}-${Math.max(month, day)}`;
}

/** A range meets each of its years, where that is given alone or in another range. */
function yearKeys([first, last]: Span): string[] {
  const [from, to] = [Math.floor(first / YEAR), Math.floor(last / YEAR)];
  return Array.from({ length: Math.min(to - from + 1, MOST_YEARS) }, (_, at) => key(toReading(String(from + at))));
}

export const matchDate = valueClass<DateParts>({
  clean,
  parse(text) {
    const readings = text.split(OR);
    if (readings.every((each) => READING.test(each)))
      return { text, readings: readings.map(toReading), span: undefined };
    return { text, readings: [], span: spanOf(text) };
  },
  score,
  keys: ({ text, readings: [first], span }) => (span ? yearKeys(span) : [first ? key(first) : text]),
  exactKeys: (text) => (text.includes(OR) ? text.split(OR).flatMap(inEitherCentury) : inEitherCentury(text)),
  describe({ text, readings, span }) {
    if (span) return [`a date known roughly: ${text}`];
    if (readings.length === 0) return [`not a date, kept as text: ${text}`];
    const lines = [`date: ${text}`];
    if (readings.length > 1) lines.push("day and month can be read both ways; the column's dateOrder would settle it");
    if (text.startsWith(ANY_CENTURY)) lines.push("the year has two digits, so any century agrees");
    return lines;
  },
  unsettled(raw, { dateOrder }) {
    if (ISO.test(raw)) return undefined;
    const doubtful = dateOrder ? defiesOrder(plain(raw), dateOrder) : clean(plain(raw), {})?.includes(OR);
    return doubtful ? "dateOrder" : undefined;
  },
});

export default { compares: "a date", role: "birthDate", create: matchDate } as const;
