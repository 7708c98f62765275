import { compileDefinition } from "../../src/dedupe/schema-file.ts";
import { definitionText } from "../../src/learn/definition-text.ts";
import { evaluate, learnSchema, refitSchema, rowsOf } from "../../src/learn/index.ts";
import { Sampler } from "../../src/learn/sample.ts";
import { readSchema } from "../../src/schema/read.ts";
import { flatDefinition, rule } from "../support/schemas.js";
import { deduped, people, table } from "./support.js";

const { records, truth } = people(500);
const few = records.slice(0, 80);
const learned = (rows, options) => learnSchema(rowsOf(rows), { name: "people", idColumn: "id", ...options }).definition;

describe("people in households", () => {
  let run;
  beforeAll(async () => {
    run = await deduped(records, { id: "id" });
  }, 60_000);

  test("are told apart without labels", () => {
    expect(evaluate(run.entityOf, truth).pairwise.f1).toBeGreaterThan(0.97);
  });

  test("give a schema file that reads back the same, with no warning", () => {
    const { definition, errors, warnings } = readSchema(definitionText(run.definition), "people.json");
    expect([...errors, ...warnings]).toEqual([]);
    expect(definition).toEqual(run.definition);
  });

  test("leave no rare value in the schema", () => {
    const kept = run.definition.Rules[0].model.comparisons.flatMap(({ commonValues = [] }) =>
      commonValues.flatMap(({ values }) => values),
    );
    const holders = (value) =>
      new Set(truth.filter((_, row) => run.matching.profile(row).values.flat().includes(value))).size;
    expect(kept).toContain("LONDON");
    expect(Math.min(...kept.map(holders))).toBeGreaterThanOrEqual(2);
  });

  test("can be found by a surname alone", () => {
    const { engine } = run;
    const stored = engine.keyHashes(engine.standardise({ first_name: "Ada", surname: "Quillfeather" }), "search");
    expect(
      engine.keyHashes(engine.standardise({ surname: "Quillfeather" }), "search").some((key) => stored.includes(key)),
    ).toBe(true);
  });
});

test("the order of the rows does not change the schema", () => {
  expect(learned(few.toReversed())).toEqual(learned(few));
});

test("a file with no duplicates merges nothing", async () => {
  const single = records.filter((_, row) => truth.indexOf(truth[row]) === row);
  expect((await deduped(single, { id: "id" })).merged).toEqual([]);
}, 60_000);

test("a sample keeps duplicates together, and its weights add up to the whole", () => {
  const many = people(10_000);
  const sample = new Sampler(rowsOf(many.records)).clustered(1500, [1, 2, 3, 4, 6, 7]);
  let [seen, estimate] = [0, 0];
  const places = new Map();
  sample.rows.forEach((row, at) => {
    const earlier = places.get(many.truth[row]) ?? [];
    seen += earlier.length;
    for (const other of earlier) estimate += sample.pairWeight(other, at);
    places.set(many.truth[row], [...earlier, at]);
  });
  const all = evaluate(many.truth, many.truth).pairs.true;
  expect(seen).toBeGreaterThan(2 * all * (sample.rows.length / 10_000) ** 2);
  expect(estimate / all).toBeGreaterThan(0.75);
  expect(estimate / all).toBeLessThan(1.25);
}, 60_000);

describe("small and odd files", () => {
  test.each([
    ["one row", table("name|city", "Ann Lee|Leeds"), []],
    ["nothing but empty cells", table("name|city", "|", "|"), []],
    ["identical rows", table("name|city", ...Array(30).fill("Ann Lee|Leeds")), [[...Array(30).keys()]]],
    [
      "one column",
      table("firm", "Acme Tools Ltd", "Birch Foods Inc", "ACME Tools Limited", "Cedar Bank plc"),
      [[0, 2]],
    ],
    [
      "a column named __proto__",
      [JSON.parse('{"__proto__": "a@b.example"}'), JSON.parse('{"__proto__": "A@b.example"}')],
      [[0, 1]],
    ],
    [
      "a family and a namesake",
      table(
        "first|last|born|street|mail",
        "Robert|Hale|1961-03-02|12 Mill Road|rhale@post.example",
        "Bob|Hale|1961-03-02|12 Mill Rd|",
        "Susan|Hale|1963-11-20|12 Mill Road|",
        "Robert|Hale|1990-07-14|80 Quay Street|bobby90@inbox.example",
        "Hale|Robert|1961-03-02||rhale@post.example",
      ),
      [[0, 1, 4]],
    ],
  ])("%s", async (_, rows, merged) => {
    expect((await deduped(rows)).merged).toEqual(merged);
  });
});

