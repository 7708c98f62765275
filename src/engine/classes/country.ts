import { countryMeant, countryNamed, englishName, spelling } from "./country/names.ts";
import { because, type Why } from "./value/kind.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

interface CountryParts {
  text: string;
  /** The ISO 3166 alpha-2 code, or "" where no country has this name. */
  code: string;
  english: string;
}

/** The codes that ISO 3166 leaves to users, and that they use for an unknown country. */
const PLACEHOLDER = /^(?:XX|ZZZ?|0+|999?)$/;

/** The region of an ISO 3166-2 code such as US-CA, and what a spreadsheet adds to a numeric code. */
const SURPLUS = /(?<=^[A-Z]{2})-(?!UU)[A-Z\d]{1,3}$|(?<=^\d+)\.0$/;

function parse(text: string): CountryParts {
  const code = countryMeant(text) ?? "";
  return { text, code, english: code ? englishName(code) : text };
}

const isSlip = (a: string, b: string): boolean => Math.max(a.length, b.length) >= 5 && withinSlips(a, b, 1);

function score(a: CountryParts, b: CountryParts, why: Why): number {
  if (a.code && b.code) {
    return a.code === b.code ? because(why, 100, "the same country") : because(why, 0, "different countries");
  }
  if (isSlip(a.text, b.text) || isSlip(a.english, b.english)) return because(why, 80, "the names are one slip apart");
  return because(why, 0, "different names, and not both are known countries");
}

const keys = ({ text, code }: CountryParts): string[] => [code || text];

export const matchCountry = valueClass<CountryParts>({
  clean(text) {
    const name = spelling(text.replace(SURPLUS, ""));
    return PLACEHOLDER.test(name) ? undefined : name;
  },
  realValues: new Set(["NA"]),
  // A country's name is one word to the rules, so that a rule for AND or GUINEA leaves longer names alone.
  spacing: {
    spread: (name) => (name.includes(" ") && countryNamed(name) ? name.replaceAll(" ", "_") : name),
    close: (spread) => spread.replaceAll("_", " "),
  },
  parse,
  score,
  keys,
  exactKeys: (text) => keys(parse(text)),
  describe: ({ text, code, english }) => [code ? `country: ${english} (${code})` : `no known country: ${text}`],
});

export default { compares: "a country", role: "country", create: matchCountry } as const;
