import fc from "fast-check";
import { LosslessNumber } from "lossless-json";
import { compile } from "../../src/engine/compile.ts";
import { goldenLabel } from "../../src/entities/golden/fields.ts";
import { goldenRecord } from "../../src/entities/golden/golden.ts";
import { normaliseSchema } from "../../src/schema/read.ts";
import { SURVIVORSHIP_ACTIONS } from "../../src/schema/types.ts";
import { list, purpose, structure, table } from "../support/schemas.js";

const engineOf = (columns, settings = {}) =>
  compile(normaliseSchema({ SchemaName: "golden", Tables: [table("T", ["id", ...columns])], ...settings }), {
    builtin: [],
  });

/** Records come earliest first, and each one's ref is its position. */
const membersOf = (records) =>
  records.map((record, at) => ({
    ref: at,
    table: record.Table ?? "T",
    system: record.System ?? "crm",
    record,
    sequence: at,
  }));

const merge = (columns, records, settings) => goldenRecord(engineOf(columns, settings), membersOf(records));

function survivor(action, values, settings) {
  const records = values.map((value) => (value?.System ? value : { value }));
  const { golden, provenance } = merge([{ colName: "value", action }], records, settings);
  return [golden.value, provenance.value];
}

describe("actions", () => {
  test.each([
    ["latest", ["Ann", "Anne", "Annie"], "Annie", [2]],
    ["earliest", ["Ann", "Anne", "Annie"], "Ann", [0]],
    ["longest", ["Ann", "Annabel", "Ann          ", "Annie"], "Annabel", [1]],
    ["longest", ["Anne", "Anna"], "Anna", [1]],
    ["frequent", ["Leeds", "York", "Leeds", "York", "LEEDS "], "Leeds", [0, 2, 4]],
    ["frequent", ["York", "Leeds", "Leeds", "York"], "York", [0, 3]],
    ["frequent", [7, "7", 8], "7", [0, 1]],
    ["all", ["red", "blue", "Red"], ["Red", "blue"], [0, 1, 2]],
    ["all", ["red"], ["red"], [0]],
    ["newest", ["Ann", "Anne"], "Anne", [1]],
  ])("%s of %j", (action, values, value, sources) => {
    expect(survivor(action, values)).toEqual([value, sources]);
  });

  test("trusted follows trustedSystems, then the latest", () => {
    const from = (...pairs) => pairs.map(([System, value]) => ({ System, value }));
    const trusted = (records) => survivor("trusted", records, { trustedSystems: ["billing", "crm"] });
    expect(trusted(from(["billing", "a"], ["billing", "b"], ["crm", "c"], ["shop", "d"]))).toEqual(["b", [1]]);
    expect(trusted(from(["billing", "N/A"], ["crm", "c"], ["shop", "d"]))).toEqual(["c", [1]]);
    expect(trusted(from(["shop", "d"], ["till", "e"]))).toEqual(["e", [1]]);
  });
});

describe("missing values", () => {
  const missing = ["", "  ", null, "N/A", "not applicable", "1900-01-01", [], {}, { $: "" }, { $: null }];

  test.each(SURVIVORSHIP_ACTIONS)("never win under %s", (action) => {
    const [value, sources] = survivor(action, [...missing, "Jo", ...missing]);
    expect([[value].flat(), sources]).toEqual([["Jo"], [missing.length]]);
  });

  test("a column with nothing else is left out", () => {
    expect(merge(["value"], [{ value: "unknown" }])).toEqual({ golden: {}, provenance: {} });
  });

  test("zero, false and a key that looks like a placeholder are values", () => {
    const record = { id: "000", balance: 0, active: false };
    expect(merge(["balance"], [{ id: "1", balance: 5, active: true }, record]).golden).toEqual(record);
  });

  test("the column's match class says what a placeholder is", () => {
    const Purposes = [purpose("Surname", "MatchPersonName", { T: ["surname"] })];
    const records = [
      { surname: "Nuell", note: "moved" },
      { surname: "Null", note: "Null" },
    ];
    expect(merge(["surname", "note"], records, { Purposes }).golden).toEqual({ surname: "Null", note: "moved" });
  });
});

