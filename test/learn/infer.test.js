import { draftSchema } from "../../src/learn/infer/draft.ts";
import { leafValues, rowsOf } from "../../src/learn/rows.ts";
import { flatDefinition } from "../support/schemas.js";
import { deduped, people, table } from "./support.js";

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
    "planet: the same in every row",
    "whole: it repeats",
    "entity_id: the result of an earlier run",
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

// Each header with the role that it should get; a column that is not named is left out, or joined to another.
test.each([
  [
    "voters",
    "last_name|first_name|midl_name|name_sufx_cd|house_num|street_name|street_type_cd|sex_code|registr_dt",
    ["AABEL|RUTH|EVELYN||4430|GREENSBORO|RD|F|10/01/1984", "AARON|CHRIS|LEE|JR|421|WHITT|AVE|M|03/26/1956"],
    "last_name:surname first_name:givenName midl_name:middleName name_sufx_cd:variant house_num+street_name+street_type_cd:address sex_code:gender",
  ],
  [
    "soldiers",
    "Surname|Forename|Rank|Service_Number|Date_of_Death",
    ["ABBOTT|JOHN WILLIAM|Private|12345|01/07/1916", "BAINES|THOMAS|Corporal|G/4471|21/03/1948"],
    "Surname:surname Forename:givenName Rank:label Service_Number:identifier Date_of_Death:date",
  ],
  [
    "footballers",
    "name|club|number",
    ["Kylian Mbappé|PSG|7", "Virgil van Dijk|Liverpool|4", "Pedri|Barcelona|8"],
    "name:personName club:label number:label",
  ],
  [
    "tracks",
    "number|title|artist|album",
    ["4|Abbey Road Blues|Ann Baker|Live", "12|Lemon Street|Tonic|Parade"],
    "number:variant title:title artist:authors album:text",
  ],
  [
    "discs",
    "artist|title|track01|track02|track03",
    ["Ann Baker|Desire|Storm|Isis|Sara", "Tonic|Blue|So|Green|All"],
    "artist:authors title:title track01+track02+track03:text",
  ],
  [
    "citations",
    "author|title|address|volume|doi|month",
    ["P. Auer|Rigged casinos|Berlin|36|10.5555/a1|May", "A. Blum|Hard problems|Boston, MA|7|10.5555/b2|June"],
    "author:authors title:title address:place volume:variant doi:identifier month:label",
  ],
  [
    "Japanese firms",
    "法人番号|商号又は名称|フリガナ|都道府県|所在地|代表者名|更新年月日",
    [
      "1010001000001|株式会社青葉|アオバ|東京都|丸の内1丁目2-3|山田太郎|2020-01-02",
      "4010001000777|有限会社北斗|ホクト|大阪府|梅田2-4-9|佐藤花子|2021-03-02",
    ],
    "法人番号:identifier 商号又は名称/フリガナ:companyName 都道府県:place 所在地:address 代表者名:text",
  ],
  [
    "Korean people under no header",
    "a|b",
    ["김민준|010-5521-7740", "박도경|010-4219-0854", "이유영|010-7719-1254"],
    "a:personName b:phone",
  ],
  [
    "Dutch people",
    "voornaam|tussenvoegsel|achternaam|straat|huisnummer|geboortedatum",
    ["Jan|van der|Berg|Kerkstraat|12|25801", "Els||Smit|Dorpsweg|7|31210"],
    "voornaam:givenName tussenvoegsel+achternaam:surname huisnummer+straat:address geboortedatum:birthDate",
  ],
  [
    "German people",
    "Name|Vorname|Geb.-Datum",
    ["Ostermann|Wiebke|12.03.1970", "Däubler|Jörn|25.11.1985"],
    "Name:surname Vorname:givenName Geb.-Datum:birthDate",
  ],
  [
    "Spanish people",
    "nombre|apellido1|apellido2",
    ["Eusebio|Carrascal|Montero", "María José|Ruiz|Gil"],
    "nombre:givenName apellido1:surname apellido2:secondSurname",
  ],
  [
    "colleagues",
    "company|name|father_name|E-mail 1 - Type|email|email2|login|host",
    [
      "Acme Ltd|Ravi Kumar|Suresh Kumar|W|r@a.example|rk@b.example|m|10.0.0.1",
      "Birch Inc|Anita Rani|Mohan Lal|H|a@b.example|ar@c.example|f|192.168.1.20",
    ],
    "company:text name:personName father_name:label email/email2:email login:code",
  ],
  [
    "schools",
    "school_name|principal_first_name|principal_last_name",
    ["Lincoln Elementary|Ann|Lee", "Hoover High|Bo|Chan"],
    "school_name:companyName principal_first_name:text principal_last_name:text",
  ],
  [
    "patients",
    "doctor_first_name|doctor_last_name|patient|clinic_id",
    ["Ann|Lee|Omar Haddad|NORTH", "Bo|Chan|Ivan Petrov|NORTH"],
    "doctor_first_name:text doctor_last_name:text patient:personName clinic_id:code",
  ],
  [
    "a sanctions list",
    "listed_name|aliases|listed_on|program",
    ["Omar Haddad|Abu Omar; O. Hadad|1975-01-02|A", "Ivan Petrov||1999-03-04|B"],
    "listed_name/aliases:personName",
  ],
])("tells the roles of %s", (_, header, rows, expected) => {
  expect(drafted(table(header, ...rows)).roles).toEqual(
    Object.fromEntries(expected.split(" ").map((each) => each.split(":"))),
  );
});

