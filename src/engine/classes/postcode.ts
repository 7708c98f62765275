import { beforeSpreadsheet, lettersAndDigits } from "./value/code.ts";
import { because, labelled, RUNS, type Why } from "./value/kind.ts";
import { withoutLeadingZeros } from "./value/plain.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

interface PostcodeParts {
  text: string;
  /** The code without a country's letters, leading zeros or a ZIP+4 ending. */
  core: string;
  country: string;
  plusFour: string;
  /** The first part, which is often written alone: SW1A of SW1A 2AB, K1A of K1A 0B1, 1012 of 1012 AB. */
  district: string;
}

const PLACEHOLDER = /^(?:0*|9{5,}|X{3,}|ZZ99\d[A-Z]{2})$/;
const NUMERIC = /^([A-Z]{0,3})(\d{4,})(?:-(\d{4}))?$/;
const DISTRICT = /^(?:[A-Z]\w{1,3}(?=\d[A-Z]{2}$)|[A-Z]\d[A-Z](?=\d[A-Z]\d$)|\d{4}(?=[A-Z]{2}$)|\d{4,5}(?=\d{3}$))/;

function clean(text: string): string | undefined {
  // The zero that a spreadsheet drops from a ZIP code goes back, or the nine digits would be split wrongly.
  const code = lettersAndDigits(/^\d{4}-\d{4}$/.test(text) ? `0${text}` : (beforeSpreadsheet(text) ?? ""));
  if (PLACEHOLDER.test(code)) return undefined;
  if (code.length !== 9 || /\D/.test(code)) return code;
  return code.endsWith("0000") ? code.slice(0, 5) : `${code.slice(0, 5)}-${code.slice(5)}`;
}

function parse(text: string): PostcodeParts {
  const [, country = "", code = text, plusFour = ""] = NUMERIC.exec(text) ?? [];
  const district = withoutLeadingZeros(DISTRICT.exec(code)?.[0] ?? "");
  return { text, core: withoutLeadingZeros(code), country, plusFour, district };
}

function scoreSameCore(a: PostcodeParts, b: PostcodeParts, why: Why): number {
  if (a.country && b.country && !a.country.startsWith(b.country) && !b.country.startsWith(a.country)) {
    return because(why, 40, "the same digits in different countries");
  }
  if (a.plusFour && b.plusFour && a.plusFour !== b.plusFour) return because(why, 85, "the ZIP+4 endings differ");
  return because(why, 95, "the same code, but for leading zeros, a country's letters or a ZIP+4 ending");
}

function score(a: PostcodeParts, b: PostcodeParts, why: Why): number {
  if (a.core === b.core) return scoreSameCore(a, b, why);
  if (a.district === b.core || b.district === a.core) return because(why, 75, "one is the first part of the other");
  const longer = Math.max(a.core.length, b.core.length);
  if (longer >= 3 && withinSlips(a.core, b.core, 1)) {
    if (a.core[0] !== b.core[0]) return because(why, 55, "one slip apart, but in the character that names the region");
    return because(why, longer >= 6 ? 75 : longer === 5 ? 70 : 60, "one character is wrong, missing or swapped");
  }
  if (a.district !== "" && a.district === b.district) return because(why, 40, "the same district");
  return because(why, 0, "different postcodes");
}

export const matchPostcode = valueClass<PostcodeParts>({
  clean,
  spacing: RUNS,
  parse,
  score,
  keys: ({ core }) => [core],
  describe: ({ core, country, plusFour }) => labelled({ postcode: core, country, "ZIP+4": plusFour }),
});

export default { compares: "a postcode", role: "postcode", create: matchPostcode } as const;
