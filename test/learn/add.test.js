import fc from "fast-check";
import { compile } from "../../src/engine/compile.ts";
import { goldenRecord } from "../../src/entities/golden/golden.ts";
import { addTable } from "../../src/learn/add/index.ts";
import { refitAdded } from "../../src/learn/add/refit.ts";
import { learnSchema, rowsOf } from "../../src/learn/index.ts";
import { draftSchema } from "../../src/learn/infer/draft.ts";
import { builtinMapset } from "../../src/schema/builtin-mapset.ts";
import { normaliseSchema } from "../../src/schema/read.ts";
import { PEOPLE } from "../http/examples.js";
import { people } from "./support.js";

const mapsets = { builtin: builtinMapset() };
const { records, truth } = people(400);
/** One row for each person, with a number that is that person's alone. */
const persons = records
  .filter((_, row) => truth.indexOf(truth[row]) === row)
  .map((person, at) => ({ ...person, ref: `K${(7919 * (at + 3)) % 100_003}` }));
const originsOf = (rows, table) => rows.map(() => ({ table, system: table }));
const stored = rowsOf(persons, originsOf(persons, "crm"));
const { definition: crm } = learnSchema(stored, { name: "crm", idColumn: "id" });

const billing = persons.slice(0, 150).map((person, no) => ({
  no: String(no),
  Customer: `${person.first_name} ${person.surname}`,
  Born: person.dob,
  Street: person.address,
  Town: person.city,
  ZIP: person.postcode,
}));

function added(rows, { definition = crm, held = stored, purposes = {}, golden = {} } = {}) {
  const corrections = { purposes: new Map(Object.entries(purposes)), golden: new Map(Object.entries(golden)) };
  const options = { name: "billing", system: "billing", idColumn: "no", mapsets, ...corrections };
  const result = addTable(definition, held, rowsOf(rows), options);
  const engine = compile(normaliseSchema(result.definition), mapsets);
  return {
    ...result,
    mapping: Object.fromEntries(Object.keys(rows[0]).map((name) => [name, result.purposesOf(name).join()])),
    goldenOf: (record, table = "billing") =>
      goldenRecord(engine, [{ table, system: table, sequence: 1, record }]).golden,
  };
}

test("maps columns of other names, whatever their order", () => {
  const names = Object.keys(billing[0]);
  const property = fc.property(fc.shuffledSubarray(names, { minLength: names.length }), (order) => {
    const rows = billing.map((row) => Object.fromEntries(order.map((name) => [name, row[name]])));
    const expected = {
      no: "",
      Customer: "FullName",
      Born: "BirthDate",
      Street: "Address",
      Town: "City",
      ZIP: "Postcode",
    };
    expect(added(rows).mapping).toEqual(expected);
  });
  fc.assert(property, { seed: 16, numRuns: 4 });
});

test("the refitted rule weighs a whole name once, and the new rows meet and match the stored ones", () => {
  const both = rowsOf([...persons, ...billing], [...originsOf(persons, "crm"), ...originsOf(billing, "billing")]);
  const { definition } = refitAdded(added(billing), both, { mapsets });
  const weighed = definition.Rules[0].rulePurpose.map(({ purposeName }) => purposeName);
  expect(weighed.filter((name) => /name/i.test(name))).toEqual(["FullName"]);
  expect(definition.Indexes).toEqual(expect.arrayContaining(crm.Indexes));
  const engine = compile(normaliseSchema(definition), mapsets);
  const matched = billing.filter((row, at) => {
    const [a, b] = [engine.standardise(row, { table: "billing" }), engine.standardise(persons[at], { table: "crm" })];
    const meet = engine.keyHashes(a, "match").some((key) => engine.keyHashes(b, "match").includes(key));
    return meet && engine.compare(a, b).acceptance === "Auto-Match";
  });
  expect(matched.length).toBeGreaterThan(0.95 * billing.length);
});

