import { draftSchema } from "../../src/learn/infer/draft.ts";
import { rowsOf } from "../../src/learn/rows.ts";
import { people, table } from "./support.js";

function drafted(records, options = {}) {
  const draft = draftSchema(rowsOf(records), [...records.keys()], { name: "t", idColumn: "id", ...options });
  const from = ({ parts }) => parts.map((part) => part.map(({ name }) => name).join("/")).join("+");
  return {
    roles: Object.fromEntries(draft.fields.map((field) => [from(field), field.role])),
    column: (name) => draft.table.columns.find(({ colName }) => colName === name),
    notes: draft.notes.join("\n"),
  };
}

const { records: persons } = people(300);
const renamed = (record) =>
  Object.fromEntries(Object.values(record).map((value, at) => [at === 0 ? "id" : `c${at}`, value]));

test("tells columns by their values when the headers say nothing", () => {
  expect(drafted(persons.map(renamed)).roles).toMatchObject({
    c1: "givenName",
    c2: "surname",
    c3: "birthDate",
    c4: "address",
    c6: "postcode",
    c7: "email",
  });
});

test.each([
  ["phone", ["+44 20 7946 0001", "(212) 555-0134", "020 7946 0555"]],
  ["url", ["https://acme.example/a", "www.birch.example", "cedar.org"]],
  ["companyName", ["Acme Tools Ltd", "Birch Holding GmbH", "Cedar Foods Inc."]],
  ["personName", ["Maria Rossi", "John Q. Baker", "Wei Zhang"]],
  ["identifier", ["AB-48213", "ZK-90177", "QP-11402"]],
  ["point", ["51.5007,-0.1246", "48.8584, 2.2945", "40.6892,-74.0445"]],
  ["title", ["Query optimisation by moving predicates", "A survey of stream joins", "Locks considered slow"]],
])("a lone column of this kind is %s", (role, values) => {
  expect(drafted(values.map((x, at) => ({ x, y: at % 2 ? "" : undefined }))).roles).toEqual({ x: role });
});

test("joins a split date, street and point, in whatever order their columns stand", () => {
  const records = persons
    .filter(({ dob, address }) => dob && /^\d+ /.test(address))
    .map(({ surname, first_name, dob, address }, at) => {
      const [year, month, day] = dob.split("-").map(Number);
      const [, number, street] = /^(\d+) (.*)/.exec(address);
      return {
        first_name,
        surname,
        a: day,
        b: month,
        c: year,
        d: number,
        e: street,
        lng: (at / 7).toFixed(4),
        lat: (at / 9).toFixed(4),
      };
    });
  expect(drafted(records).roles).toMatchObject({ "c+b+a": "birthDate", "d+e": "address", "lat+lng": "point" });
});

test("leaves out what is empty, constant, repeated, a row number or an earlier result, and says so", () => {
  const { roles, notes } = drafted(
    persons.map(({ first_name, surname }, at) => ({
      n: String(at + 7),
      whole: `${first_name} ${surname}`,
      first_name,
      surname,
      blank: "",
      planet: "Earth",
      entity_id: String(at >> 1),
    })),
  );
  expect(roles).toEqual({ first_name: "givenName", surname: "surname" });
  for (const said of [
    "n: only numbers the rows",
    "blank: empty",
    "planet: one value",
    "whole: it repeats",
    "entity_id: an earlier",
  ]) {
    expect(notes).toContain(said);
  }
});

test("maps the differing columns of two files onto one purpose", () => {
  const records = persons.map(({ first_name, surname, email }, at) =>
    at % 2
      ? { vorname: first_name, nachname: surname, mail: email }
      : { contact: `${first_name} ${surname}`, e: email },
  );
  expect(drafted(records).roles).toEqual({ "vorname/contact+nachname": "personName", "e/mail": "email" });
});

test("settles date order and decimal mark from the values, and only where they show it", () => {
  const { column } = drafted(
    table(
      "born|joined|unsure|price",
      "25/03/1984|03/25/1984|01/02/1984|1.250,50",
      "03/04/1961|04/03/1961|03/04/1961|7,5",
    ),
  );
  expect(["born", "joined", "unsure"].map((name) => column(name).dateOrder)).toEqual(["dmy", "mdy", undefined]);
  expect(column("price").decimal).toBe(",");
});

test("reads JSON inside cells, and declares the parents", () => {
  const { roles, column } = drafted(
    persons.map(({ email }) => ({ data: JSON.stringify({ contacts: [{ to: email }] }) })),
  );
  expect(roles).toEqual({ "data.contacts.to": "email" });
  expect([column("data").displayType, column("data.contacts").displayType]).toEqual(["structure", "list"]);
});

test("a person's corrections outrank the values", () => {
  const { roles } = drafted(persons, {
    classes: new Map([
      ["city", null],
      ["postcode", "MatchIdentifier"],
    ]),
  });
  expect(roles.city).toBeUndefined();
  expect(roles.postcode).toBe("identifier");
});
