import { fold } from "../../text/fold.ts";

/** A spreadsheet that took a code for a number adds this. */
const FLOAT_ENDING = /(?<=^\d{3,})\.0$/;

/** The letters and digits of a code, in upper case. */
export function lettersAndDigits(text: string): string {
  if (/^[A-Z\d]+$/.test(text)) return text;
  return fold(text.replace(FLOAT_ENDING, "")).replace(/[^\p{L}\p{N}]+/gu, "");
}

/** Whether a spreadsheet rounded a long number, as in 5.95922E+11. Many different numbers end up as the same text. */
export const isRounded = (text: string): boolean => /^\d[.,]\d{1,5}E\+\d\d$/i.test(text);

/** Whether a code was typed to get past a form: one character over and over, or the keys in a row. */
export const isFiller = (code: string): boolean => /^(?:0+|9{5}|(.)\1{5,}|0?1234567890?|0?9876543210?)$/.test(code);
