// How a column writes its values, as the settings that let the engine read them: `dateOrder`, `decimal` and `clean`.
import type { Notation } from "../../engine/classes/types.ts";
import { cleanerOf } from "../../engine/clean.ts";
import type { CleanStep } from "../../schema/types.ts";
import type { Role } from "../roles.ts";
import type { ColumnSample } from "./column.ts";
import { isMostly, SHAPES } from "./shapes.ts";
import { plain, WORDS } from "./vocabulary.ts";

/** What parts several values in one cell. ":::" does so in any column; the rest only where no value holds them. */
const SEPARATORS: Partial<Record<Role, string[]>> = {
  email: [";", "|", ","],
  phone: [";", "|"],
  url: ["|", "; "],
  identifier: [";", "|"],
  birthDate: [";", "|"],
  country: [";", "|"],
};
const OF_ALIASES = [";", "|"];
/** A column with many dates of both orders is left unsettled, and so is read both ways. */
const CLEAR_MAJORITY = 10;

export function notationOf(column: ColumnSample, role: Role): Notation {
  if (role === "birthDate" || role === "date") {
    const dayFirst = column.share(/^(1[3-9]|2\d|3[01])[-/.](0?\d|1[0-2])[-/.]\d/);
    const monthFirst = column.share(/^(0?\d|1[0-2])[-/.](1[3-9]|2\d|3[01])[-/.]\d/);
    if (dayFirst > CLEAR_MAJORITY * monthFirst) return { dateOrder: "dmy" };
    if (monthFirst > CLEAR_MAJORITY * dayFirst) return { dateOrder: "mdy" };
  }
  if (role === "number") {
    const comma = column.share(/\d,(\d\d?|\d{4,})(?![\d.,])|\d\.\d{3}[.,]\d/);
    const point = column.share(/\d\.(\d\d?|\d{4,})(?![\d.,])|\d,\d{3}[.,]\d/);
    if (comma !== point) return { decimal: comma > point ? "," : "." };
  }
  return {};
}

function splitSteps(column: ColumnSample, role: Role): CleanStep[] {
  const separators = [":::", ...(column.says("alias") ? OF_ALIASES : (SEPARATORS[role] ?? []))];
  // The semicolon that ends "&amp;" parts nothing.
  const holds = (separator: string) =>
    column.share((value) => value.includes(separator)) > 0 && !(separator === ";" && column.share(/&#?\w+;/) > 0);
  return separators.filter(holds).map((split) => ({ split }));
}

/** "M" and "Male" are one value, where the columns of a field write both. */
function genderSteps(column: ColumnSample, siblings: ColumnSample[]): CleanStep[] {
  const spellings = (columns: ColumnSample[], list: ReadonlySet<string>) => {
    const texts = new Set(columns.flatMap(({ written }) => written.map((text = "") => text.trim().toLowerCase())));
    return [...texts].filter((text) => list.has(plain(text))).sort();
  };
  const lists = Object.entries({ M: WORDS.male, F: WORDS.female });
  const isMixed = lists.some(([, list]) => spellings(siblings, list).length > 1);
  const steps = (isMixed ? lists : []).flatMap(([letter, list]) => {
    const others = spellings([column], list).filter((text) => text !== letter.toLowerCase());
    return others.length > 0 ? { replace: `(?i)^(${others.join("|")})$`, with: letter } : [];
  });
  const missing = spellings([column], WORDS.noGender);
  return missing.length > 0 ? [...steps, { missing }] : steps;
}

/** The years of works are recent, so two digits say which. Those of births are left as they are. */
const SHORT_YEARS: CleanStep[] = [
  { replace: "^'?(\\d)$", with: "0$1" },
  { replace: "^'?([0-2]\\d)$", with: "20$1" },
  { replace: "^'?(\\d\\d)$", with: "19$1" },
];

/** `siblings` are all the columns of its field. */
export function cleanOf(
  column: ColumnSample,
  role: Role,
  siblings: ColumnSample[],
  standIns: string[] = [],
): CleanStep[] {
  const hasLinks =
    isMostly(column, "doi") && column.share((value) => SHAPES.doi.test(value) && !value.startsWith("10.")) > 0;
  const steps = [
    ...(hasLinks ? [{ replace: "(?i)^\\S*doi(\\.org/|: ?)", with: "" }] : []),
    ...(isMostly(column, "doi") ? [] : splitSteps(column, role)),
    ...(role === "gender" ? genderSteps(column, siblings) : []),
    ...(role === "year" && !column.says("birth") && column.share(/^'?\d\d$/) > 0 ? SHORT_YEARS : []),
  ];
  const missing = [...new Set(standIns.flatMap(cleanerOf(steps)))];
  return missing.length > 0 ? [...steps, { missing }] : steps;
}
