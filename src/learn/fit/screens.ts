// How little two values may have in common and still be worth comparing. Most candidate pairs are no match, and on
// much data it is reading their unrelated dates, addresses and codes that takes the time.
import { SAME } from "../../engine/learned/measure.ts";
import { packValues } from "../../engine/side.ts";
import { overlapOf } from "../../engine/sketch.ts";
import type { MatchClassName } from "../../schema/types.ts";
import type { FitField, FitInput } from "./fit.ts";
import { sum } from "./levels.ts";
import type { Pairs } from "./pairs.ts";

/** With fewer records, comparing everything takes a moment. */
const LEAST_RECORDS = 100_000;
/** Classes in which values that mean the same are spelt much the same. Names, with their nicknames, are not. */
const SPELT_ALIKE: MatchClassName[] = [
  "MatchAddress",
  "MatchDate",
  "MatchEmail",
  "MatchIdentifier",
  "MatchPhone",
  "MatchPostcode",
  "MatchString",
  "MatchUrl",
];
const OVERLAPS = [60, 55, 50, 45, 40, 35, 30];
/** From this score on, a comparison says that two values are related. */
const RELATED = 40;
/** The share of the matches that may lose such a score in one field. */
const MOST_LOST = 0.001;
const LIKELY = 0.01;

/** The `leastOverlap` of a field, if it can have one. `scores` and `probabilities` are by pair. */
export function leastOverlapOf(
  { purpose: { columns }, method }: FitField,
  { profiles, recordCount }: FitInput,
  { a, b, weight }: Pairs,
  scores: Int8Array,
  probabilities: Float64Array,
): number | undefined {
  const { position, matchClass } = columns[0]!;
  if (recordCount < LEAST_RECORDS || method !== "class" || columns.length > 1 || !SPELT_ALIKE.includes(matchClass))
    return undefined;
  const matches = probabilities.map((probability, pair) => probability * weight[pair]!);
  const cell = (record: number) => packValues(profiles[record]!.values[position]!);
  const related: { overlap: number; count: number }[] = [];
  scores.forEach((score, pair) => {
    if (score < RELATED || score === SAME || probabilities[pair]! < LIKELY) return;
    related.push({ overlap: overlapOf(cell(a[pair]!), cell(b[pair]!)), count: matches[pair]! });
  });
  const mostLost = MOST_LOST * sum(matches);
  return OVERLAPS.find((least) => sum(related.map(({ overlap, count }) => (overlap < least ? count : 0))) <= mostLost);
}
