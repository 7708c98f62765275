import { fold } from "../../text/fold.ts";
import { withinSlips } from "../value/slips.ts";

/** Where two languages spell different months alike, the earlier language wins. */
const LANGUAGES =
  "en fr de es it pt nl sv da nb fi pl cs sk hu ro tr el ru uk bg sr sl hr ca id ms de-AT he ar hi".split(" ");

/** In a date, many languages put the month in another grammatical case. */
const STYLES: Intl.DateTimeFormatOptions[] = [
  { month: "long" },
  { month: "long", day: "numeric" },
  { month: "short" },
  { month: "short", day: "numeric" },
];

const months = new Map<string, number>([
  ["SEPT", 9],
  ["MRZ", 3],
  ["MAERZ", 3],
  ["SETIEMBRE", 9],
]);
let languagesRead = 0;

function readLanguage(language: string): void {
  for (const style of STYLES) {
    const format = new Intl.DateTimeFormat(language, { ...style, timeZone: "UTC", calendar: "gregory" });
    for (let month = 1; month <= 12; month += 1) {
      const part = format.formatToParts(Date.UTC(2001, month - 1, 15)).find(({ type }) => type === "month");
      const name = fold(part?.value ?? "").match(/\p{L}{3,}/u)?.[0];
      if (name && !months.has(name)) months.set(name, month);
    }
  }
}

/** The month that a folded word names. The names are the runtime's own (CLDR), read a language at a time as needed. */
export function monthNamed(word: string): number | undefined {
  while (!months.has(word) && languagesRead < LANGUAGES.length) readLanguage(LANGUAGES[languagesRead++] ?? "en");
  return months.get(word);
}

/** The month whose name is one slip from a long word, such as FEBUARY, if only one is. */
export function monthMisspelt(word: string): number | undefined {
  if (word.length < 6) return undefined;
  const near = new Set<number>();
  for (const [name, month] of months) if (withinSlips(name, word, 1)) near.add(month);
  return near.size === 1 ? [...near][0] : undefined;
}
