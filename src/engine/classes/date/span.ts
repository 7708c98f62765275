// A date that is known only roughly: "1960 to 1962", "circa 1975".

import { fold } from "../../text/fold.ts";
import type { Notation } from "../types.ts";
import { readingsOf } from "./parse.ts";

/** The first and the last day, each as the number YYYYMMDD. */
export type Span = readonly [number, number];

export const YEAR = 10_000;
const CIRCA_YEARS = 2;
const MAY_BE_SPAN = /\d{4}\D.*\d{4}|^[a-z~]|[?~]$|\d0'?s$/i;
const CIRCA = /^(?:CIRCA|CA?|ABOUT|ABT|AROUND|APPROX(?:IMATELY)?|UM|VERS|~)\.? ?(?=\d|(?<= )[A-Z])|(?<=\d{4}) ?[?~]$/;
const RANGE =
  /^(?:(?:BETWEEN|BET\.?|FROM) )?(.*\d{4}.*?)(?: (?:TO|AND|UNTIL|BIS|-+) |\.\.|(?<=^\d{4})-+|(?<=^[\d-]+)\/)(.*\d{4}.*)$/;
const DECADE = /^(\d{3})0'?S$/;
const DATE = /^\d{4}(?:-\d\d){0,2}$/;

/** The standard text of a rough date, or undefined for any other text. */
export function cleanSpan(text: string, order: Notation["dateOrder"]): string | undefined {
  if (text.length > 80 || !MAY_BE_SPAN.test(text)) return undefined;
  const folded = fold(text);
  const decade = DECADE.exec(folded)?.[1];
  if (decade) return `${decade}0 to ${decade}9`;
  const datesIn = (part: string) => readingsOf(part, order).filter((date) => DATE.test(date));
  const exact = folded.replace(CIRCA, "");
  const range = RANGE.exec(exact);
  if (range) {
    const [first, last] = [datesIn(range[1]!)[0], datesIn(range[2]!).at(-1)];
    return first && last && first <= last ? (first === last ? first : `${first} to ${last}`) : undefined;
  }
  const about = exact === folded ? undefined : datesIn(exact)[0];
  return about && `circa ${about.slice(0, 4)}`;
}

/** The days that a standard date or rough date covers. */
export function spanOf(standard: string): Span | undefined {
  const ends = standard.replace("circa ", "").split(" to ");
  if (!ends.every((end) => DATE.test(end))) return undefined;
  const slack = standard.startsWith("circa") ? CIRCA_YEARS * YEAR : 0;
  const day = (date: string, filler: string) => Number(date.replaceAll("-", "").padEnd(8, filler));
  return [day(ends[0]!, "0") - slack, day(ends.at(-1)!, "9") + slack];
}
