// A column's `clean` steps, which run on its text before a match class reads it.
import { compilePattern } from "../schema/pattern.ts";
import type { CleanStep } from "../schema/types.ts";

/** The values that a cell's text holds: none where it is missing, several where it is split. */
export type Cleaner = (text: string) => string[];

const MOST_PIECES = 1000;

/** A listed value is missing in any letter case, and whatever its spaces and punctuation. */
export const missingKey = (text: string): string =>
  text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}]+/gu, "") || text.trim();

/** `$1` is the first group and `$$` a dollar sign. */
function replacer(source: string, replacement: string): Cleaner {
  const pattern = compilePattern(source);
  return (text) => {
    const match = pattern.matcher(text);
    const group = (_: string, name: string) =>
      name === "$" ? "$" : ((+name <= match.groupCount() ? match.group(+name) : "") ?? "");
    let [replaced, from] = ["", 0];
    while (match.find()) {
      replaced += text.slice(from, match.start()) + replacement.replace(/\$([$\d])/g, group);
      from = match.end();
    }
    return [replaced + text.slice(from)];
  };
}

function cleanerOfStep({ replace, with: replacement = "", split, missing = [] }: CleanStep): Cleaner {
  if (replace !== undefined) return replacer(replace, replacement);
  if (split !== undefined) return (text) => text.split(split, MOST_PIECES);
  const keys = new Set(missing.map((value) => missingKey(String(value))));
  return (text) => (keys.has(missingKey(text)) ? [] : [text]);
}

export function cleanerOf(steps: readonly CleanStep[]): Cleaner {
  const cleaners = steps.map(cleanerOfStep);
  const tidy = (texts: string[]) => texts.map((text) => text.trim()).filter(Boolean);
  return (text) => cleaners.reduce((texts, clean) => tidy(texts.flatMap(clean).slice(0, MOST_PIECES)), tidy([text]));
}
