import { parseNumber } from "./number/parse.ts";
import type { Notation } from "./types.ts";
import { because, type Why } from "./value/kind.ts";
import { plain } from "./value/plain.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

interface NumberParts {
  text: string;
  /** The number as text, which keeps every digit. Text that is no number stands here whole. */
  digits: string;
  /** NaN where the text is no number. */
  size: number;
  unit: string;
  /** Whether it has so many significant digits that being one digit from another is no coincidence. */
  isLong: boolean;
}

const STANDARD = /^(-?\d+(?:\.\d+)?)(?: (\D+))?$/;
/** The relative difference at which nothing is left of the score. */
const FAR = 0.25;

function clean(text: string, { decimal }: Notation): string {
  if (/^[1-9]\d*$/.test(text)) return text;
  const upper = text.toUpperCase();
  return parseNumber(upper, decimal) ?? upper;
}

function parse(text: string): NumberParts {
  const [, digits, unit = ""] = STANDARD.exec(text) ?? [];
  if (digits === undefined) return { text, digits: text, size: NaN, unit: "", isLong: false };
  return { text, digits, size: +digits, unit, isLong: /[1-9][\d.]{3,}[1-9]/.test(digits) };
}

function score(a: NumberParts, b: NumberParts, why: Why): number {
  if (a.unit && b.unit && a.unit !== b.unit) return because(why, 0, "the units differ");
  if (a.digits === b.digits) return because(why, 95, "the same number, and only one has a unit");
  const gap = Math.abs(a.size - b.size) / Math.max(Math.abs(a.size), Math.abs(b.size));
  const near = gap < FAR ? 89 * (1 - gap / FAR) : 0;
  if (near < 50 && a.isLong && b.isLong && withinSlips(a.digits, b.digits, 1)) {
    return because(why, 50, "far apart in size, but one slip apart in writing");
  }
  why?.push(
    Number.isNaN(gap) ? "not both are numbers" : `they differ by ${+(100 * gap).toPrecision(2)}% of the larger`,
  );
  return near;
}

export const matchNumber = valueClass<NumberParts>({
  clean,
  parse,
  score,
  keys: ({ digits }) => [digits],
  describe: ({ digits, size, unit }) =>
    Number.isNaN(size)
      ? [`not a number, kept as text: ${digits}`]
      : [`number: ${digits}`, ...(unit ? [`unit: ${unit}`] : [])],
  unsettled(raw, { decimal }) {
    if (decimal || !/[.,]\d{3}(?!\d)/.test(raw)) return undefined;
    const text = plain(raw);
    return clean(text, { decimal: "." }) === clean(text, { decimal: "," }) ? undefined : "decimal";
  },
});

export default { compares: "a number", role: "number", create: matchNumber } as const;
