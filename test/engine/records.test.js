import { parseJson } from "../../src/sources/json.ts";
import { flatDefinition, index, list, purpose, rule, structure, table } from "../support/schemas.js";
import { engineOf, problemOf } from "./support.js";

const flat = (settings, classes = { name: "MatchString" }) => engineOf(flatDefinition("flat", classes, settings));

/** The values of one purpose, mapped from these columns. */
function reader(columns, sources, matchClass = "MatchString") {
  const engine = engineOf({
    SchemaName: "nested",
    Tables: [table("T", ["id", ...columns])],
    Purposes: [purpose("P", matchClass, { T: sources })],
    Indexes: [index("P")],
    Rules: [rule(["P"])],
  });
  return (record) => engine.standardise(record).values[0];
}

describe("identity", () => {
  const twoTables = engineOf({
    ...flatDefinition("two", { name: "MatchString" }),
    Tables: [table("T", ["id", "name"]), table("U", ["code"])],
  });

  test("a key is its text", () => {
    const records = parseJson('[{"id":"007"},{"id":7},{"id":90071992547409921111},{"id":{"$":"x"}},{" ID ":"y"}]');
    expect(records.map((record) => flat().identify(record).key)).toEqual([
      "007",
      "7",
      "90071992547409921111",
      "x",
      "y",
    ]);
  });

  test.each([
    [{}, "is missing"],
    [{ id: null }, "is missing"],
    [{ id: " " }, "is blank"],
    [{ id: ["1"] }, "must be text or a number"],
    [{ id: { a: 1 } }, "must be text or a number"],
    [{ id: "é".repeat(257) }, "is longer than 512 bytes"],
  ])("a bad key is refused by name: %#", (record, fault) => {
    expect(problemOf(() => flat().identify(record))).toBe(`422 The primary key "id" of table "T" ${fault}.`);
  });

  test("the system is the record's, the request's, the table's, then the schema's or the table's name", () => {
    const engine = flat({ System: "schema", onTable: { systemColumn: "from" }, otherColumns: ["from"] });
    expect(engine.identify({ id: 1, from: "own" }, { system: "request" }).system).toBe("own");
    expect(engine.identify({ id: 1, System: "own" }, { system: "request" }).system).toBe("own");
    expect(engine.identify({ id: 1, from: "" }, { system: "request" }).system).toBe("request");
    expect(flat({ System: "schema", onTable: { System: "table" } }).identify({ id: 1 }).system).toBe("table");
    expect(engine.identify({ id: 1 }).system).toBe("schema");
    expect(twoTables.identify({ Table: "U", code: 1 }).system).toBe("U");
    expect(engine.standardise({ name: "only compared" }).system).toBeUndefined();
  });

  test("the table is the record's, else the request's", () => {
    expect(twoTables.identify({ Table: "U", code: 1 }, { table: "T" }).table).toBe("U");
    expect(twoTables.identify({ id: 1 }, { table: "T" }).table).toBe("T");
    expect(problemOf(() => twoTables.identify({ id: 1 }))).toMatch(/^422 .*"T", "U"/);
    expect(problemOf(() => twoTables.identify({ Table: "V" }))).toMatch(/^404 .*"V"/);
    expect(problemOf(() => twoTables.identify([]))).toMatch(/^422 .*object/);
  });

  test("a declared column named Table is data", () => {
    expect(flat({ otherColumns: ["Table"] }).identify({ id: 1, Table: "by the window" }).table).toBe("T");
  });
});

describe("paths", () => {
  const names = reader([structure("a"), list("a.b"), "a.b.c"], ["a.b.c"]);

  test.each([
    ["lists", { a: { b: [{ c: "red" }, {}, { c: "blue" }] } }],
    ["lists at any depth", { a: [{ b: { c: "red" } }, { b: [[{ c: ["blue"] }]] }] }],
    ["XML text", { a: { b: [{ c: { $: "red", "@lang": "en" } }, { c: { $: "blue" } }] } }],
    ["a flat field", { "a.b.c": ["red", "blue", "red"] }],
    ["a partly flat field", { "a.b": [{ c: "red" }, { c: "blue" }] }],
    ["JSON in a cell", { a: '{"b": [{"c": "red"}, {"c": "blue"}]}' }],
    ["other spellings", { " A": { B: [{ C: "red" }, { "c ": "blue" }] } }],
  ])("%s", (_, record) => expect(names(record)).toEqual(["RED", "BLUE"]));

  test("columns that differ only in case stay apart", () => {
    expect(reader(["name", "Name"], ["name"])({ Name: "red" })).toEqual([]);
  });

  test("inherited properties are no fields, and __proto__ is one", () => {
    expect(reader(["constructor"], ["constructor"])({})).toEqual([]);
    expect(reader(["__proto__"], ["__proto__"])(JSON.parse('{"__proto__": "red"}'))).toEqual(["RED"]);
  });
});

