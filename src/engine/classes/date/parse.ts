import { fold } from "../../text/fold.ts";
import type { Notation } from "../types.ts";
import { monthMisspelt, monthNamed } from "./months.ts";

/** An order that is "only" never yields to the other. */
type Order = Notation["dateOrder"] | "only dmy" | "only mdy";

/** Stands for the century of a two-digit year. Guessing one would need a clock, and a match must not depend on one. */
export const ANY_CENTURY = "XX";

export const DAY = 86_400_000;
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);
const LAST_YEAR = 2199;
/** The last day of 2099. A higher number is no serial date. */
const LAST_SERIAL = 73_050;
/** A birthday without a year, as vCard writes it, or with the year that stands for none. Apple's is 1604. */
const NO_YEAR = /^(?:-|0000|1604|XXXX|\?{4})-(0[1-9]|1[0-2])-?(0[1-9]|[12]\d|3[01])$/;
const TIME_OF_DAY =
  /(?:(?<=\d)T|(?<!\d))\d{1,2}[:H]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]\.?M\b\.?)?(?: ?(?:Z\b|GMT|UTC))?(?: ?[+-]\d\d(?::?\d\d)?(?![\d./-]))?/;
/** "8 pm", Oracle's "12.00.00.000000 AM", and an hour alone after a whole date. */
const OTHER_TIME = / \d\d?(?:\.\d+)* ?[AP]M\b|(?<=^\d+[-./]\w+[-./]\d+)[ T]\d\d(?:\.\d+)*$/;
const TRAILING_ZONE = /(?<=^\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)$/;
const COMPACT_TIME = /(?<=^\d{8})[T ]?\d{6}(?:\.\d+)?(?:Z|[+-]\d{4})?$/;
const MOST_WORDS = 12;
const ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];
const WEEKDAY = /^(?:MON|TUES?|WED(?:NES)?|THU(?:RS?)?|FRI|SAT(?:UR)?|SUN)(?:DAY)?$/;

const isYear = (text: string): boolean => +text >= 1000 && +text <= LAST_YEAR;
const isMonth = (text: string): boolean => +text >= 1 && +text <= 12;
const isDay = (text: string): boolean => +text >= 1 && +text <= 31;
const isoDay = (time: number): string => new Date(time).toISOString().slice(0, 10);

/** A zero day, or a zero day and month, is how many systems write a partial date. */
function write(year: string, month = "0", day = "0"): string[] {
  if ((year.length !== 4 && year.length !== 2) || month.length > 2 || day.length > 2) return [];
  const parts = [year.padStart(4, ANY_CENTURY), month.padStart(2, "0"), day.padStart(2, "0")];
  while (parts.at(-1) === "00") parts.pop();
  return [parts.join("-")];
}

/** The column's order yields only where it gives no date and the other order gives one. */
function yearLast(first: string, second: string, year: string, order: Order): string[] {
  if (order === "only dmy") return write(year, second, first);
  if (order === "only mdy") return write(year, first, second);
  const dayFirst = isMonth(second) && +first <= 31;
  const monthFirst = isMonth(first) && +second <= 31;
  if (dayFirst !== monthFirst) return dayFirst ? write(year, second, first) : write(year, first, second);
  if (order === "dmy" || +first === +second) return write(year, second, first);
  if (order === "mdy") return write(year, first, second);
  return [...write(year, first, second), ...write(year, second, first)].sort();
}

function eightDigits(digits: string, order: Order): string[] {
  const [year, month, day] = [digits.slice(0, 4), digits.slice(4, 6), digits.slice(6)];
  const [first, second, last] = [digits.slice(0, 2), digits.slice(2, 4), digits.slice(4)];
  const yearFirstFits = isYear(year) && isMonth(month) && isDay(day);
  const yearLastFits = isYear(last) && isDay(first) && isDay(second) && (isMonth(first) || isMonth(second));
  if (yearLastFits && (!yearFirstFits || +year < 1300)) return yearLast(first, second, last, order);
  return write(year, month, day);
}

