import fc from "fast-check";
import { compileDefinition } from "../../src/dedupe/schema-file.ts";
import { overlapOf } from "../../src/engine/bigram-bits.ts";
import { rowsOf, refitSchema } from "../../src/learn/index.ts";
import { dynamicRule, flatDefinition, rule } from "../support/schemas.js";
import { deduped, people } from "./support.js";

const levels = [
  { score: 0, weights: [-4] },
  { score: 100, weights: [8] },
];

function scoreOf(a, b, leastOverlap, rules) {
  const model = {
    nonMatches: [{ kind: "strangers", odds: 1 }],
    comparisons: [{ purposeName: "born", method: "class", leastOverlap, levels }],
  };
  const definition = flatDefinition(
    "screened",
    { born: "MatchDate" },
    { Rules: [rule(["born"], { scoring: "learned", model })] },
  );
  const engine = compileDefinition(definition, rules);
  const { explanation } = engine.compare(engine.standardise({ born: a }), engine.standardise({ born: b }));
  return explanation[0].purposes[0].score;
}

test("a slip keeps most of the overlap, and unrelated text has little", () => {
  expect(overlapOf("12 ALDER ROAD", "12 ADLER ROAD")).toBeGreaterThan(70);
  expect(overlapOf("12 ALDER ROAD", "12 ALDER ROAD , LEEDS LS1 4AP")).toBeGreaterThan(90);
  expect(overlapOf("12 ALDER ROAD", "907 QUINCY STREET")).toBeLessThan(40);
});

test("lists and other scripts are never ruled out, and the overlap is symmetric", () => {
  for (const unjudged of ["A\u001fB", "a@b.example | c@d.example", "北京"])
    expect(overlapOf(unjudged, "XYZ")).toBe(100);
  const text = fc.string({ minLength: 1 });
  fc.assert(
    fc.property(text, text, (a, b) => overlapOf(a, b) === overlapOf(b, a) && overlapOf(a, a) === 100),
    { seed: 2 },
  );
});

test("values under leastOverlap score 0, unless the user's own rules touch their class", () => {
  const [born, slip] = ["1984-03-27", "1984-03-21"];
  const compared = scoreOf(born, slip, undefined);
  expect(compared).toBeGreaterThan(50);
  expect(scoreOf(born, slip, 60)).toBe(compared);
  expect(scoreOf(born, slip, 95)).toBe(0);
  expect(scoreOf(born, slip, 95, [dynamicRule("MatchDate", "IR", ["1900"])])).toBe(compared);
});

test("nicknames, initials and swapped names are compared however little they overlap", () => {
  const comparison = (purposeName, swapsWith) => ({
    purposeName,
    swapsWith,
    method: "class",
    leastOverlap: 40,
    levels,
  });
  const model = {
    nonMatches: [{ kind: "strangers", odds: 1 }],
    comparisons: [comparison("given", "family"), comparison("family", "given")],
  };
  const engine = compileDefinition(
    flatDefinition(
      "names",
      { given: "MatchPersonName", family: "MatchPersonName" },
      { Rules: [rule(["given", "family"], { scoring: "learned", model })] },
    ),
  );
  const givenScore = (given, family) =>
    engine.compare(engine.standardise({ given: "Margaret", family: "Quill" }), engine.standardise({ given, family }))
      .explanation[0].purposes[0].score;
  expect([givenScore("Peggy", "Quill"), givenScore("Quill", "Margaret"), givenScore("Oswin", "Quill")]).toEqual([
    99, 90, 0,
  ]);
  expect(givenScore("M", "Quill")).toBeGreaterThan(40);
});

test("it is learned for many records only, and threads score as the engine does", async () => {
  const { records } = people(1200);
  const small = await deduped(records, { id: "id" });
  const { definition } = refitSchema(small.definition, rowsOf(records), { recordCount: 100_000 });
  const screened = ({ Rules }) =>
    Rules[0].model.comparisons.flatMap((each) => (each.leastOverlap ? each.purposeName : []));
  expect(screened(small.definition)).toEqual([]);
  expect(screened(definition)).toEqual(expect.arrayContaining(["BirthDate", "Address"]));

  const { engine, matching } = await deduped(records, { id: "id", definition, threads: 2 });
  const links = [...matching.links()];
  expect(links.length).toBeGreaterThan(500);
  const scores = links.map(
    ({ a, b }) => engine.outcomes(engine.standardise(records[a]), engine.standardise(records[b]))[0].score,
  );
  expect(links.map(({ score }) => score)).toEqual(scores);
});