describe("shapes", () => {
  const address = [structure("home"), "home.street", { colName: "home.city", action: "longest" }];
  const phones = (settings, number = {}) => [
    list("phones", settings),
    "phones.kind",
    { colName: "phones.number", ...number },
  ];
  const [desk, mobile] = [{ kind: "desk", number: "496 0112" }, { number: "07700 900231" }];

  test("a structure is merged column by column", () => {
    expect(
      merge(address, [
        { home: { street: "1 Elm Row", city: "Edinburgh" } },
        { home: { street: "2 Elm Row", city: "Edin." } },
      ]),
    ).toEqual({
      golden: { home: { street: "2 Elm Row", city: "Edinburgh" } },
      provenance: { "home.street": [1], "home.city": [0] },
    });
  });

  test("a structure with an action of its own is taken whole", () => {
    const columns = [structure("home", { action: "earliest" }), "home.street", "home.city"];
    expect(merge(columns, [{ home: { city: "Bath" } }, { home: { street: "2 Elm Row", city: "York" } }])).toEqual({
      golden: { home: { city: "Bath" } },
      provenance: { home: [0], "home.city": [0] },
    });
  });

  test("a list is taken whole, and one item is a list of one", () => {
    expect(merge(phones(), [{ phones: [desk] }, { phones: mobile }, { phones: [{ number: "" }] }])).toEqual({
      golden: { phones: [mobile] },
      provenance: { phones: [1], "phones.number": [1] },
    });
  });

  test("all joins lists, whether the list or a column within it asks", () => {
    const records = [{ phones: [desk] }, { phones: [mobile, { number: desk.number, kind: "desk" }] }];
    expect(merge(phones({ action: "all" }), records).golden).toEqual({ phones: [desk, mobile] });
    expect(merge(phones({}, { action: "all" }), records).golden).toEqual({ phones: [desk, mobile] });
  });

  test("the longest list has the most items", () => {
    const records = [{ tags: ["a", "b"] }, { tags: ["a very long tag"] }];
    expect(merge([list("tags", { action: "longest" })], records).golden).toEqual({ tags: ["a", "b"] });
  });

  test("dotted fields stay flat, unless another record nests them", () => {
    const flat = { "home.street": "2 Elm Row", "home.city": "Edin." };
    expect(merge(address, [{ "home.city": "Edinburgh" }, flat]).golden).toEqual({ ...flat, "home.city": "Edinburgh" });
    expect(merge(address, [{ home: { city: "Edinburgh" } }, flat]).golden).toEqual({
      home: { street: "2 Elm Row", city: "Edinburgh" },
    });
  });

  test("names and cells are read as matching reads them", () => {
    const records = [
      { home: { city: "Edinburgh" }, phones: [desk] },
      { "HOME ": { City: "Edin." }, phones: JSON.stringify([mobile]) },
    ];
    expect(merge([...address, ...phones({ action: "all" })], records).golden).toEqual({
      home: { city: "Edinburgh" },
      phones: [desk, mobile],
    });
  });

  test("XML text keeps its attributes, and a long number its digits", () => {
    const name = { "@lang": "de", $: "Müller GmbH" };
    expect(survivor("longest", [name, { "@lang": "en-GB-oxendict", $: "Muller" }])).toEqual([name, [0]]);
    const [low, high] = ["90071992547409921111", "90071992547409921112"].map((digits) => new LosslessNumber(digits));
    expect(survivor("frequent", [low, low, high])).toEqual([low, [0, 1]]);
  });

  test("several tables give all their columns, and the first table's action applies", () => {
    const Tables = [table("A", ["lei", { colName: "name", action: "longest" }]), table("B", ["id", "name", "city"])];
    const records = [
      { Table: "A", lei: "L1", name: "Harlow Freight" },
      { Table: "B", System: "erp", id: "7", name: "Harlow", city: "Hull" },
    ];
    expect(merge([], records, { Tables })).toEqual({
      golden: { lei: "L1", name: "Harlow Freight", id: "7", city: "Hull" },
      provenance: { lei: [0], name: [0], id: [1], city: [1] },
    });
  });

  test("undeclared fields take the latest value, __proto__ among them", () => {
    const records = ['{"__proto__": {"a": "x"}, "note": "old"}', '{"__proto__.b": "y", "note": "new"}'].map((text) =>
      JSON.parse(text),
    );
    expect(JSON.stringify(merge([], records).golden)).toBe('{"__proto__":{"a":"x","b":"y"},"note":"new"}');
    expect({}.b).toBeUndefined();
  });
});

test("the order of the members changes nothing, even in ties, and no record is changed", () => {
  const text = fc.constantFrom("Ann", "ANN", "Annie", "Bo", "", "N/A", 7, "7");
  const value = fc.oneof(text, fc.array(text, { maxLength: 2 }), fc.record({ x: text, y: text }, { requiredKeys: [] }));
  const record = fc.record({ a: value, "a.x": text, b: value }, { requiredKeys: [] });
  const member = fc.record({ record, system: fc.constantFrom("crm", "erp"), sequence: fc.nat(2) });
  fc.assert(
    fc.property(fc.constantFrom(...SURVIVORSHIP_ACTIONS), fc.array(member, { maxLength: 6 }), (action, drawn) => {
      const engine = engineOf([{ colName: "a", action }, "a.x", list("b", { action })], { trustedSystems: ["erp"] });
      const members = drawn.map((each, ref) => ({
        ...each,
        ref,
        table: "T",
        record: { ...each.record, id: String(ref) },
      }));
      const before = JSON.stringify(members);
      expect(JSON.stringify(goldenRecord(engine, members.toReversed()))).toBe(
        JSON.stringify(goldenRecord(engine, members)),
      );
      expect(JSON.stringify(members)).toBe(before);
    }),
    { seed: 3, numRuns: 300 },
  );
});

test("an entity of 20,000 records names every source", () => {
  const [value, sources] = survivor(
    "frequent",
    Array.from({ length: 20_000 }, (_, at) => (at % 4 ? "Leeds" : `Town ${at}`)),
  );
  expect([value, sources.length]).toEqual(["Leeds", 15_000]);
});

