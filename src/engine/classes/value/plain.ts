import { repair } from "../../text/repair.ts";

const NOT_PLAIN = /[^ -~]| {2}|&[^ ]|^="/;
/** How an export keeps a spreadsheet from taking a code for a number: ="007". */
const TEXT_FORMULA = /^="(.*)"$/;
const DIGIT = /\p{Nd}/u;

/** Unicode lays every script's digits out in runs of ten, from zero. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first -= 1;
  return String((code - first) % 10);
}

/** Trimmed text with ASCII digits, dashes, apostrophes and spaces. Letters are kept, and repaired if garbled. */
export function plain(raw: string): string {
  if (!NOT_PLAIN.test(raw)) return raw.trim();
  return repair(raw)
    .replace(TEXT_FORMULA, "$1")
    .replaceAll("º", "°")
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .replace(/[\p{Pd}−]/gu, "-")
    .replace(/[‘’′]/g, "'")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
}

export const isDigit = (code: number): boolean => code >= 48 && code <= 57;

export function withoutLeadingZeros(text: string): string {
  let at = 0;
  while (at < text.length - 1 && text.charCodeAt(at) === 48) at += 1;
  return text.slice(at);
}
