// What a column's values look like, whatever its header says. Values are in upper case.
import type { ColumnSample } from "./column.ts";
import { EAST_ASIAN, WORDS } from "./vocabulary.ts";

/** The shares of a column's values that count as some of them, as most, and so on. */
export const [SOME, MOST, THE_BULK, NEARLY_ALL] = [0.2, 0.6, 0.8, 0.9];

const MONTH = "(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]*";

export const SHAPES = {
  email: /\S@[A-Z0-9-]+\.\S/,
  url: /^(HTTPS?:\/\/|WWW\.)\S+|^[A-Z0-9.-]+\.(COM|ORG|NET|EDU|GOV|IO|CO\.[A-Z]{2}|DE|FR|NL)(\/\S*)?$/,
  doi: /^(\S*DOI(\.ORG\/|: ?))?10\.\d{4,9}\/\S+$/,
  ipAddress: /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.|$)){4}$|^([\dA-F]{0,4}:){3,7}[\dA-F]{1,4}$/,
  point: /^(POINT ?)?[([]?-?\d{1,3}\.\d{2,}[,; ]+-?\d{1,3}\.\d{2,}[)\]]?$/,
  date: new RegExp(
    `^(\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?([T ].*)?|\\d\\d?[-/.]\\d\\d?[-/.](\\d\\d){1,2}( .*)?|\\d{4} ?[年년].*|` +
      `\\d\\d?\\w{0,2}[-. ]*${MONTH}[-., ]*\\d{2,4}|${MONTH}\\.? \\d\\d?\\w{0,2},? \\d{4})$`,
  ),
  compactDate: /^(1[6-9]|20)\d\d(0\d|1[0-2])[0-3]\d$|^[0-3]\d[0-3]\d(19|20)\d\d$/,
  timeOfDay: /[1-9]:\d\d|:[1-5]/,
  duration: /^\d+:\d\d(:\d\d)?$/,
  phone:
    /^(\+\d[\d ()./-]{7,}|\(?\d{3}\)?[ ./-]+\d{3}[ .-]+\d{4}|\(\d\d\) ?\d{4,5}-\d{4}|\(?0\d{1,4}\)?[ ./-]+\d[\d .-]{4,}|0\d{9,10}|1[3-9]\d{9})( ?(X|EXT).*)?$/,
  letteredPostcode: /^([A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|\d{4} ?[A-Z]{2})$/,
  numericPostcode: /^\d{4,5}(-\d{3,4}|\.0)?$/,
  houseNumber: /^\d{1,5}( ?[A-Z]|[-/]\d+|\.0)?$/,
  amount: /^[-+]?([A-Z]{3} ?|\W ?)?\d[\d,. ']*(E[-+]?\d+)?( ?[A-Z%€]{1,3})?$/,
  code: /^(?=.*\d)[A-Z\d._/#:-]{4,}$|^\d[\d -]{5,}$/,
  digit: /\d/,
  letter: /\p{L}/u,
  list: /[,;|*].*[,;|*]|;| AND /,
};

const STREET_AND_NUMBER =
  /(STRASSE|STR\.?|WEG|GASSE|PLATZ|ALLEE|STRAAT|LAAN|KADE|GRACHT|GATAN|VAGEN|VEJ|GADE|VEIEN|KATU) ?\d|[路街道巷].*\d+ ?[号號]|丁目|\d番|[区市町村].*\d-\d|[로길] ?\d/;

export const isMostly = (column: ColumnSample, shape: keyof typeof SHAPES): boolean =>
  column.share(SHAPES[shape]) > MOST;

/** A street's word alone is not enough: songs and firms are named after roads. */
export function streetShare(column: ColumnSample): number {
  const named = column.shareOfWords(
    (cell) =>
      cell.length < 16 && cell.some((word) => WORDS.streetWords.has(word)) && cell.some((word) => /^\d/.test(word)),
  );
  return Math.max(named, column.share(STREET_AND_NUMBER));
}

export function organisationShare(column: ColumnSample): number {
  const marks = [...WORDS.eastAsianOrganisations];
  const marked = column.share((value) => EAST_ASIAN.test(value) && marks.some((mark) => value.includes(mark)));
  return column.meanWords < 14 ? Math.min(1, marked + column.shareWith(WORDS.organisationWords)) : 0;
}

const isShortEastAsian = (value: string): boolean => /^\p{L}{1,4} ?\p{L}{1,3}$/u.test(value) && EAST_ASIAN.test(value);

/** The share of values that could be one person's whole name. */
export const nameShapedShare = (column: ColumnSample): number =>
  column.share(
    (value) =>
      isShortEastAsian(value) ||
      (/^[^\d\s,;|&]+(,? [^\d\s,;|&]+){1,5}$/.test(value) &&
        !value.split(" ").some((word) => WORDS.notInNames.has(word) || word.endsWith("'S"))),
  );

/** The share of values that begin or end with a well-known name. */
function knownNameShare(column: ColumnSample): number {
  const { givenNames, surnames, eastAsianSurnames } = WORDS;
  const isKnown = (word: string) => givenNames.has(word) || surnames.has(word);
  const eastAsian = column.share(
    (value) => isShortEastAsian(value) && [1, 2, 3].some((length) => eastAsianSurnames.has(value.slice(0, length))),
  );
  // Many words begin with a character that is also a surname, so only a column full of them counts.
  return eastAsian > MOST ? eastAsian : column.shareOfWords((cell) => isKnown(cell[0]!) || isKnown(cell.at(-1)!));
}

/** Many names are also plain words, so a few known ones show nothing. */
export const holdsPeople = (column: ColumnSample): boolean =>
  nameShapedShare(column) > THE_BULK && knownNameShare(column) > MOST / 2;

export function holdsGenders(column: ColumnSample): boolean {
  const [male, female] = [WORDS.male, WORDS.female].map((list) => column.share((value) => list.has(value)));
  return male! > 0 && female! > 0 && male! + female! + column.share((value) => WORDS.noGender.has(value)) > NEARLY_ALL;
}

/** The years of a column's dates in order, where they are written in full. */
export const yearsOf = (column: ColumnSample): number[] =>
  column.values
    .flatMap((value) => /^(1[6-9]|20)\d\d|(1[6-9]|20)\d\d(?!\d)/.exec(value)?.[0] ?? [])
    .map(Number)
    .sort((a, b) => a - b);

/** The commonest pattern of letters and digits. */
export function usualPattern({ values }: ColumnSample): string {
  const counts = new Map<string, number>();
  for (const value of values) {
    const pattern = value
      .replace(/[^A-Z\d]/g, "")
      .replace(/[A-Z]/g, "A")
      .replace(/\d/g, "9");
    counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? "";
}
