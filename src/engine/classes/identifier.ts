import { isFiller, isRounded, lettersAndDigits } from "./value/code.ts";
import { because, RUNS, type Why } from "./value/kind.ts";
import { withoutLeadingZeros } from "./value/plain.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

interface IdentifierParts {
  text: string;
  /** The letters before a number, such as a VAT number's country, or "". */
  prefix: string;
  /** The rest, without leading zeros. */
  core: string;
}

const PREFIXED = /^([A-Z]{1,4})(\d{3,}(?:[A-Z]{1,2}\d{0,4})?)$/;

function clean(text: string): string | undefined {
  if (isRounded(text)) return undefined;
  // What is left of a masked number, as of XXX-XX-1234, is its last digits.
  const code = lettersAndDigits(text).replace(/^X{4,}(?=\d*$)/, "");
  return code === "" || code === "XXX" || isFiller(code) ? undefined : code;
}

function parse(text: string): IdentifierParts {
  const [, prefix = "", rest = text] = PREFIXED.exec(text) ?? [];
  return { text, prefix, core: withoutLeadingZeros(rest) };
}

function score(a: IdentifierParts, b: IdentifierParts, why: Why): number {
  if (a.core === b.core) {
    if (a.prefix === b.prefix) return because(why, 96, "only leading zeros differ");
    if ((!a.prefix || !b.prefix) && a.core.length >= 6)
      return because(why, 90, "only one has letters before the number");
  }
  const shorter = Math.min(a.text.length, b.text.length);
  if (shorter >= 5 && withinSlips(a.text, b.text, shorter >= 9 ? 2 : 1)) {
    if (!withinSlips(a.text, b.text, 1)) return because(why, 35, "two slips apart");
    return because(why, shorter >= 7 ? 78 : 70, "one character is wrong, missing or swapped");
  }
  if (
    shorter === 4 &&
    Math.max(a.text.length, b.text.length) >= 8 &&
    (a.text.endsWith(b.text) || b.text.endsWith(a.text))
  ) {
    return because(why, 50, "one is the last four characters of the other");
  }
  return because(why, 0, "different identifiers");
}

export const matchIdentifier = valueClass<IdentifierParts>({
  clean,
  spacing: RUNS,
  parse,
  score,
  keys: ({ prefix, core }) => [core.length >= 6 ? core : prefix + core],
  describe: ({ text, prefix }) => [`identifier: ${text}`, ...(prefix ? [`prefix: ${prefix}`] : [])],
});

export default { compares: "an identifier", role: "identifier", create: matchIdentifier } as const;
