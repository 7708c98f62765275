// How little two values may have in common and still be worth comparing. Most candidate pairs are no match, and on
// much data it is reading their unrelated names, dates and addresses that takes the time.
import { compileMeasure, SAME, UNEQUAL, type Method } from "../../engine/learned/measure.ts";
import type { MatchClassName } from "../../schema/types.ts";
import type { FitInput } from "./input.ts";
import { sum } from "./numbers.ts";
import type { Pairs } from "./pairs.ts";

/** With fewer records, comparing everything takes a moment. */
const LEAST_RECORDS = 100_000;
/** The most that is asked of each class in which values that mean the same are spelt much the same. */
const MOST_ASKED: Partial<Record<MatchClassName, number>> = {
  MatchAddress: 60,
  MatchDate: 60,
  MatchEmail: 60,
  MatchIdentifier: 60,
  MatchPersonName: 40,
  MatchPhone: 60,
  MatchPostcode: 60,
  MatchString: 60,
  MatchUrl: 60,
};
const LEAST_ASKED = 25;
const STEP = 5;
/** From this score on, a comparison says that two values are related. */
const RELATED = 40;
/** The share of the matches that may lose such a score in one field. */
const MOST_LOST = 0.001;
const LIKELY = 0.01;

/** The `leastOverlap` of a field, if it can have one. `scores` are the field's, by pair. */
export function leastOverlapOf(
  { engine, profiles, recordCount }: FitInput,
  { pairs: { a, b, weight }, probabilities }: { pairs: Pairs; probabilities: Float64Array },
  method: Method,
  scores: Int8Array,
): number | undefined {
  const { columns } = compileMeasure(method, engine.purposes).purpose;
  const most = MOST_ASKED[columns[0]!.matchClass];
  if (recordCount < LEAST_RECORDS || method.method !== "class" || columns.length > 1 || !most) return undefined;
  const matches = probabilities.map((probability, pair) => probability * weight[pair]!);
  let lost = [...weight.keys()]
    .filter((at) => scores[at]! >= RELATED && scores[at] !== SAME && probabilities[at]! >= LIKELY)
    .map((at) => ({ pair: engine.pair(profiles[a[at]!]!, profiles[b[at]!]!), count: matches[at]! }));
  for (let leastOverlap = most; leastOverlap >= LEAST_ASKED; leastOverlap -= STEP) {
    const measure = compileMeasure({ ...method, leastOverlap }, engine.purposes);
    lost = lost.filter(({ pair }) => measure.glance(pair) !== UNEQUAL);
    if (sum(lost.map(({ count }) => count)) <= MOST_LOST * sum(matches)) return leastOverlap;
  }
  return undefined;
}