describe("linking", () => {
  test("gives each product its best partner, though all of a series look alike", async () => {
    const models = Array.from({ length: 30 }, (_, at) => `${at % 2 ? "KX" : "RT"}-${1000 + ((at * 2719) % 9000)}`);
    const offers = models.flatMap((model) => [
      { shop: "a", item: `Norda cordless phone with answering machine ${model}` },
      { shop: "b", item: `Norda ${model.replace("-", "")} cordless answering machine phone` },
    ]);
    const { merged, definition } = await deduped(offers, { source: "shop", link: true });
    expect(merged).toEqual(models.map((_, at) => [2 * at, 2 * at + 1]));
    expect(definition.Tables[0]).toMatchObject({ unique: true, systemColumn: "shop" });
  });

  test("is not needed to keep the models of a series apart", async () => {
    const lines = [
      "Norda WH-1000XM# wireless headphones",
      "Calder EOS R# camera body",
      "Tavo Mark # espresso machine with grinder",
    ];
    const { merged } = await deduped(
      lines.flatMap((line) => [4, 5, 6].map((model) => ({ item: line.replace("#", model) }))),
    );
    expect(merged).toEqual([]);
  });

  test("drops unique where a system plainly holds duplicates", async () => {
    const rows = records.map((record, row) => ({ ...record, from: truth.indexOf(truth[row]) === row ? "a" : "b" }));
    const { definition, entityOf } = await deduped(rows, { id: "id", source: "from", link: true });
    expect(definition.Tables[0].unique).toBeUndefined();
    expect(evaluate(entityOf, truth, { systems: rows.map(({ from }) => from) }).pairwise.f1).toBeGreaterThan(0.95);
  }, 60_000);
});

describe("refitting", () => {
  const classes = {
    first_name: "MatchPersonName",
    surname: "MatchPersonName",
    dob: "MatchDate",
    address: "MatchAddress",
  };
  const given = flatDefinition("given", classes, {
    Rules: [rule(Object.keys(classes), { order: 0 }), rule(["address"], { order: 1, action: "HOUSEHOLD" })],
  });
  const scoreUnder = ({ definition }, a, b) => {
    const engine = compileDefinition(definition);
    return engine.entityScore(engine.standardise(a), engine.standardise(b));
  };

  test("turns the first EID rule into a learned one, and keeps the rest", () => {
    const { definition } = refitSchema(given, rowsOf(few));
    expect(definition.Rules[0].scoring).toBe("learned");
    expect({ ...definition, cohesion: undefined, Rules: definition.Rules.slice(1) }).toEqual({
      ...given,
      Rules: given.Rules.slice(1),
    });
  });

  test("weighs the purposes of every EID rule, so that namesakes stay apart", () => {
    const Rules = [rule(["first_name", "surname"], { order: 0 }), rule(["dob", "address"], { order: 1 })];
    const { rulePurpose } = refitSchema({ ...given, Rules }, rowsOf(few)).definition.Rules[0];
    expect(rulePurpose.map(({ purposeName }) => purposeName)).toEqual(Object.keys(classes));
  });

  test("learns from labels what the rows alone cannot show", () => {
    const full = few.filter((record) => record.dob && record.address && record.first_name && record.surname);
    const renamed = full.map((record) => [record, { ...record, surname: "Quillfeather", dob: "" }]);
    const tunedTo = (same) => {
      const labels = renamed.slice(1, 40).map(([a, b]) => ({ a: { record: a }, b: { record: b }, same }));
      return refitSchema(given, rowsOf(few), { labels });
    };
    const untuned = scoreUnder(refitSchema(given, rowsOf(few)), ...renamed[0]);
    expect(scoreUnder(tunedTo(false), ...renamed[0])).toBeLessThan(Math.min(40, untuned));
    expect(scoreUnder(tunedTo(true), ...renamed[0])).toBeGreaterThan(Math.max(60, untuned));
    expect(scoreUnder(tunedTo(false), full[0], { ...full[0], address: "" })).toBeGreaterThan(90);
  });

  test("works with no records at all", () => {
    const person = { first_name: "Ann", surname: "Lee", dob: "1980-02-03", address: "4 Mill Road" };
    expect(scoreUnder(refitSchema(given, rowsOf([])), person, person)).toBeGreaterThan(90);
  });
});

test("one entity of very many records does not make the rule trust everyone else", () => {
  const ordinary = people(1200).records;
  const giant = ordinary.slice(0, 500).map(({ address }, at) => ({
    ...ordinary[0],
    id: `g${at}`,
    ...(at % 2 && { address }),
    email: `test${at}@mail.example`,
  }));
  const strangerOdds = (rows) => learned(rows).Rules[0].model.nonMatches[0].odds;
  // Counted in full, its 125,000 pairs would swamp the others' thousand.
  expect(strangerOdds([...ordinary, ...giant])).toBeGreaterThan(strangerOdds(ordinary) / 25);
});
