import fc from "fast-check";
import { isLosslessNumber } from "lossless-json";
import { parseJson, stringifyJson } from "../../src/sources/json.ts";
import { rowParser } from "../../src/sources/json-rows.ts";
import { endless, expectPeople, expectProblem, PEOPLE, read, readSource } from "./support.js";

const LINES = PEOPLE.map((person) => JSON.stringify(person));
const parsing = async (text) => parseJson(text);

test("rows are parsed as each would be alone, whatever came before", () => {
  const text = fc.string({ unit: fc.constantFrom("x", "é", '"', "\\", '","a":"', "}", ","), maxLength: 2 });
  const field = fc.tuple(
    fc.constantFrom("a", "b", "ab", "", "7", "__proto__"),
    fc.oneof({ arbitrary: text, weight: 8 }, fc.constantFrom(1, null, ["x"], { a: "x" })),
  );
  const line = fc.array(field, { maxLength: 2 }).map((fields) => stringifyJson(Object.fromEntries(fields)));
  fc.assert(
    fc.property(fc.array(line, { minLength: 100, maxLength: 200 }), (lines) => {
      expect(lines.map(rowParser()).map(stringifyJson)).toEqual(lines);
    }),
    { seed: 4 },
  );
});

describe("parseJson and stringifyJson", () => {
  test.each(["12345678901234567891", "-9007199254740993", "0.12345678901234567891", "1e400"])("keep %s", (digits) => {
    const text = `{"a":[1,${digits}],"__proto__":{"b":2.5}}`;
    const value = parseJson(`\uFEFF${text}`);
    expect([value.a[0], isLosslessNumber(value.a[1]), value.b]).toEqual([1, true, undefined]);
    expect(stringifyJson(value)).toBe(text);
  });

  test("keep a long number beside strings that hold quotes, backslashes and digits", () => {
    const roundTrip = (text) => {
      const json = `[${JSON.stringify(text)},12345678901234567891,${JSON.stringify({ [text]: text })}]`;
      return stringifyJson(parseJson(json)) === json;
    };
    const unit = fc.constantFrom('"', "\\", "x", "\n", ",12345678901234567891");
    fc.assert(fc.property(fc.string({ unit }), roundTrip), { seed: 4 });
  });

  test("leave look-alikes alone", () => {
    const text = '{"a":9007199254740991,"b":{"value":"1","isLosslessNumber":true},"c":":12345678901234567890"}';
    expect(parseJson(text)).toEqual(JSON.parse(text));
    expect(stringifyJson(parseJson(text))).toBe(text);
  });

  test("write back what they read", () => {
    const roundTrip = (text) => stringifyJson(parseJson(text)) === text;
    fc.assert(fc.property(fc.json({ maxDepth: 4 }), roundTrip), { seed: 4, numRuns: 300 });
  });

  test("name the place of an error", async () => {
    await expectProblem(parsing('{\n  "a": 1,\n  "b": oops\n}'), 400, /line 3, column 8/);
    await expectProblem(parsing(""), 400, /line 1, column 1/);
  });

  test("refuse deep nesting, closed or not", async () => {
    expect(parseJson("[".repeat(100) + "]".repeat(100))).toHaveLength(1);
    await expectProblem(parsing("[".repeat(101) + "]".repeat(101)), 422, /100 levels/);
    await expectProblem(parsing("[".repeat(100_000)), 422, /100 levels/);
  });
});

test.each(
  Object.entries({
    NDJSON: `${LINES.join("\n")}\n`,
    "NDJSON with a mark, returns and empty lines": `\uFEFF${LINES.join("\r\n\r\n")}`,
    "a list": JSON.stringify(PEOPLE),
    "an indented list": `\n${JSON.stringify(PEOPLE, null, 2)}\n`,
    "a list with a record on each line": `[\n${LINES.join(",\n")},\n]`,
    "indented objects in a row": PEOPLE.map((person) => JSON.stringify(person, null, 2)).join("\n"),
    "a wrapped list": JSON.stringify({ meta: { pages: [1] }, records: PEOPLE, next: null }),
    "a list that is the only member": JSON.stringify({ customers: PEOPLE }, null, 1),
  }),
)("%s gives the clean file's records", (_, text) => expectPeople(text));

test("the list can be named", () =>
  expectPeople(JSON.stringify({ data: [{}], people: PEOPLE }), { recordElement: "people" }));

test("one record with a list in it is one record", async () => {
  for (const record of [
    { id: 1, items: [{ a: 1 }] },
    { addresses: [{ a: 1 }], name: "Ann" },
  ]) {
    expect((await read(JSON.stringify(record))).records).toEqual([record]);
  }
});

test("a bad line of NDJSON costs only itself, even the first", async () => {
  const deep = `{"a":${"[".repeat(200)}${"]".repeat(200)}}`;
  const { lines, rejected } = await read(`{"id":\n{"id":2}\n[3]\n${deep}\n{"id":5}`, { name: "a.jsonl" });
  expect(lines).toEqual([2, 5]);
  expect(rejected.map(({ line, detail }) => [line, detail].join(" ")).join("\n")).toMatch(
    /^1 invalid.*\n3 .*object.*\n4 .*nested/,
  );
});

test("a list's records keep their lines across blocks", async () => {
  const records = Array.from({ length: 3000 }, (_, id) => ({ id, text: 'a\\"]},\\'.repeat(id % 9) }));
  const result = await read(JSON.stringify(records, null, 1).replaceAll("\n", "\r\n"));
  expect(result.records).toEqual(records);
  expect(result.lines).toEqual(records.map(({ id }) => 2 + 4 * id));
});

test("faults of a JSON document", async () => {
  await expectProblem(read('[\n{"id":1},\n {"id":x}]'), 400, /line 3, column 8/);
  await expectProblem(read('[{"id":1},'), 400, /cut short/);
  await expectProblem(read('[{"id":1} {"id":2}]'), 400, /column 11: a comma/);
  await expectProblem(read('[{"id":1}]\n[{"id":2}]'), 400, /line 2.*after the list/);
  await expectProblem(read('{"records":[{"id":1}]'), 400, /invalid JSON/);
  await expectProblem(readSource(endless('[{"a":"', "x")), 413, /row is longer/);
  await expectProblem(readSource(endless('{"a":1}\n{"a":"', "x")), 413, /line 2: the row is longer/);
});
