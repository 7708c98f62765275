import fc from "fast-check";
import { drawPairs, precisionOf } from "../../src/entities/audit.ts";
import { withOverrides } from "../../src/entities/golden/overrides.ts";
import { Ledger } from "../../src/entities/ledger.ts";

test("a ledger refuses just the decisions that leave no grouping possible, and names a chain that shows it", () => {
  const isPossible = (decisions) => {
    let groupOf = [0, 1, 2, 3, 4, 5];
    for (const { a, b, verdict } of decisions)
      if (verdict === "same") groupOf = groupOf.map((group, _, old) => (group === old[a] ? old[b] : group));
    return decisions.every(({ a, b, verdict }) => verdict === "same" || groupOf[a] !== groupOf[b]);
  };
  const decision = fc
    .record({ a: fc.nat(5), b: fc.nat(5), verdict: fc.constantFrom("same", "different") })
    .filter(({ a, b }) => a !== b);
  const property = fc.property(fc.array(decision, { maxLength: 15 }), (decisions) => {
    const [ledger, kept] = [new Ledger(), []];
    for (const each of decisions) {
      const chain = ledger.against(each);
      expect(isPossible([...(chain ?? kept), each])).toBe(chain === undefined);
      if (chain) continue;
      ledger.add(each);
      kept.push(each);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("each number that an audit can draw is another pair, so that all pairs are equally likely", () => {
  let next = 0;
  const { population, pairs } = drawPairs([2, 40, 3], 1000, () => next++);
  expect([population, new Set(pairs.map((pair) => JSON.stringify(pair))).size]).toEqual([784, 784]);
  expect(pairs.filter(({ entity, a, b }) => a < 0 || a >= b || b >= [2, 40, 3][entity])).toEqual([]);
});

test("a faultless sample leaves doubt", () => {
  expect(precisionOf(100, 100)).toEqual({ precision: 1, low: expect.closeTo(0.963, 3), high: 1 });
});

test.each([
  [{ home: { town: "Ayr", zip: "1" } }, "home.town", { home: { town: "new", zip: "1" } }],
  [{ "home.town": "Ayr", "home.zip": "1" }, "home.town", { "home.town": "new", "home.zip": "1" }],
  [{ "home.town": "Ayr" }, "home", { home: "new" }],
  [{}, "home.town", { home: { town: "new" } }],
  [{ "Reg. No.": "1" }, "Reg. No.", { "Reg. No.": "new" }],
  [{}, "Reg. No.", { "Reg. No.": "new" }],
])("an override of %j at %s keeps the record's shape", (golden, field, expected) => {
  expect(withOverrides({ golden, provenance: {} }, [{ field, value: "new" }]).golden).toEqual(expected);
});
