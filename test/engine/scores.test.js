import fc from "fast-check";
import { dynamicRule, flatDefinition, index, purposeColumn, purposeOf, rule } from "../support/schemas.js";
import { codes, engineOf, verdict, X, Y, Z } from "./support.js";

const scoreUnder = (purposes, a, b) => verdict(codes([rule(purposes)]), a, b).score;
const numbered = (...rules) => rules.map((each, order) => ({ order, highScore: 95, lowScore: 80, ...each }));

describe("a weighted rule", () => {
  const optional = {
    a: { acceptWeight: 3, mandatory: true },
    b: { mandatory: true },
    c: { acceptWeight: 4, mandatory: false },
  };
  const negated = { a: {}, b: { negate: true } };

  test.each([
    ["weights", { a: { acceptWeight: 3 }, b: {} }, { a: X, b: Y }, { a: X, b: Z }, 75],
    ["missing values never agree", { a: { acceptWeight: 3 }, b: {} }, { a: X, b: "n/a" }, { a: X, b: "n/a" }, 75],
    ["rejectWeight", { a: { acceptWeight: 3 }, b: { rejectWeight: 3 } }, { a: X, b: Y }, { a: X, b: Z }, 50],
    ["two decimals", { a: {}, b: {}, c: {} }, { a: X, b: Y }, { a: X, b: Y }, 66.67],
    ["an optional purpose helps", optional, { a: X, b: Y, c: X }, { a: X, b: Z, c: X }, 87.5],
    ["an optional purpose never hurts", optional, { a: X, b: Y, c: X }, { a: X, b: Y, c: Z }, 100],
    [
      "all optional counts as all mandatory",
      { a: { mandatory: false }, b: { mandatory: false } },
      { a: X, b: Y },
      { a: X, b: Z },
      50,
    ],
    ["negate, unlike", negated, { a: X, b: Y }, { a: X, b: Z }, 100],
    ["negate, alike", negated, { a: X, b: Y }, { a: X, b: Y }, 50],
    ["negate, missing", negated, { a: X }, { a: X, b: Y }, 100],
    ["nothing left to weigh", { b: { negate: true } }, { a: X }, { a: X }, 0],
    ["the best pair of values", { a: {} }, { a: [Y, X] }, { a: [Z, X] }, 100],
  ])("%s", (_, purposes, a, b, score) => expect(scoreUnder(purposes, a, b)).toBe(score));

  test("explains each purpose with the weight that it counted with", () => {
    const { explanation } = verdict(codes([rule(optional)]), { a: [Z, X], b: Y, c: Y }, { a: X, c: Z });
    expect(explanation).toEqual([
      {
        order: 0,
        score: 75,
        purposes: [
          { purposeName: "a", a: X, b: X, score: 100, weight: 3 },
          { purposeName: "b", a: Y, b: null, score: 0, weight: 1 },
          { purposeName: "c", a: Y, b: Z, score: 0, weight: 0 },
        ],
      },
    ]);
  });
});

test("the first Auto-Match decides, else the first Review, and each action has its own verdict", () => {
  const engine = codes(
    numbered(
      rule(["c"], { action: "HOUSEHOLD" }),
      rule(["a"], { active: false }),
      rule(["a", "b"], { lowScore: 50 }),
      rule(["b"]),
    ),
  );
  const outcomes = (other) =>
    engine
      .outcomes(engine.standardise({ a: X, b: Y, c: Z }), engine.standardise(other))
      .map((each) => `${each.action} ${each.acceptance} ${each.order}`);
  expect(outcomes({ a: X, b: Y })).toEqual(["EID Auto-Match 2"]);
  expect(outcomes({ a: Z, b: Y })).toEqual(["EID Auto-Match 3"]);
  expect(outcomes({ a: X, c: Z })).toEqual(["EID Review 2", "HOUSEHOLD Auto-Match 0"]);
  expect(outcomes({ a: Z })).toEqual([]);
});

test("matchSameSystem: false skips two records of one system, and a record that states none belongs to none", () => {
  const engine = codes([rule(["a"], { matchSameSystem: false })]);
  const between = (one, other) => verdict(engine, { a: X, System: one }, { a: X, System: other });
  expect(between("crm", "crm")).toMatchObject({ acceptance: "No-Match", score: 0, rule: null, explanation: [] });
  expect([between("crm", "erp").score, between(undefined, undefined).score]).toEqual([100, 100]);
});

