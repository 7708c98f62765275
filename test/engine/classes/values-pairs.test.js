import { faultsOf } from "./bands.js";
import { labelledPairs } from "./names-support.js";
import { KINDS, valuesOf } from "./values-support.js";

const pairs = labelledPairs("values-pairs.tsv");

test.each(KINDS)("labelled pairs of %s score in their bands", (kind) => {
  const own = pairs.filter(([name]) => name === kind);
  expect(own.length).toBeGreaterThan(15);
  expect(faultsOf(valuesOf(kind), own)).toEqual([]);
});
