import { fold } from "../../text/fold.ts";

/** A spreadsheet that took a code for a number adds this. */
const FLOAT_ENDING = /(?<=^\d{3,})[.,]0$|(?<=^\d{5,})\.00$/;
const EXPONENT = /^(\d)(?:[.,](\d+))?E(\+?)(\d\d)$/i;

/**
 * A code as it was before a spreadsheet took it for a number, or undefined where digits were lost, as in 5.95922E+11.
 * Many different numbers end up as that text.
 */
export function beforeSpreadsheet(text: string): string | undefined {
  if (!/[.,+]/.test(text)) return text;
  const [, first, rest = "", plus, power] = EXPONENT.exec(text) ?? [];
  if (!first || (!rest && !plus)) return text.replace(FLOAT_ENDING, "");
  return rest.length === Number(power) ? first + rest : undefined;
}

/** Whether a spreadsheet rounded a long number. */
export const isRounded = (text: string): boolean => beforeSpreadsheet(text) === undefined;

/** The letters and digits of a code, in upper case. */
export function lettersAndDigits(text: string): string {
  if (/^[A-Z\d]+$/.test(text)) return text;
  return fold(text).replace(/[^\p{L}\p{N}]+/gu, "");
}

/** Whether a code was typed to get past a form: one character over and over, or the keys in a row. */
export const isFiller = (code: string): boolean =>
  /^(?:0+|9{5}|(.)\1{5,}|0?1234567890?|12345678901(?:23?)?|0?9876543210?|1231231234?)$/.test(code);
