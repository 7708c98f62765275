import { withAlternatives } from "./alternatives.ts";
import { callingCodeOf, isCallingCode } from "./phone/calling-codes.ts";
import { beforeSpreadsheet, isFiller } from "./value/code.ts";
import { because, labelled, type Why } from "./value/kind.ts";
import { plain, withoutLeadingZeros } from "./value/plain.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

interface PhoneParts {
  text: string;
  /** The country calling code, where the number was written with + or an exit code. */
  country: string;
  /** The rest, without a trunk zero. */
  national: string;
  extension: string;
  /** The last seven digits, which every way of writing a number keeps. */
  line: string;
}

const EXTENSION = /(?<=[\d)])[ ,;(/-]*(?:EXT(?:ENSION|N)?|X|#|POSTE|DW|DURCHWAHL|INT|RAMAL|ДОБ)[ .:=]*(\d{1,6})\)?$/;
/** A mark, a joining word or a label, or the space before a plus. Kept in a split, since it may be within a number. */
const BETWEEN_NUMBERS = /([,;|/&\n\r、；，]|:::| (?:or|and|oder|ou|o) |(?<=\d) +(?=\+|\p{L}+\.?:))/iu;
const FEWEST_DIGITS = 7;
const SHORTEST_LIST = 2 * FEWEST_DIGITS + 1;
/** Letters stand for keys only in a number that is plainly spelt, as 1-800-FLOWERS is. */
const SPELT = /^\+?(?:1[-. ]?)?\(?\d{3}\)?[-. ]?(?:[-. ]?[A-Z\d]){7}$/;
/** One digit over and over after a prefix, or the first keys in a row. */
const NO_NUMBER = /^\d{0,2}(\d)\1{8,}$|^\d{0,3}0{8}$|^0?12345678?$/;
const KEYPAD = "22233344455566677778889999";
const EXIT_CODE = /^(?:0011(?=[2-9]\d{9})|00(?=[1-9]\d{7})|011(?=[2-9]\d{9}))/;
/** Dialled before a national number in place of a zero: in Russia and its neighbours, and in Hungary. */
const TRUNK_PREFIXES = new Set(["8", "80", "6"]);

/** Dialled from abroad before a mobile number in Mexico and Argentina. */
const MOBILE_PREFIXES = new Map([
  ["52", "1"],
  ["54", "9"],
]);

const digitsIn = (text: string): number => plain(text).replace(/\D/g, "").length;

/** A stroke also parts an area code from its number (030/1234567), so both sides must be long enough to be numbers. */
function split(raw: string): string[] | undefined {
  if (raw.length < SHORTEST_LIST || !BETWEEN_NUMBERS.test(raw)) return undefined;
  const [first, ...rest] = raw.split(BETWEEN_NUMBERS);
  const numbers = [first!];
  for (let at = 0; at < rest.length; at += 2) {
    const [mark, piece] = [rest[at]!, rest[at + 1]!];
    const next = rest[at + 2] === "/" && digitsIn(piece) > 0 ? piece + rest[at + 3] : piece;
    const isNew = digitsIn(numbers.at(-1)!) >= FEWEST_DIGITS && digitsIn(next) >= FEWEST_DIGITS;
    numbers.push(isNew ? piece : numbers.pop() + mark + piece);
  }
  return numbers;
}

function clean(text: string): string | undefined {
  const upper = beforeSpreadsheet(text)?.toUpperCase() ?? "";
  const extension = EXTENSION.exec(upper);
  let number = upper.slice(0, extension?.index);
  if (SPELT.test(number)) number = number.replace(/[A-Z]/g, (letter) => KEYPAD.charAt(letter.charCodeAt(0) - 65));

  const written = number.replace(/\D/g, "");
  let digits = written.replace(EXIT_CODE, "");
  const country = digits !== written || /^\D*\+/.test(number) ? callingCodeOf(digits) : "";
  digits = digits.slice(country.length);
  // After a country code the trunk zero is not dialled, except in Italy and San Marino.
  if (country && country !== "39" && country !== "378") digits = withoutLeadingZeros(digits);
  if (digits.length < 3 || isFiller(digits) || NO_NUMBER.test(digits)) return undefined;
  return (country ? `+${country} ` : "") + digits + (extension ? ` x${extension[1]}` : "");
}

function parse(text: string): PhoneParts {
  const [, country = "", digits = text, extension = ""] = /^(?:\+(\d+) )?(\d+)(?: x(\d+))?$/.exec(text) ?? [];
  const national = withoutLeadingZeros(digits);
  return { text, country, national, extension, line: national.slice(-7) };
}

/** For two numbers with the same last seven digits, the first being the longer. */
function scoreEnding(long: PhoneParts, short: PhoneParts, why: Why): number {
  if (!long.national.endsWith(short.national)) return 0;
  const extra = long.national.slice(0, -short.national.length);
  if (extra === short.country) return because(why, 98, "the same number, and one leaves out the +");
  const isPrefix = isCallingCode(extra.replace(/0$/, "")) || isCallingCode(extra) || TRUNK_PREFIXES.has(extra);
  if ((long.country ? MOBILE_PREFIXES.get(long.country) === extra : isPrefix) && short.national.length >= 8) {
    return because(why, 93, "the same number, and one has a dialling prefix");
  }
  return because(why, 82, "one lacks the area code");
}

/** Brazil put a 9 before every mobile number, after the area code. */
function withoutNinthDigit({ country, national }: PhoneParts): string | undefined {
  if (country !== "" && country !== "55") return undefined;
  return /^(?:55)?([1-9]{2})9?([6-9]\d{7})$/.exec(national)?.slice(1).join("");
}

function scoreNumbers(a: PhoneParts, b: PhoneParts, why: Why): number {
  if (a.country && b.country && a.country !== b.country) {
    return because(why, a.national === b.national ? 40 : 0, "the country codes differ");
  }
  if (a.national === b.national) {
    return a.country === b.country
      ? because(why, 100, "the same number")
      : because(why, 96, "only one has a country code");
  }
  const long = a.national.length >= b.national.length ? a : b;
  const short = long === a ? b : a;
  if (short.national.length < 6) return because(why, 0, "different numbers");
  const brazilian =
    a.line === b.line && Math.abs(a.national.length - b.national.length) % 2 === 1 && withoutNinthDigit(a);
  if (brazilian && brazilian === withoutNinthDigit(b)) return because(why, 93, "only one has Brazil's ninth digit");
  const ending = a.line === b.line ? scoreEnding(long, short, why) : 0;
  if (ending > 0) return ending;
  if (withinSlips(a.national, b.national, 1)) return because(why, 75, "one digit is wrong, missing or swapped");
  if (long.line.endsWith(short.line)) {
    return short.line.length < 7
      ? because(why, 75, "one lacks the area code")
      : because(why, 50, "the area codes differ");
  }
  return because(why, 0, "different numbers");
}

function score(a: PhoneParts, b: PhoneParts, why: Why): number {
  const numbers = scoreNumbers(a, b, why);
  if (numbers === 0 || a.extension === b.extension) return numbers;
  if (a.extension && b.extension) return because(why, numbers * 0.8, "the extensions differ");
  return because(why, numbers * 0.97, "only one has an extension");
}

const onePhone = valueClass<PhoneParts>({
  clean,
  // A country code alone is no phone number, but a rule may name it.
  term: (raw) => /^\+\d{1,3}$/.exec(raw)?.[0],
  parse,
  score,
  keys: ({ line }) => [line],
  describe: ({ country, national, extension }) => labelled({ "country code": country, number: national, extension }),
});

export const matchPhone = withAlternatives(onePhone, { split, separator: " | " });

export default { compares: "a phone number", role: "phone", create: matchPhone } as const;
