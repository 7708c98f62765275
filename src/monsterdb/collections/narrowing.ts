// Chooses the index ranges that hold every document that a filter can match. The filter itself then decides.
import { parseId } from "../../service/ids.ts";
import type { Owner, StoredIndex } from "../../store/collections/indexes.ts";
import type { Probe } from "../../store/collections/rows.ts";
import { SEVERAL_VALUES, termOf, termRange, type TermRange } from "../../store/collections/terms.ts";
import { taggedDate } from "../operators/dates.ts";
import { patternIn, requiredConditions } from "../operators/filter.ts";
import { Pattern } from "../operators/pattern.ts";
import { type Document, isList, isOperation, kindOf } from "../operators/values.ts";

export const ID_INDEX = "_id_";

/** The best first. */
const RANK = { id: 0, unique: 1, equal: 2, twoBounds: 3, oneBound: 4 };

export interface Narrowing {
  probes: Probe[];
  /** Records, whose `_id` is their row's id. */
  rowIds: number[];
  indexNames: string[];
  rank: number;
}

const point = (term: Buffer): TermRange => ({ low: term, high: term });

/** Values of which a matching field holds at least one. */
function valuesFor(operand: unknown): unknown[] | undefined {
  if (patternIn(operand)) return undefined;
  if (!isOperation(operand)) return [operand];
  if ("$eq" in operand) return operand.$eq instanceof Pattern ? undefined : [operand.$eq];
  if (isList(operand.$in)) return operand.$in.some(patternIn) ? undefined : operand.$in;
  const isPlain = (item: unknown) => !isOperation(item) && !patternIn(item);
  return isList(operand.$all) && operand.$all.some(isPlain) ? [operand.$all.find(isPlain)] : undefined;
}

/** A zone, or a week's number, can put a date a few days outside the year that it is written with. */
const MARGIN = 5 * 24 * 60 * 60 * 1000;
const [EARLIEST, LATEST] = [Date.UTC(1900, 0), Date.UTC(2099, 0)];

/** Dates are indexed as their text, so only one that starts with a year from 1900 to 2099 can be ruled out. */
function dateRanges(from: Date | undefined, to: Date | undefined): TermRange[] {
  const year = (time: number) => String(new Date(Math.min(LATEST, Math.max(EARLIEST, time))).getUTCFullYear());
  const years = termRange(year(Number(from ?? EARLIEST) - MARGIN), year(Number(to ?? LATEST) + MARGIN));
  // "/" and ":" stand just before and just after the digits.
  const otherTexts = [termRange("", "19/"), termRange("199:", "20/"), termRange("209:", undefined)];
  const documents = termRange({}, {});
  return [years, ...otherTexts, documents, point(SEVERAL_VALUES)];
}

function rangesFor(operand: unknown): { ranges: TermRange[]; rank: number } | undefined {
  const condition = isOperation(operand) ? operand : {};
  const pattern = "$regex" in condition ? Pattern.from(condition.$regex, condition.$options) : patternIn(operand);
  if (pattern?.prefix) return { ranges: [termRange(pattern.prefix, pattern.prefix)], rank: RANK.twoBounds };
  const [lower, upper] = [condition.$gt ?? condition.$gte, condition.$lt ?? condition.$lte];
  const [since, until] = [taggedDate(lower), taggedDate(upper)];
  if (since || until) return { ranges: dateRanges(since, until), rank: RANK.oneBound };
  const bound = (value: unknown) => (["number", "string"].includes(kindOf(value)) ? value : undefined);
  const [from, to] = [bound(lower), bound(upper)];
  if (from === undefined && to === undefined) return undefined;
  if (kindOf(from) === kindOf(to))
    return { ranges: [termRange(from, to), point(SEVERAL_VALUES)], rank: RANK.twoBounds };
  return { ranges: [termRange(from, from === undefined ? to : undefined)], rank: RANK.oneBound };
}

function byField(owner: Owner, indexes: StoredIndex[], key: string, operand: unknown): Narrowing | undefined {
  const values = valuesFor(operand);
  // A record's entries are made from the record as it was sent, without the `_id` that it shows.
  if ("schemaId" in owner && /^_id(\.|$)/.test(key)) {
    if (key !== "_id" || !values) return undefined;
    const rowIds = values.flatMap((value) => (typeof value === "string" ? (parseId("record", value) ?? []) : []));
    return { probes: [], rowIds, indexNames: [ID_INDEX], rank: RANK.id };
  }
  const index = indexes.find(({ paths }) => paths.includes(key));
  if (!index && key !== "_id") return undefined;
  const equalRank = key === "_id" ? RANK.id : index?.unique ? RANK.unique : RANK.equal;
  const found = values ? { ranges: values.map(termOf).map(point), rank: equalRank } : rangesFor(operand);
  if (!found) return undefined;
  if (!index || key === "_id") return { probes: found.ranges, rowIds: [], indexNames: [ID_INDEX], rank: found.rank };
  const probes = found.ranges.map((range) => ({ ...range, index: { id: index.id, field: index.paths.indexOf(key) } }));
  return { probes, rowIds: [], indexNames: [index.name], rank: found.rank };
}

/** Undefined where every document must be read. */
export function narrow(owner: Owner, indexes: StoredIndex[], filter: Document): Narrowing | undefined {
  const choices = requiredConditions(filter).map(([key, operand]): Narrowing | undefined => {
    if (key !== "$or") return key.startsWith("$") ? undefined : byField(owner, indexes, key, operand);
    const branches = (operand as Document[]).map((branch) => narrow(owner, indexes, branch));
    if (!branches.every((branch) => branch !== undefined)) return undefined;
    return {
      probes: branches.flatMap(({ probes }) => probes),
      rowIds: branches.flatMap(({ rowIds }) => rowIds),
      indexNames: [...new Set(branches.flatMap(({ indexNames }) => indexNames))],
      rank: branches.reduce((worst, { rank }) => Math.max(worst, rank), 0),
    };
  });
  return choices.filter((choice) => choice !== undefined).sort((a, b) => a.rank - b.rank)[0];
}
