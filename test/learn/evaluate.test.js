import fc from "fast-check";
import { evaluate } from "../../src/learn/evaluate.ts";

test("scores a small case as worked by hand", () => {
  const { pairwise, bCubed, wronglyMerged, wronglySplit } = evaluate("aaabb".split(""), "xxyyy".split(""));
  expect(pairwise).toEqual({ precision: 0.5, recall: 0.5, f1: 0.5 });
  expect(bCubed.precision).toBeCloseTo((2 / 3 + 2 / 3 + 1 / 3 + 1 + 1) / 5);
  expect(wronglyMerged).toEqual([{ a: 0, b: 2, pairs: 2 }]);
  expect(wronglySplit).toEqual([{ a: 3, b: 2, pairs: 2 }]);
});

test("counts pairs as listing them all would", () => {
  const small = fc.integer({ min: 0, max: 3 });
  fc.assert(
    fc.property(fc.array(fc.tuple(small, small, small), { maxLength: 15 }), fc.boolean(), (rows, across) => {
      const pairs = rows
        .flatMap((a, at) => rows.slice(0, at).map((b) => [a, b]))
        .filter(([a, b]) => !across || a[2] !== b[2]);
      const agreeing = (...columns) =>
        pairs.filter(([a, b]) => columns.every((column) => a[column] === b[column])).length;
      const column = (at) => rows.map((row) => String(row[at]));
      expect(evaluate(column(0), column(1), { systems: across ? column(2) : undefined }).pairs).toEqual({
        found: agreeing(0),
        true: agreeing(1),
        right: agreeing(0, 1),
      });
    }),
    { seed: 1 },
  );
});
