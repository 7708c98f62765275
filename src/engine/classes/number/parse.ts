import type { Notation } from "../types.ts";
import { withoutLeadingZeros } from "../value/plain.ts";

const NUMBER =
  /^([^\d.,]{0,8}(?:(?<=[A-Z]{2})\. ?)?)([.,]?\d(?:[\d.,' _]*\d)?)(?:[.,]-*)?(?:E([+-]?\d{1,3}))?([^\d]{0,20})$/;
const AMBIGUOUS = /^[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^\d{1,3}(?:[.,' _]\d{2,3})*[.,' _]\d{3}$|^\d*$/;
const POWERS_OF_TEN = new Map(
  Object.entries({ K: 3, THOUSAND: 3, MN: 6, MIO: 6, MLN: 6, MILLION: 6, BN: 9, MRD: 9, BILLION: 9, TRILLION: 12 }),
);
/** Alone, M may be metres and B bytes. */
const POWERS_OF_MONEY = new Map(Object.entries({ M: 6, MM: 6, B: 9 }));

let currencies: Set<string> | undefined;
function isCurrency(word: string): boolean {
  currencies ??= new Set([
    ...Intl.supportedValuesOf("currency"),
    "KR",
    "ZŁ",
    "KČ",
    "RS",
    "EURO",
    "EUROS",
    "DOLLARS",
    "円",
    "元",
    "원",
  ]);
  return /\p{Sc}/u.test(word) || currencies.has(word);
}

/** Where the decimal mark stands, or -1. The column's setting decides only where the digits do not. */
function decimalAt(digits: string, decimal: Notation["decimal"]): number {
  const at = Math.max(digits.lastIndexOf("."), digits.lastIndexOf(","));
  const mark = digits.charAt(at);
  if (at < 0 || digits.indexOf(mark) < at) return -1;
  return AMBIGUOUS.test(digits) && mark !== (decimal ?? ".") ? -1 : at;
}

/** Moves the decimal point in text, so that no digit is lost to floating point. */
function shifted(whole: string, fraction: string, places: number): string {
  const point = whole.length + places;
  const digits = point < 0 ? "0".repeat(-point) + whole + fraction : (whole + fraction).padEnd(point, "0");
  const head = withoutLeadingZeros(digits.slice(0, Math.max(point, 0))) || "0";
  const tail = digits.slice(Math.max(point, 0)).replace(/0+$/, "");
  return tail ? `${head}.${tail}` : head;
}

/** A number in upper-case text as "-1250.5", followed by its unit if it has one. A currency is not a unit. */
export function parseNumber(text: string, decimal: Notation["decimal"]): string | undefined {
  const [, before = "", digits, exponent = "0", after = ""] = NUMBER.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const at = decimalAt(digits, decimal);
  const whole = at < 0 ? digits : digits.slice(0, at);
  const fraction = at < 0 ? "" : digits.slice(at + 1).replaceAll(" ", "");
  const lead = before.replace(/[-+(. ]/g, "");
  if (!GROUPED.test(whole) || /\D/.test(fraction) || (lead && !isCurrency(lead))) return undefined;

  const words = after.match(/\p{Sc}|[^-\p{Sc}). ]+/gu) ?? [];
  const [first = "", ...others] = words.filter((word) => !isCurrency(word));
  const isMoney = lead !== "" || words.some(isCurrency);
  const power = POWERS_OF_TEN.get(first) ?? (isMoney ? POWERS_OF_MONEY.get(first) : undefined);
  const size = shifted(whole.replace(/\D/g, ""), fraction, +exponent + (power ?? 0));
  const negative = before.includes("-") || after.endsWith("-") || (before.includes("(") && after.includes(")"));
  const unit = (power ? others : [first, ...others]).join(" ");
  return `${negative && size !== "0" ? "-" : ""}${size} ${unit}`.trimEnd();
}
