import fc from "fast-check";
import { identifyRows } from "../../src/columns/identities.ts";
import { datasetOf, loadDataset } from "../../src/columns/load.ts";
import { compile } from "../../src/index.ts";
import { contentKeys } from "../../src/service/ingest/content-keys.ts";
import { keyOfCopy, RepeatedKeys } from "../../src/sources/keys.ts";
import { readRecords } from "../../src/sources/read.ts";
import { eitherDefinition, workspace } from "../dedupe/support.js";

const { write } = workspace();
const engine = compile(eitherDefinition({ onTable: { keyFromContent: true } }));

const serviceKeys = (records) => records.map(contentKeys(engine, {}, records.length)).map(({ id }) => id);

function offlineKeys(rows) {
  const { of } = identifyRows(rows, engine, {});
  return Array.from({ length: rows.rowCount }, (_, row) => of(row).key);
}

test("content keys are those that the first release stored", () => {
  const record = { name: 'Zoë "Z" Quolt', code: "", place: { town: "Ely" }, tags: ["a", 1] };
  expect(serviceKeys([record, { name: "x" }, record])).toEqual([
    "b66743a07ac663c40997",
    "6344c5590591cd34891c",
    "b66743a07ac663c40997#2",
  ]);
});

test("records get the same keys offline as in the service", () => {
  const unit = fc.constantFrom("a", "B", " ", '"', "\\", "\n", "\u0001", "\u007f", "é", "\u2028", "\uffee", "😀");
  const text = fc.oneof(fc.string({ unit, maxLength: 3 }), fc.constant('"'.repeat(900)));
  const name = fc.constantFrom("name", "Name", "name ", "a", "a b", 'a"', "a!", "é", "\uffee", "😀", "7", "a.b");
  const value = fc.oneof(text, fc.nat(3), fc.constant(null), fc.array(text), fc.record({ b: text, $: text }));
  const record = fc.dictionary(name, value, { maxKeys: 5, noNullPrototype: true });
  return fc.assert(
    fc.asyncProperty(fc.array(record, { maxLength: 12 }), async (some) => {
      const records = [...some, ...some.slice(0, 3), ...some.slice(0, 1)];
      expect(offlineKeys(await datasetOf(records))).toEqual(serviceKeys(records));
    }),
    { seed: 41, numRuns: 60 },
  );
});

test("a file's keys do not depend on the files that are read with it", async () => {
  const paths = [
    write("one.csv", 'name,code\n"Quolt, ""Q""",K1\nWugton,\nWugton,\n'),
    write("two.csv", "CODE,Town,Name\nK1,Ély,Quolt\n"),
  ];
  const expected = [];
  for (const path of paths)
    for await (const { records } of readRecords(path))
      expected.push(...serviceKeys(records.map(({ record }) => record)));
  expect(expected).toHaveLength(4);
  expect(offlineKeys(await loadDataset(paths))).toEqual(expected);
});

test("the offline sort finds the repeats that RepeatedKeys finds", () => {
  const record = fc.record({
    id: fc.constantFrom("1", "01", "10", "a", "A", "é", "😀"),
    System: fc.constantFrom("crm", "shop"),
    name: fc.constantFrom("x", "y", "z"),
  });
  return fc.assert(
    fc.asyncProperty(fc.array(record, { minLength: 1, maxLength: 20 }), async (records) => {
      const rows = await datasetOf(records);
      const warnings = [];
      const { of } = identifyRows(rows, engine, { onWarning: (message) => warnings.push(message) });
      const keys = new RepeatedKeys(records.length);
      const repeats = records.map(({ System, id }, row) => keys.meet(`${System} ${id}`, row));

      // Which row is which copy is the caller's policy: offline, their content decides.
      const expected = records.map(({ System, id }, row) => `${System} ${keyOfCopy(id, repeats[row]?.copy ?? 1)}`);
      expect(records.map((_, row) => `${of(row).system} ${of(row).key}`).sort()).toEqual(expected.sort());
      const told = repeats.flatMap((repeat, row) =>
        repeat
          ? `${rows.placeOf(row)}: the key "${records[row].id}" repeats that of line ${rows.lineOf(repeat.earlier)}; both rows are matched`
          : [],
      );
      expect(warnings.length > 0).toBe(told.length > 0);
      expect(told).toEqual(expect.arrayContaining(warnings.filter((message) => message.includes("repeats that"))));
    }),
    { seed: 43, numRuns: 60 },
  );
});

test("a repeated key is told with the row that held it, and with its number", () =>
  fc.assert(
    fc.property(
      fc.array(fc.nat(30).map(String), { size: "medium" }),
      fc.constantFrom("first", "last"),
      (all, holder) => {
        const keys = new RepeatedKeys(all.length, holder);
        const expected = all.map((key, at) => {
          const before = [...all.keys()].filter((other) => other < at && all[other] === key);
          return before.length
            ? { earlier: before.at(holder === "first" ? 0 : -1), copy: before.length + 1 }
            : undefined;
        });
        expect(all.map((key, at) => keys.meet(key, at))).toEqual(expected);
      },
    ),
    { seed: 42 },
  ));