describe("the roles are those of the plain file", () => {
  const { roles } = drafted(persons);

  test("when it is nested", () => {
    const nest = ({ id, ...row }) => ({
      id,
      party: Object.fromEntries(Object.entries(row).map(([field, value]) => [field, { value }])),
    });
    const expected = Object.entries(roles).map(([name, role]) => [`party.${name}.value`, role]);
    expect(drafted(persons.map(nest)).roles).toEqual(Object.fromEntries(expected));
  });

  test("when it is small", () => expect(drafted(persons.slice(0, 12)).roles).toEqual(roles));

  test.each([
    ["added_on", "entered_by"],
    ["c1", "c2"],
  ])("with the columns %s and %s, which tell how a row was entered", (day, clerk) => {
    const entered = (row, at) => ({ ...row, [day]: `202${at % 4}-03-1${at % 7}`, [clerk]: `c${at % 9}@a.example` });
    expect(drafted(persons.map(entered)).roles).toEqual(roles);
  });
});

test("meets a full name whichever files have it, its parts, or both", () => {
  const shapes = (count) =>
    persons.map(({ first_name: given, surname: family }, at) => {
      const full_name = `${given} ${family}`;
      return [{ full_name }, { given, family, full_name }, { given, family }][at % count];
    });
  expect(drafted(shapes(2)).roles).toEqual({ full_name: "personName" });
  expect(drafted(shapes(3)).roles).toEqual({ "given/full_name+family": "personName" });
});

test("an identifier of no known kind is one only where like rows repeat it", () => {
  const role = (ref) => drafted([...persons, ...persons].map((row, at) => ({ ...row, ref: `K${ref(at)}` }))).roles.ref;
  expect(role((at) => 7919 * (at % persons.length))).toBe("identifier");
  expect(role((at) => 7919 * (at % 40))).toBe("code");
  expect(role((at) => 7919 * at)).toBeUndefined();
});

test("takes Table for data and System for the system, and says so", async () => {
  const records = persons.slice(0, 30).map((row, at) => ({ ...row, Table: "GLEIF", System: at % 2 ? "a" : "b" }));
  const { notes, matching } = await deduped(records);
  expect(notes).toContain("Takes the column System for each row's system.");
  expect(matching.systemCount).toBe(2);
});

describe("stand-ins", () => {
  const large = { ...persons[0], email: "large@example.org" };
  const records = [
    ...persons.map((row, at) => (at % 2 ? { ...row, email: "shop@example.com" } : row)),
    ...Array.from({ length: 40 }, (_, at) => ({ ...large, id: `L${at}` })),
  ];

  test("are frozen as missing, but the value of one large entity is not", () => {
    const { column, roles } = drafted(records);
    expect(roles.email).toBe("email");
    expect(column("email").clean).toEqual([{ missing: ["shop@example.com"] }]);
  });

  test("are counted on all rows", () => {
    const { table: drawn } = draftSchema(rowsOf(records), [0, 2, 4, 6], { name: "t", idColumn: "id" });
    expect(drawn.columns.find(({ colName }) => colName === "email").clean).toEqual([{ missing: ["shop@example.com"] }]);
  });

  test("are reported under a written schema, until it lists them", async () => {
    const definition = flatDefinition("t", { surname: "MatchPersonName", email: "MatchEmail" });
    const warnings = [];
    const run = () => deduped(records, { definition, onWarning: (text) => warnings.push(text) });
    await run();
    definition.Tables[0].columns.find(({ colName }) => colName === "email").clean = [{ missing: ["shop@example.com"] }];
    await run();
    expect(warnings).toEqual([expect.stringContaining('"clean": [{"missing":["shop@example.com"]}]')]);
  });
});

test("writes the steps that split cells and make spellings meet", () => {
  const { column } = drafted(table("name|phone|sex", "Ann Lee|0113 496 0001 ::: 0113 496 0002|F", "Jo Hall||female"));
  expect(column("phone").clean).toEqual([{ split: ":::" }]);
  expect(column("sex").clean).toEqual([{ replace: "(?i)^(female)$", with: "F" }]);
});

test("numbers the values of a leaf inside a list", () => {
  const data = rowsOf([{ a: [{ b: "x", c: 1 }] }, { a: [{ b: "y" }] }, { a: [{ b: "x", c: 2 }] }, {}]);
  const { ids, distinct, text } = leafValues(data, "a.b");
  expect([[...ids].map(text), distinct]).toEqual([["x", "y", "x", ""], 2]);
});