test("two numbers are one identifier only where the rows that share one share a name", () => {
  expect(crm.Purposes.map(({ purposeName }) => purposeName)).not.toContain("Ref");
  const withNumbers = (shift) => added(billing.map((row, at) => ({ ...row, "Client ref": persons[at + shift].ref })));
  expect(withNumbers(0).mapping["Client ref"]).toBe("Ref");
  expect(withNumbers(1).mapping["Client ref"]).toBe("");
});

test("one golden name covers both tables, and hides no column that holds something else", () => {
  const { goldenOf } = added(billing);
  expect([goldenOf(billing[0]).name, goldenOf(persons[0], "crm").name]).toEqual([
    billing[0].Customer,
    billing[0].Customer,
  ]);
  const withPlan = billing.map((row) => ({ ...row, name: "Gold plan" }));
  expect(added(withPlan).goldenOf(withPlan[0])).toMatchObject({ name: "Gold plan", name_2: billing[0].Customer });
});

test("fills a hand-written schema that holds no records, and leaves its rules alone", () => {
  const rows = persons.map((each, no) => ({
    no: `${no}`,
    Vorname: each.first_name,
    Nachname: each.surname,
    Ort: each.city,
  }));
  const { mapping, definition, weighed, notes } = added(rows, { definition: PEOPLE, held: rowsOf([]) });
  expect(mapping).toEqual({ no: "", Vorname: "First_Name,Name", Nachname: "Surname,Name", Ort: "City" });
  expect([definition.Rules, weighed, definition.Tables[0].System]).toEqual([PEOPLE.Rules, undefined, "People"]);
  expect(notes.join()).toContain("no column for Birth_Date, Email, Phone, Address");
});

test("a person's corrections outrank the proposal, and a wrong one is named", () => {
  const rows = billing.map((row, at) => ({ ...row, Note: `mail ${persons[at].email}`, Card: `${at}` }));
  const { mapping, goldenOf } = added(rows, {
    purposes: { Town: null, Note: "email", Card: "MatchIdentifier" },
    golden: { Street: null, Town: "city" },
  });
  expect(mapping).toMatchObject({ Town: "", Note: "Email", Card: "Card" });
  const row = rows.find(({ Town, Street }) => Town && Street);
  expect([goldenOf(row).city, goldenOf(row).address]).toEqual([row.Town, undefined]);
  expect(() => added(rows, { purposes: { Town: "Citty" } })).toThrow(/no purpose "Citty"; the nearest is "City"/);
  expect(() => added(rows, { purposes: { Twn: null } })).toThrow(/no column "Twn"/);
  expect(() => added(rows, { golden: { Town: "nowhere" } })).toThrow(/no golden field "nowhere"/);
});

test("inference writes `golden` for files of different shapes, and for no others", () => {
  const goldenOf = (...parts) => {
    const data = { ...rowsOf(parts.flat()), files: parts.map(([row]) => ({ columns: Object.keys(row) })) };
    const { golden } = draftSchema(data, [...parts.flat().keys()], { name: "t", idColumn: "id" });
    return Object.fromEntries(golden.map(({ field, from }) => [field, from.map(({ columns }) => columns.join("+"))]));
  };
  expect(goldenOf(persons, billing)).toMatchObject({
    name: ["first_name+surname", "Customer"],
    postcode: ["postcode", "ZIP"],
  });
  const nameLast = billing.map(({ Customer, ...rest }) => ({ ...rest, Customer }));
  expect(Object.keys(goldenOf(nameLast, persons))[0]).toBe("name");
  const renamed = persons.map(({ surname, ...rest }) => ({ ...rest, family_name: surname }));
  expect(goldenOf(persons, renamed)).toEqual({
    name: ["first_name+surname+family_name"],
    surname: ["surname", "family_name"],
  });
  expect(goldenOf(persons, persons)).toEqual({});
});