describe("the schema's golden", () => {
  const Tables = [
    table("Crm", ["id", "full_name", "Name", "mobile", "phone"]),
    table("Billing", ["no", "first", "last", list("homes"), "homes.street", "homes.town"]),
  ];
  const from = (tableName, ...columns) => ({ table: tableName, columns });
  const shaped = (field, records) => merge([], records, { Tables, trustedSystems: ["billing"], golden: [field] });
  const name = { field: "name", action: "trusted", from: [from("Crm", "full_name"), from("Billing", "first", "last")] };
  const billing = (fields) => ({ Table: "Billing", System: "billing", no: "b", ...fields });
  const crm = (fields) => ({ Table: "Crm", id: "c", ...fields });

  test("stands first, names its record, and takes the place of a column of its name", () => {
    const records = [billing({ first: "Margaret ", last: "Ash" }), crm({ full_name: "Peggy Ash", Name: "P" })];
    const { golden, provenance } = shaped(name, records);
    expect(Object.keys(golden)).toEqual(["name", "no", "first", "last", "id", "full_name"]);
    expect([golden.name, provenance.name]).toEqual(["Margaret Ash", [0]]);
  });

  test("a label does not repeat what a field has joined", () => {
    const columns = ["Vorname", "Name"].map((colName, at) => ({ colName, labelPos: at + 1 }));
    const engine = engineOf(columns, { golden: [{ field: "name", from: [from("T", "Vorname", "Name")] }] });
    const { golden } = goldenRecord(engine, membersOf([{ Vorname: "Hans", Name: "Müller" }]));
    expect(goldenLabel(engine, golden, "T")).toBe("Hans Müller");
  });

  test("never mixes two records, and leaves out what is missing", () => {
    expect(
      shaped(name, [billing({ first: "Ann", last: "Ash" }), billing({ first: "N/A", last: "Oak" })]).golden.name,
    ).toBe("Oak");
    expect(shaped(name, [billing({ first: "", last: null }), crm({ full_name: "Tom" })]).golden.name).toBe("Tom");
    expect(shaped(name, [billing({})]).golden).toEqual({ no: "b" });
  });

  test("takes a table's first filled source, or for all each", () => {
    const phone = { field: "tel", from: [from("Crm", "mobile"), from("Crm", "phone")] };
    expect(shaped(phone, [crm({ mobile: "1", phone: "2" })]).golden.tel).toBe("1");
    expect(shaped(phone, [crm({ mobile: "", phone: "2" })]).golden.tel).toBe("2");
    expect(shaped({ ...phone, action: "all" }, [crm({ mobile: "1", phone: "2" })]).golden.tel).toEqual(["1", "2"]);
  });

  test("joins a list item by item", () => {
    const homes = [{ street: "1 Mill Lane", town: "York" }, { town: "Leeds" }];
    const address = { field: "address", from: [from("Billing", "homes.street", "homes.town")] };
    expect(shaped(address, [billing({ homes })]).golden.address).toEqual(["1 Mill Lane York", "Leeds"]);
  });
});

describe("updatedColumn", () => {
  const settingsFor = (action, column) => ({
    Tables: [table("T", ["id", { colName: "value", action }, { colName: "at", ...column }], { updatedColumn: "at" })],
  });
  const winner = (action, dates, column) =>
    merge(
      [],
      dates.map((at, value) => ({ value, at })),
      settingsFor(action, column),
    ).golden.value;

  test.each([
    ["2024-06-01", "2019-02-11"],
    ["2024-06-01 10:00:00.000200", "2024-06-01 10:00:00.000100"],
    ["2024-06-01T09:30:00-05:00", "2024-06-01T12:00:00Z"],
    ["2024-06-01 12:00:00+00", "2024-06-01 13:00:00+02"],
    ["1 Jun 2024 1:05 PM", "1 Jun 2024 12:30 AM"],
    ["01/02/2024", "02/01/2024"],
    ["13/01/01", "13/01/99"],
    ["1717243201", "2024-06-01T12:00:00Z"],
    ["1717243200001", "1717243200"],
    ["20240601120001", "20240601T120000"],
    ["45444.75", "2024-06-01 17:59"],
  ])("%s is later than %s, though it was stored first", (...dates) => {
    expect(["latest", "earliest"].map((action) => winner(action, dates, { dateOrder: "dmy" }))).toEqual([0, 1]);
  });

  test.each(["", "1900-01-01", "soon"])("a record dated %j gives way to any dated one", (none) => {
    expect(["latest", "earliest"].map((action) => winner(action, [none, "2020-01-01", none]))).toEqual([1, 1]);
  });

  test("a value that cannot be read for sure is warned of", () => {
    const engine = engineOf([], settingsFor("latest"));
    const said = (at) => engine.warnings({ at }).map(({ message }) => message);
    expect([said("2024-06-01"), said("")]).toEqual([[], []]);
    expect([...said("soon"), ...said("03/04/2024")]).toEqual([
      expect.stringContaining("no date"),
      expect.stringContaining("dateOrder"),
    ]);
  });
});
