import { readFileSync } from "node:fs";
import { compile } from "../../src/engine/compile.ts";
import { readRecords } from "../../src/sources/read.ts";
import { packagePath } from "../../src/package-path.ts";
import { builtinMapset } from "../../src/schema/builtin-mapset.ts";
import { readSchema } from "../../src/schema/read.ts";

const read = (file) => readSchema(readFileSync(packagePath(file)), file);
const engineOf = (file) => compile(read(file).schema, { builtin: builtinMapset() });

async function recordsOf(...files) {
  const all = [];
  for (const file of files) {
    for await (const { records, rejected } of readRecords(packagePath(file))) {
      expect(rejected).toEqual([]);
      all.push(...records.map(({ record }) => record));
    }
  }
  return all;
}

/** What matching would say of two records: an action and its acceptance, or "apart". */
function verdictOn(engine, first, second) {
  const [a, b] = [first, second].map((record) => engine.standardise(record));
  const keys = new Set(engine.keyHashes(a, "match"));
  const [outcome] = engine.keyHashes(b, "match").some((key) => keys.has(key)) ? engine.outcomes(a, b) : [];
  return outcome ? `${outcome.action} ${outcome.acceptance}` : "apart";
}

/** The keys of each entity of several records, and each verdict between two entities, which their first keys name. */
function resolve(engine, records) {
  const pairs = records.flatMap((a, at) => records.slice(at + 1).map((b) => [a, b, verdictOn(engine, a, b)]));
  const entityOf = new Map(records.map((record) => [record, [record]]));
  for (const [a, b] of pairs.filter(([, , verdict]) => verdict === "EID Auto-Match")) {
    const joined = records.filter((record) => [a, b].some((end) => entityOf.get(end).includes(record)));
    for (const record of joined) entityOf.set(record, joined);
  }
  const keysOf = (members) => members.map((record) => engine.identify(record).key).join(" ");
  const between = pairs
    .filter(([a, b, verdict]) => verdict !== "apart" && entityOf.get(a) !== entityOf.get(b))
    .map(
      ([a, b, verdict]) =>
        `${keysOf([entityOf.get(a)[0], entityOf.get(b)[0]].sort((x, y) => records.indexOf(x) - records.indexOf(y)))}: ${verdict}`,
    );
  return {
    entities: [...new Set(entityOf.values())].filter(({ length }) => length > 1).map(keysOf),
    between: [...new Set(between)],
  };
}

test.each(["schemas/people.json", "schemas/gleif.json", "schemas/screening.json", "bench/schemas/febrl3.json"])(
  "%s is valid",
  (file) => {
    expect(read(file)).toMatchObject({ errors: [], warnings: [] });
  },
);

