import { splitNumber } from "lossless-json";

/** An instant in ISO 8601, without a zone and without the parts that are zero: midnight is the date alone. */
export function instantText(milliseconds: number): string {
  const date = new Date(milliseconds);
  if (Number.isNaN(date.getTime())) return "";
  return date.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
}

/** A number without an exponent, so that a long identifier reads as its digits. */
export function numberText(number: number): string {
  const text = String(number);
  if (!/e[+-]\d\d?$/.test(text)) return text;
  const { sign, digits, exponent } = splitNumber(text);
  return sign + (exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, "0"));
}
