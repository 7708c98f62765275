import fs from "node:fs";
import { KINDS, valuesOf } from "./values-support.js";

const BANDS = { equal: [100, 100], same: [90, 100], close: [70, 99.99], apart: [0, 69.99], none: [0, 0] };
const cases = fs
  .readFileSync(new URL("values-pairs.tsv", import.meta.url), "utf8")
  .split("\n")
  .filter((line) => line && !line.startsWith("#"))
  .map((line) => line.split("\t"));

function faultOf(values, [, band, a, b]) {
  const [low, high] = BANDS[band];
  const score = values.score(a, b);
  if (!(score >= low && score <= high)) return `scored ${score}`;
  if (score !== values.score(b, a)) return "not symmetric";
  return score >= 90 && !values.meet(a, b) ? "no shared key" : undefined;
}

test.each(KINDS)("labelled pairs of %s score in their bands", (kind) => {
  const values = valuesOf(kind);
  const own = cases.filter(([name]) => name === kind);
  expect(own.length).toBeGreaterThan(15);
  const faults = own.map((each) => [...each, faultOf(values, each)]).filter((each) => each.at(-1));
  expect(faults.map((each) => each.join(" | "))).toEqual([]);
});
