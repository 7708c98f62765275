import { RE2JS } from "re2js";

const MAX_PROGRAM_SIZE = 10_000;

/** A user's regular expression, which RE2 runs in time linear in the text. It throws where the pattern is none. */
export function compilePattern(source: string, flags = 0): RE2JS {
  const pattern = RE2JS.compile(RE2JS.translateRegExp(source), flags);
  if (pattern.programSize() > MAX_PROGRAM_SIZE) throw new Error("it repeats too much");
  return pattern;
}
