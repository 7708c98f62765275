import { beforeSpreadsheet, isFiller, lettersAndDigits } from "./value/code.ts";
import { because, RUNS, type Why } from "./value/kind.ts";
import { withoutLeadingZeros } from "./value/plain.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

interface IdentifierParts {
  text: string;
  /** The letters before a number, such as a VAT number's country, or "". */
  prefix: string;
  /** The rest, without leading zeros. For an ISBN-13 it is the ISBN-10. */
  core: string;
}

const PREFIXED = /^([A-Z]{1,4})(\d{3,}(?:[A-Z]{1,2}\d{0,4})?)$/;

const DOI =
  /^(?:(?:https?:\/\/)?(?:dx\.|www\.)?doi\.org\/|(?:urn:|info:)?doi[:/ ] ?)?(10\.\d{4,9})(?:\/|%2F)(\S+?)\.?$/i;
/** What stands before an identifier to say which kind it is. */
const LABEL =
  /^(?:(?:urn:)?e?-?IS[BS]N(?:-?1[03](?=[: ]))?|EAN(?:-?13(?=[: ]))?|UPC|GTIN|(?:https?:\/\/)?orcid\.org\/)[: ]*(?=\d[-\d ]{6})/i;
/** A rounded number that was then written out in full. */
const PADDED = /^[1-9]\d{5}0{6,}$/;

function clean(written: string): string | undefined {
  let text = written;
  if (!/^\d+$/.test(text)) {
    // A DOI keeps its marks, since 10.1/a.1.23 is not 10.1/a.12.3.
    const doi = DOI.exec(text);
    if (doi) return `${doi[1]}/${doi[2]!.replaceAll("\\", "").toUpperCase()}`;
    text = beforeSpreadsheet(text.replace(LABEL, "")) ?? "";
  }
  // What is left of a masked number, as of XXX-XX-1234, is its last digits.
  const code = lettersAndDigits(text).replace(/^X{4,}(?=\d*$)/, "");
  return code === "" || code === "XXX" || isFiller(code) || PADDED.test(code) ? undefined : code;
}

/** Whether a code is an EAN, UPC or other GTIN with the right check digit. */
function isBarcode(code: string): boolean {
  if (!/^\d{12,14}$/.test(code)) return false;
  return Array.from(code).reduce((sum, digit, at) => sum + +digit * ((code.length - at) % 2 ? 1 : 3), 0) % 10 === 0;
}

function isbn10(isbn13: string): string {
  const body = isbn13.slice(3, 12);
  return body + "0123456789X".charAt(Array.from(body).reduce((sum, digit, at) => sum + +digit * (at + 1), 0) % 11);
}

/** Numbers that are given out in turn differ at the end, where the swap of two digits is still a slip. */
function areNeighbours(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  if (!a.startsWith(b.slice(0, -2))) return Math.abs(Number(a) - Number(b)) < 10;
  return a.at(-1) !== b.at(-2) || a.at(-2) !== b.at(-1);
}

function parse(text: string): IdentifierParts {
  if (text.length === 13 && text.startsWith("978") && isBarcode(text)) {
    return { text, prefix: "", core: withoutLeadingZeros(isbn10(text)) };
  }
  const [, prefix = "", rest = text] = PREFIXED.exec(text) ?? [];
  return { text, prefix, core: withoutLeadingZeros(rest) };
}

function score(a: IdentifierParts, b: IdentifierParts, why: Why): number {
  if (a.core === b.core) {
    if (a.prefix === b.prefix) return because(why, 96, "the same, but for leading zeros or the form of an ISBN");
    if ((!a.prefix || !b.prefix) && a.core.length >= 6)
      return because(why, 90, "only one has letters before the number");
  }
  const shorter = Math.min(a.text.length, b.text.length);
  if (shorter >= 5 && withinSlips(a.text, b.text, shorter >= 9 ? 2 : 1)) {
    if (a.text.includes("/") && b.text.includes("/")) return because(why, 0, "different DOIs");
    if (isBarcode(a.text) && isBarcode(b.text)) return because(why, 0, "different barcodes, each with its check digit");
    if (areNeighbours(a.text, b.text)) return because(why, 20, "neighbours in a series");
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