describe("joining", () => {
  test("in columnOrder, without placeholders", () => {
    const name = reader(["first", "middle", "last"], ["first", "middle", "last"]);
    expect(name({ last: "Varga", middle: "N/A", first: "Otto" })).toEqual(["OTTO VARGA"]);
    expect(name({ first: "unknown", last: "n/a" })).toEqual([]);
  });

  test("a list item by item", () => {
    const name = reader([list("n"), "n.first", "n.last", "town"], ["n.first", "n.last", "town"]);
    const n = [{ first: "Otto", last: "Varga" }, { last: "Quill" }, { first: "Ada" }];
    expect(name({ n, town: "Ely" })).toEqual(["OTTO VARGA ELY", "QUILL ELY", "ADA ELY"]);
  });

  test("alternatives", () => {
    const name = reader(["first", "nick", "last"], [["first", "nick"], "last"]);
    expect(name({ first: "Otto", nick: "Ot", last: "Varga" })).toEqual(["OTTO VARGA", "OT VARGA"]);
    expect(name({ first: "Otto", nick: "", last: "Varga" })).toEqual(["OTTO VARGA"]);
  });

  test("alternative structures do not mix", () => {
    const columns = ["home", "work"].flatMap((name) => [structure(name), `${name}.road`, `${name}.town`]);
    const place = reader(columns, [
      ["home.road", "work.road"],
      ["home.town", "work.town"],
    ]);
    expect(place({ home: { road: "Mill", town: "Ely" }, work: { road: "Quay", town: "Rye" } })).toEqual([
      "MILL ELY",
      "QUAY RYE",
    ]);
  });

  test("a date from its parts, in the column's order", () => {
    const date = reader([{ colName: "d", dateOrder: "dmy" }, "m", "y"], ["d", "m", "y"], "MatchDate");
    expect(date({ d: "3", m: 4, y: "1984" })).toEqual(reader(["d"], ["d"], "MatchDate")({ d: "1984-04-03" }));
  });

  test("a JSON number has a decimal point, whatever the column's text has", () => {
    const number = reader([{ colName: "n", decimal: "," }], ["n"], "MatchNumber");
    expect(number({ n: 1.125 })).toEqual(number({ n: "1,125" }));
    expect(number({ n: 1.125 })).not.toEqual(number({ n: "1.125" }));
  });
});

test("an ambiguous value and a list too long to match in full are warned of", () => {
  const engine = flat({}, { born: "MatchDate", name: "MatchString" });
  const name = Array.from({ length: 150 }, (_, n) => `name ${n}`);
  expect(engine.warnings({ born: "1984-04-03" })).toEqual([]);
  expect(engine.warnings({ born: "03/04/1984", name })).toEqual([
    { colName: "born", message: expect.stringContaining("dateOrder") },
    { colName: "name", message: expect.stringContaining("100") },
  ]);
  expect(engine.standardise({ name }).values[1]).toHaveLength(100);
});

test("a placeholder is missing unless the column's class takes it as a value", () => {
  const engine = flat({ otherColumns: ["note"] }, { country: "MatchCountry", born: "MatchDate" });
  const missing = (colName, texts) => texts.map((text) => engine.isMissing("T", colName, text));
  expect(missing("country", ["NA", "N/A", " "])).toEqual([false, true, true]);
  expect(missing("born", ["1900-01-01", "1984-04-03", "last spring"])).toEqual([true, false, false]);
  expect(missing("note", ["unknown", "call back"])).toEqual([true, false]);
});

test("a label comes from labelPos, else from the mapped columns, else from the key", () => {
  const otherColumns = [
    { colName: "last", labelPos: 2 },
    { colName: "first", labelPos: 1 },
  ];
  const label = (record) => flat({ otherColumns }).label({ id: "7", ...record }, "T");
  expect([label({ last: "Varga", first: "Otto", name: "x" }), label({ name: "Acme" }), label({ name: "n/a" })]).toEqual(
    ["Otto Varga", "Acme", "7"],
  );
});
