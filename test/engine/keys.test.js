import fc from "fast-check";
import { valueKeys } from "../../src/engine/column-keys.ts";
import { hashBoth, hashText } from "../../src/engine/hash.ts";
import { dynamicRule, index, purposeColumn, purposeOf, rule, table } from "../support/schemas.js";
import { engineOf } from "./support.js";

/** One purpose over the columns given with their settings, and its indexes. */
function keyed(columns, { indexes = [{}], onTable, ...settings } = {}) {
  const names = Object.keys(columns);
  const engine = engineOf({
    SchemaName: "keys",
    Tables: [table("T", ["id", ...names], onTable)],
    Purposes: [
      purposeOf(
        "P",
        names.map((name) => purposeColumn(name, "MatchString", { T: [name] }, columns[name])),
      ),
    ],
    Indexes: indexes.map((own, at) => index("P", { indexName: `I${at}`, ...own })),
    Rules: [rule(["P"])],
    ...settings,
  });
  const hashes = (record, use) =>
    engine.keyHashes(engine.standardise(typeof record === "string" ? { v: record } : record), use);
  return { engine, hashes, meet: (a, b) => hashes(a).some((hash) => hashes(b).includes(hash)) };
}

test("keys are order-free combinations of minWidth to maxWidth tokens", () => {
  const { meet, hashes } = keyed({ v: { minWidth: 2, maxWidth: 2 } });
  expect(meet("marzen quolt blick", "blick marzen")).toBe(true);
  expect(meet("marzen quolt", "marzen blick")).toBe(false);
  expect(meet("marzen", "marzen")).toBe(true);
  expect(hashes("n/a")).toEqual([]);
  const matcher = { keyParts: () => ({ tokens: [["C"], ["A", "Z"], ["B"]], whole: ["CAB"] }) };
  const keys = valueKeys(matcher, "", { exact: false, minWidth: 2, maxWidth: 3 });
  expect(keys).toEqual(["CAB", "A C", "C Z", "B C", "A B", "B Z", "A B C", "B C Z"]);
});

test("an exact index has no phonetic coding", () => {
  const exact = keyed({ v: {} }, { indexes: [{ exactIndex: true }] });
  expect([keyed({ v: {} }).meet("philips", "phillips"), exact.meet("philips", "phillips")]).toEqual([true, false]);
  expect(exact.meet("Philips ", "PHILIPS")).toBe(true);
});

test("a missing mandatory column gives no key, and a missing optional one is left out", () => {
  const { meet, hashes } = keyed({ v: { mandatory: true }, w: { mandatory: false }, x: { mandatory: false } });
  expect(hashes({ w: "blick" })).toEqual([]);
  expect(meet({ v: "marzen", w: "blick", x: "quolt" }, { v: "marzen" })).toBe(true);
  expect(meet({ v: "marzen", w: "blick" }, { v: "quolt", w: "blick" })).toBe(false);
  expect(keyed({ v: { mandatory: false }, w: { mandatory: false } }).meet({ v: "blick" }, { w: "blick" })).toBe(false);
});

test("key rules change keys", () => {
  const withRule = (...parts) =>
    keyed({ v: { minWidth: 1 } }, { rules: { MatchString: [dynamicRule("MatchString", ...parts)] } });
  expect(withRule("EK", ["BLICK", "WUGTON"]).meet("blick", "wugton")).toBe(true);
  expect(withRule("ER", ["BLICK", "WUGTON"]).meet("blick", "wugton")).toBe(false);
  expect(withRule("IK", ["BLICK"]).meet("marzen blick", "quolt blick")).toBe(false);
});

test("keys per record are bounded, and every value of a list keeps some", () => {
  const word = (n) => [...n.toString(6).padStart(4, "0")].map((digit) => `${"bdklmr"[digit]}a`).join("");
  const long = (from) => Array.from({ length: 200 }, (_, n) => word(from + n)).join(" ");
  const wide = { mandatory: true, minWidth: 1, maxWidth: 6 };
  expect(keyed({ v: wide, w: wide }).hashes({ v: long(0), w: long(200) }).length).toBeLessThanOrEqual(256);
  expect(keyed({ v: wide }).meet({ v: [0, 200, 400, 600, 800, 1000].map(long).concat("wugton") }, "wugton")).toBe(true);
});

test("a hash names its index, and the threshold is the index's, the table's, or 100", () => {
  const indexes = [
    { match: true, search: false, keyThreshold: 7 },
    { match: false, search: true },
  ];
  const { engine, hashes } = keyed({ v: {} }, { indexes, onTable: { keyThreshold: 30 } });
  const thresholds = (use) => hashes("blick", use).map((hash) => engine.indexOfKey(hash).threshold);
  expect([thresholds("match"), thresholds("search"), thresholds()]).toEqual([[7], [30], [7, 30]]);
  expect(keyed({ v: {} }).engine.indexes[0].threshold).toBe(100);
});

test("two records share as many hashes as readable keys", () => {
  const { engine } = keyed(
    { v: { mandatory: true, minWidth: 1 }, w: { mandatory: false } },
    { indexes: [{}, { exactIndex: true }] },
  );
  const text = fc
    .array(fc.constantFrom("marzen", "quolt", "blick", "schmidt"), { maxLength: 3 })
    .map((words) => words.join(" "));
  const profile = fc.record({ v: text, w: text }).map((record) => engine.standardise(record));
  const shared = (a, b) => a.filter((item) => b.includes(item)).length;
  const readable = (each) => engine.keys(each).map((key) => JSON.stringify(key));
  fc.assert(
    fc.property(profile, profile, (a, b) => {
      expect(shared(engine.keyHashes(a), engine.keyHashes(b))).toBe(shared(readable(a), readable(b)));
      expect(engine.keyHashes(a).every((hash) => Number.isSafeInteger(hash) && hash >= 0)).toBe(true);
    }),
    { seed: 21 },
  );
});

test("hashes of like texts and of their combinations do not collide", () => {
  const texts = Array.from({ length: 400 }, (_, n) => hashText(`K${n}`));
  expect(new Set(texts.flatMap((a) => texts.map((b) => Math.floor(hashBoth(hashBoth(0, a), b) / 64)))).size).toBe(
    400 * 400,
  );
});
