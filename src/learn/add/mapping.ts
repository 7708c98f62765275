// Which of a new file's fields is which of the values that a schema compares.
import { fold } from "../../engine/text/fold.ts";
import { words } from "../../engine/text/tokens.ts";
import { flatten } from "../../sources/write.ts";
import { ColumnSample, sharedVocabulary } from "../infer/column.ts";
import { columnsOf, first, isName, wholeName, withRole, type Field } from "../infer/field.ts";
import { VAGUE } from "../infer/fields.ts";
import { MOST, SOME, usualPattern } from "../infer/shapes.ts";
import type { Role } from "../roles.ts";
import type { Rows } from "../rows.ts";
import { overlap, type Target } from "./targets.ts";

/** Roles that one kind of column may be taken for, in one file and in another. */
const KINS: Role[][] = [
  ["personName", "companyName", "title"],
  ["givenName", "middleName"],
  ["surname", "secondSurname"],
  ["label", "text", "place", "country"],
  ["address", "text"],
  ["identifier", "code", "label", "postcode"],
  ["birthDate", "date"],
];
/** Any two columns of these share their digits, which shows nothing. */
const NUMERIC: Role[] = ["number", "date", "birthDate", "code", "variant"];
/** What speaks for a pairing. Like headers and shared words only add to these, and settle ties. */
const AFFINITY = { chosen: 9, proven: 6, role: 3, kin: 1 };
/** Fewer shared values than this prove nothing, either way. */
const LEAST_SHARED = 3;
/** So few values need not share a word, though they are of one kind. */
const FEW_VALUES = 20;
/** Any two flags have the same values. */
const MOST_OF_A_FLAG = 3;

export type Mapping = Map<Target, Field>;

const codeOf = (text: string): string => fold(text).replace(/[^A-Z\d]/g, "");

/** A field as one column of joined texts. */
const joined = (field: Field): ColumnSample =>
  columnsOf(field).length === 1
    ? first(field)
    : new ColumnSample(
        first(field).name,
        first(field).cells.map((_, row) =>
          field.parts.map((part) => part.find(({ cells }) => cells[row])?.written[row] ?? "").join(" "),
        ),
      );

/** Two systems' numbers are one identifier if the rows that share one bear one name. */
class Proof {
  readonly #rowsByValue = new Map<Target, Map<string, number>>();

  constructor(
    private readonly stored: Rows,
    private readonly names: ColumnSample[],
  ) {}

  /** Undefined where too few rows can tell. */
  of(target: Target, column: ColumnSample): boolean | undefined {
    if (!this.#rowsByValue.has(target)) {
      const rows = Array.from({ length: this.stored.rowCount }, (_, row) => [codeOf(target.read(row)), row] as const);
      this.#rowsByValue.set(target, new Map(rows.filter(([value]) => value !== "")));
    }
    const agreeing = column.cells.flatMap((cell, at) => {
      const row = this.#rowsByValue.get(target)!.get(codeOf(cell));
      const name = this.names.flatMap(({ wordsOfCells }) => wordsOfCells[at]!);
      if (row === undefined || name.length === 0) return [];
      const theirs = new Set(words(fold(Object.values(flatten(this.stored.record(row))).join(" "))));
      return 2 * name.filter((word) => theirs.has(word)).length >= name.length;
    });
    return agreeing.length < LEAST_SHARED ? undefined : agreeing.filter(Boolean).length > MOST * agreeing.length;
  }
}

/** 0 where the field is not what the target compares. */
function affinity(target: Target, field: Field, column: ColumnSample, proof: Proof): number {
  const roles = [target.role, field.role];
  const isSameRole = target.role === field.role;
  if (!isSameRole && !KINS.some((kin) => roles.every((role) => kin.includes(role)))) return 0;
  const { sample, headers } = target;
  const { text, meanings } = column.header;
  const isSameHeader = text !== "" && headers.some((header) => header.text === text);
  const isLikeHeader = headers.some((header) => [...header.meanings].some((meaning) => meanings.has(meaning)));
  const shared = sharedVocabulary([sample], [column]);
  const lengths = Math.abs(sample.meanWords - column.meanWords) / (sample.meanWords + column.meanWords || 1);
  const more = Number(isSameHeader) + Number(isLikeHeader) / 4 + shared - lengths / 2;

  if (roles.includes("identifier")) {
    const isProven = proof.of(target, column);
    if (isProven !== undefined) return isProven ? AFFINITY.proven + more : 0;
    const isOneKind = column.says("identifier") && (isSameHeader || usualPattern(sample) === usualPattern(column));
    return isOneKind && isLikeHeader && target.places.length > 0 ? AFFINITY.kin + more : 0;
  }
  if (isSameRole && !VAGUE.includes(field.role)) return AFFINITY.role + more;
  const fewest = Math.min(sample.distinct, column.distinct);
  const isShown = shared > SOME && fewest > MOST_OF_A_FLAG && column.share(/[A-Z]|\P{ASCII}/u) > MOST;
  const isTold = isLikeHeader && (fewest < FEW_VALUES || roles.every(isName));
  const isNumeric = roles.some((role) => NUMERIC.includes(role));
  return isSameHeader || (!isNumeric && (isShown || isTold)) ? AFFINITY.kin + more : 0;
}

/** The parts of a name or an address together, for a schema that has the whole in one value. */
function wholes(fields: Field[], targets: Target[]): Field[] {
  const [street] = withRole(fields, "address");
  const rest = [...withRole(fields, "place"), ...withRole(fields, "postcode")];
  const hasParts = targets.some(({ role }) => role === "place" || role === "postcode");
  const address: Field | undefined =
    street && rest.length > 0 && !hasParts
      ? { role: "address", parts: [street, ...rest].flatMap(({ parts }) => parts) }
      : undefined;
  return [wholeName(fields), address].filter((field) => field !== undefined);
}

/** The best pairings first. A column serves several targets only where those share a column in the schema too. */
export function mapFields(targets: Target[], inferred: Field[], chosen: Mapping, stored: Rows): Mapping {
  const fields = [...chosen.values(), ...inferred];
  const proof = new Proof(stored, fields.filter(({ role }) => isName(role)).map(first));
  const pairings = [...fields, ...wholes(fields, targets)].flatMap((field) => {
    const column = joined(field);
    return targets.map((target) => ({
      target,
      field,
      worth: chosen.get(target) === field ? AFFINITY.chosen : affinity(target, field, column, proof),
    }));
  });
  const mapping: Mapping = new Map();
  for (const { target, field } of pairings.filter(({ worth }) => worth > 0).sort((a, b) => b.worth - a.worth)) {
    const isTaken = [...mapping].some(
      ([other, used]) => !overlap(other, target) && columnsOf(used).some((column) => columnsOf(field).includes(column)),
    );
    // Where both have the parts of a name, the whole is not needed.
    const isNeedless = target.places.length === 0 && field.role === "personName" && !fields.includes(field);
    if (!mapping.has(target) && !isTaken && !isNeedless) mapping.set(target, field);
  }
  return new Map(targets.flatMap((target) => (mapping.has(target) ? [[target, mapping.get(target)!]] : [])));
}