describe("dynamic rules", () => {
  const dynamic = (...parts) => dynamicRule("MatchString", ...parts);
  const named = (settings, mapsets) =>
    engineOf(flatDefinition("names", { name: "MatchString", code: "MatchIdentifier" }, settings), mapsets);
  const forms = named({
    rules: { MatchString: [dynamic("NR", ["BLICK", "SNORF"])] },
    Rules: [rule({ code: { mandatory: true }, name: { mandatory: false } })],
  });

  test("an NR conflict vetoes every rule that uses the purpose, unless a pair of values is left", () => {
    const withNames = (a, b) => verdict(forms, { code: X, name: a }, { code: X, name: b });
    expect(withNames("acme blick", "acme snorf")).toMatchObject({
      score: 0,
      explanation: [{ veto: expect.stringMatching(/^name: .*BLICK/) }],
    });
    expect(withNames("acme blick", "acme").score).toBe(100);
    expect(withNames(["acme blick", "quolt"], "acme snorf").score).toBe(100);
  });

  test("records with equal marks conflict alike, and one unmarked value clears a record", () => {
    const marks = (name) => forms.marks(forms.standardise({ name }));
    expect(marks("acme blick")).toBe(marks("quolt blick"));
    expect(marks("acme blick")).not.toBe(marks("acme snorf"));
    expect([marks("acme"), marks(["acme blick", "acme"])]).toEqual(["", ""]);
  });

  test("the layers add up, and builtinMapset: false drops the first", () => {
    const mapsets = { builtin: [dynamic("ER", ["BLICK", "WUGTON"])], custom: [dynamic("ER", ["FENDLE", "GORP"])] };
    const scores = (builtinMapset) => {
      const engine = named({ builtinMapset, Rules: [rule(["name"])] }, mapsets);
      return [
        verdict(engine, { name: "blick" }, { name: "wugton" }).score,
        verdict(engine, { name: "fendle" }, { name: "gorp" }).score,
      ];
    };
    expect([scores(true), scores(false)]).toEqual([
      [100, 100],
      [0, 100],
    ]);
  });
});

test("a purpose of several columns scores the mean of those that both have; a search, of what the query has", () => {
  const base = flatDefinition("several", { a: "MatchIdentifier", b: "MatchIdentifier" });
  const both = purposeOf(
    "ab",
    ["a", "b"].map((name) => purposeColumn(name, "MatchIdentifier", { T: [name] })),
  );
  const engine = engineOf({ ...base, Purposes: [both], Indexes: [index("ab")], Rules: [rule(["ab"])] });
  expect([
    verdict(engine, { a: X, b: Y }, { a: X, b: Z }).score,
    verdict(engine, { a: X, b: Y }, { a: X }).score,
  ]).toEqual([50, 100]);

  const search = (using, query) => using.search(using.standardise(query), using.standardise({ a: X, b: Y }))?.score;
  expect([search(engine, { a: X }), search(engine, { a: X, b: Z }), search(engine, {})]).toEqual([
    100,
    undefined,
    undefined,
  ]);
  expect(search(codes([rule(["c"])]), { a: X, b: Y, c: Z })).toBe(66.67);
});

test("stopping early, swapping the records and caching change no verdict", () => {
  const weight = fc.constantFrom(0.5, 1, 3);
  const term = fc.record({
    acceptWeight: weight,
    rejectWeight: weight,
    mandatory: fc.boolean(),
    negate: fc.constantFrom(false, false, true),
  });
  const word = fc.constantFrom("", "pravendish", "pravendizh", "pravendich blick", "quolt", ["quolt", "pravendish"]);
  const record = fc.record({ a: word, b: word, c: word });
  const classes = { a: "MatchString", b: "MatchString", c: "MatchString" };
  fc.assert(
    fc.property(
      fc.record({ a: term, b: term, c: term }),
      fc.integer({ min: 1, max: 95 }),
      fc.array(fc.tuple(record, record), { minLength: 5 }),
      (terms, lowScore, pairs) => {
        const engine = engineOf(
          flatDefinition("any", classes, { cacheSize: 2, Rules: [rule(terms, { lowScore, highScore: 95 })] }),
        );
        for (const [a, b] of pairs.map((pair) => pair.map((each) => engine.standardise(each)))) {
          const { score } = engine.compare(a, b).explanation[0];
          const expected = score >= lowScore ? [score] : [];
          expect([engine.outcomes(a, b), engine.outcomes(b, a)].map((all) => all.map((each) => each.score))).toEqual([
            expected,
            expected,
          ]);
          expect(engine.entityScore(a, b)).toBe(score);
        }
      },
    ),
    { seed: 22, numRuns: 60 },
  );
});