test("the reference's example is valid", () => {
  const [, example] = /```json\n([^`]*)```/.exec(readFileSync(packagePath("docs/schemas.md"), "utf8"));
  expect(readSchema(example, "members.json")).toMatchObject({ errors: [], warnings: [] });
});

describe("people", () => {
  const engine = engineOf("schemas/people.json");

  test("the sample has duplicates, pairs to review and households", async () => {
    expect(resolve(engine, await recordsOf("examples/people.csv"))).toEqual({
      entities: [
        "C1001 50231 w-7f3a",
        "C1002 C1018 50232 w-21c9",
        "C1003 50233",
        "C1004 w-b804",
        "C1005 50234",
        "C1006 50235",
        "C1007 w-5d62",
        "C1008 w-e917",
        "C1009 50237",
        "C1010 50238",
        "C1013 w-0a4e",
        "C1014 50241",
        "C1015 w-93f1",
        "C1019 w-c658",
        "C1020 50244",
        "C1022 50246 w-f270",
        "50242 w-6e05",
        "w-74de w-29e3",
      ],
      between: [
        "C1006 C1007: HOUSEHOLD Auto-Match",
        "C1011 50239: EID Review",
        "C1012 50240: EID Review",
        "C1016 C1017: HOUSEHOLD Auto-Match",
        "C1021 w-48bd: EID Review",
        "50242 w-1b7c: HOUSEHOLD Auto-Match",
      ],
    });
  });

  const daniel = {
    first_name: "Daniel",
    last_name: "Whitfield",
    birth_date: "1970-03-14",
    email: "whitfield1@example.com",
    phone: "0113 496 0112",
    address: "14 Larkfield Road",
    city: "Leeds",
    postcode: "LS16 7QT",
  };
  const elsewhere = {
    address: "3 Quay Street",
    city: "Hull",
    postcode: "HU1 2ER",
    email: "whitfield2@example.com",
    phone: "0113 496 0113",
  };

  test.each([
    ["twins with like names who share everything", {}, { first_name: "Daniela" }],
    ["a couple known by their surname only", { first_name: "" }, { first_name: "", birth_date: "1972-08-21" }],
    ["father and son", {}, { birth_date: "1999-08-22", email: "" }],
    ["father and son with one mailbox", {}, { birth_date: "2003-08-22" }],
    ["father and son with one mailbox and one birthday", {}, { birth_date: "1940-03-14" }],
    ["namesakes born on one day", {}, elsewhere],
  ])("%s are not merged", (_, a, b) => {
    expect(verdictOn(engine, { ...daniel, ...a }, { ...daniel, ...b })).toMatch(/^EID Review|^HOUSEHOLD/);
  });

  test("a name and an email are enough where a birth date is missing", () => {
    const { first_name, last_name, email } = daniel;
    expect(verdictOn(engine, daniel, { first_name, last_name, email })).toBe("EID Auto-Match");
  });

  test.each([
    { last_name: "Ashworth" },
    { first_name: "M", last_name: "Ashworth" },
    { last_name: "Ashworth", city: "Leeds" },
    { postcode: "ls167qt" },
    { address: "14 Larkfield Rd" },
    { birth_date: "17 April 1961" },
    { first_name: "Peggy", last_name: "Ashworth", birth_date: "17 April 1961", postcode: "LS16 7QT" },
  ])("a search for %j finds that person alone", async (fields) => {
    const query = engine.standardise(fields);
    const keys = new Set(engine.keyHashes(query, "search"));
    const found = (await recordsOf("examples/people.csv")).filter((record) => {
      const stored = engine.standardise(record);
      return engine.keyHashes(stored, "search").some((key) => keys.has(key)) && engine.search(query, stored);
    });
    expect(found.map(({ id }) => id)).toEqual([
      "C1001",
      "50231",
      ...(fields.birth_date && !fields.postcode ? [] : ["w-7f3a"]),
    ]);
  });

  test("a date that defies its column's order is warned of", () => {
    const { schema } = read("schemas/people.json");
    schema.Tables[0].columns.find(({ colName }) => colName === "birth_date").dateOrder = "dmy";
    const dayFirst = compile(schema, { builtin: builtinMapset() });
    const warned = (birth_date) => dayFirst.warnings({ birth_date }).map(({ message }) => message);
    for (const date of ["04/25/1984", "4-25-84", "04251984"]) {
      expect(warned(date)).toEqual([expect.stringContaining('does not fit its "dateOrder": "dmy"')]);
    }
    expect(["25/04/1984", "03/04/1984", "1984-04-25", "April 25, 1984", "1984", "45/45/1984"].flatMap(warned)).toEqual(
      [],
    );
  });
});

describe("GLEIF", () => {
  const engine = engineOf("schemas/gleif.json");

  test("the samples link, with pairs to review", async () => {
    const lei = (number) => expect.stringMatching(new RegExp(`^EXAMPLE0*${number.replace(" ", "\\d\\d ")}$`));
    expect(resolve(engine, await recordsOf("examples/gleif.ndjson", "examples/companies.csv"))).toEqual({
      entities: [...["1 S01", "2 S03", "3 S04", "4 S05", "7 S08", "10 S10"].map(lei), "S12 S13"],
      between: ["1 S02", "5 S06", "8 S09", "11 S11"].map((pair) => lei(`${pair}: EID Review`)),
    });
  });

  test.each([
    ["harlow vale freight", "UK", 0],
    ["muller brandstatter maschinenbau", "Germany", 1],
    ["QUILLFEATHER ANALYTICS INCORPORATED", "US", 3],
    ["kestrel ridge growth fund ii", "Luxembourg", 9],
    ["aceites penalba del sur sociedad limitada", "Spain", 11],
  ])("%s in %s finds its firm alone", async (Name, Country, position) => {
    const firms = await recordsOf("examples/gleif.ndjson");
    const found = firms.filter((firm) => verdictOn(engine, { Table: "Company", Name, Country }, firm) !== "apart");
    expect(found).toEqual([firms[position]]);
  });

  test.each([
    ["Orvane", "PT", "EID Review"],
    ["Orvane Lda", "PT", "EID Review"],
    ["Orvane Pinturas e Revestimentos Navais Lda", "PT", "EID Review"],
    ["Orvane", "ES", "apart"],
    ["Orvane Seguros Lda", "PT", "apart"],
  ])("%s in %s against a longer name is %s", (Name, Country, verdict) => {
    const Entity = { LegalName: "ORVANE - PINTURAS E REVESTIMENTOS NAVAIS, LDA", LegalAddress: { Country: "PT" } };
    expect(verdictOn(engine, { Table: "Company", Name, Country }, { Table: "GLEIF", Entity })).toBe(verdict);
  });
});