function oneNumber(digits: string, order: Order): string[] {
  switch (digits.length) {
    case 4:
    case 5:
      if (+digits > LAST_YEAR && +digits <= LAST_SERIAL && digits !== "9999")
        return [isoDay(EXCEL_EPOCH + +digits * DAY)];
      return write(digits);
    case 6:
      if (/^(?:19|20)\d\d(?:0[1-9]|1[0-2])$/.test(digits)) return write(digits.slice(0, 4), digits.slice(4));
      return fromNumbers([digits.slice(0, 2), digits.slice(2, 4), digits.slice(4)], order);
    case 7:
      // A spreadsheet dropped the zero of 07021984.
      return /(?:19|20)\d\d$/.test(digits) ? eightDigits(`0${digits}`, order) : [];
    case 8:
      return eightDigits(digits, order);
    case 9:
    case 10:
      return [isoDay(+digits * 1000)];
    case 12:
      return /^(?:19|20)\d\d[01]\d[0-3]\d/.test(digits) ? eightDigits(digits.slice(0, 8), order) : [isoDay(+digits)];
    case 13:
      return [isoDay(+digits)];
    default:
      return [];
  }
}

function fromNumbers([a, b, c]: string[], order: Order): string[] {
  if (a === undefined) return [];
  if (b === undefined) return oneNumber(a, order);
  if (c === undefined) return a.length === 4 ? write(a, b) : b.length === 4 ? write(b, a) : [];
  return a.length === 4 || (+a > 31 && c.length < 4) ? write(a, b, c) : yearLast(a, b, c, order);
}

const withoutYear = (month: string, day: string): string[] =>
  isDay(day) && day.length <= 2 ? [`--${month.padStart(2, "0")}-${day.padStart(2, "0")}`] : [];

function withMonth(month: string, [a, b]: string[]): string[] {
  if (a === undefined) return [];
  if (b === undefined) return a.length === 4 || +a > 31 ? write(a, month) : withoutYear(month, a);
  return a.length === 4 || (+a > 31 && b.length < 4) ? write(a, month, b) : write(b, month, a);
}

function monthAmong(words: string[]): number | undefined {
  // From the end, since a weekday comes first and may look like a month: "mar. 17 févr. 1984".
  for (const word of words.toReversed()) {
    const month = word.length >= 3 && !WEEKDAY.test(word) ? (monthNamed(word) ?? monthMisspelt(word)) : undefined;
    if (month) return month;
  }
  return words.length === 1 ? ROMAN.indexOf(words[0] ?? "") + 1 || undefined : undefined;
}

/** Whether folded text has anything of a date: a digit or a month. */
export const hintsAtDate = (folded: string): boolean =>
  /[\d月]/.test(folded) || monthAmong(folded.match(/\p{L}{3,}/gu)?.slice(0, MOST_WORDS) ?? []) !== undefined;

/** Whether a text is a date only in the order that its column does not have. */
export function defiesOrder(text: string, order: "dmy" | "mdy"): boolean {
  const [forced] = readingsOf(text, `only ${order}`);
  return forced !== undefined && !isMonth(forced.slice(5, 7)) && forced !== readingsOf(text, order)[0];
}

/** The dates that a text can mean, each as YYYY, YYYY-MM, YYYY-MM-DD or --MM-DD: one, two if ambiguous, or none. */
export function readingsOf(text: string, order: Order): string[] {
  if (/^\d{5}[.,]\d+$/.test(text)) return oneNumber(text.slice(0, 5), order);
  const yearless = NO_YEAR.exec(text) ?? /^(\d\d?)[月월] ?(\d\d?)[日일]$/.exec(text);
  if (yearless) return withoutYear(yearless[1]!, yearless[2]!);
  const date = fold(text.replace(/[年月日년월일]/g, " "))
    .replace(TRAILING_ZONE, "")
    .replace(COMPACT_TIME, "")
    .replace(TIME_OF_DAY, " ")
    .replace(OTHER_TIME, " ")
    .replace(/^\/DATE\((\d+)[-+\d]*\)\/$/, "$1")
    .replace(/^(\d{4}|\d{7,8})\.0$/, "$1");
  const numbers = date.match(/\d+/g) ?? [];
  if (numbers.length === 0 || numbers.length > 3) return [];
  const words = numbers.length < 3 ? (date.match(/\p{L}+/gu) ?? []) : [];
  const month = words.length <= MOST_WORDS ? monthAmong(words) : undefined;
  if (month) return withMonth(String(month), numbers);
  // A word that is no month may change the meaning: "Q3 2019", "17 Fbe 1984".
  if (words.length > 0 && (numbers.length > 1 || numbers[0]?.length !== 4)) return [];
  return fromNumbers(numbers, order);
}
