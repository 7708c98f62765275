import fc from "fast-check";
import { compile } from "../../src/engine/compile.ts";
import { backboneFinder, oddProfiles } from "../../src/entities/backbones.ts";
import { cliquesOf, componentsOf, groupCliques } from "../../src/entities/cliques.ts";
import { groupRecords } from "../../src/entities/group.ts";
import { compareIdentities } from "../../src/entities/identity.ts";
import { partsOf } from "../../src/entities/parts.ts";
import { dynamicRule, flatSchema } from "../support/schemas.js";
import { naiveGrouping } from "./naive.js";

const FORMS = ["", "", "", " BLICK", " SNORF"];
const CODES = [[], [], ["KRANDLE"], ["KRANDLES"], ["VOXUPH"]];

function engineWith({ unique = false, exclusive = false, ...settings } = {}) {
  const schema = flatSchema(
    "groups",
    { name: "MatchString", code: "MatchString" },
    {
      onTable: { unique },
      ...settings,
      rules: { MatchString: [dynamicRule("MatchString", "NR", ["BLICK", "SNORF"])] },
    },
  );
  schema.Purposes[1].exclusive = exclusive;
  schema.Rules[0].rulePurpose.length = 1;
  return compile(schema, { builtin: [] });
}

const profileOfName = (name, system = "s", code = []) => ({ table: "T", system, values: [[name], code] });

function inputOf(profileOf, profiles, links, more = {}) {
  const column = (at) => links.map((link) => link[at]);
  return {
    profileOf,
    profileCount: profiles.length,
    profile: (number) => profiles[number],
    links: { a: column(0), b: column(1), score: column(2) },
    decisions: [],
    ...more,
  };
}

const scenarioOf = (count, { records, links, codes = CODES }) =>
  fc.record({
    settings: fc.record({
      unique: fc.constantFrom(false, false, true, ["s"]),
      exclusive: fc.boolean(),
      cohesion: fc.constantFrom(undefined, undefined, 50, 70, 93),
      ambiguityMargin: fc.constantFrom(undefined, 0, 4.5, 5.5),
    }),
    profiles: fc.array(
      fc.tuple(fc.constantFrom(...FORMS), fc.constantFrom("s", "t", "u", "v"), fc.constantFrom(...codes)),
      { minLength: count, maxLength: count },
    ),
    profileOf: fc.array(fc.nat(count - 1), { ...records, size: "max" }),
    links: fc.uniqueArray(fc.tuple(fc.nat(count - 1), fc.nat(count - 1), fc.constantFrom(90, 95.5, 100)), {
      selector: ([a, b]) => [a, b].sort().join(),
      ...links,
      size: "max",
    }),
    decisions: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom("same", "different")), { maxLength: 5 }),
  });
const PROFILES = 6;
const scenario = scenarioOf(PROFILES, { records: { minLength: 2, maxLength: 22 }, links: { maxLength: 14 } });
/** Many profiles of few kinds. */
const largeScenario = scenarioOf(26, {
  records: { minLength: 35, maxLength: 45 },
  links: { minLength: 40, maxLength: 110 },
  codes: [[]],
});

function build({ profiles, profileOf, links, decisions }) {
  const { length } = profileOf;
  return inputOf(
    profileOf,
    profiles.map(([form, system, code], at) => profileOfName(`NAME${at}${form}`, system, code)),
    links,
    {
      decisions: decisions
        .map(([a, b, verdict]) => ({ a: a % length, b: b % length, verdict }))
        .filter(({ a, b }) => a !== b),
      entityScore: (p, q) => [0, 40, undefined, 80][(p * q + p + q) % 4],
    },
  );
}

const engines = new Map();
function engineOf(settings) {
  const name = JSON.stringify(settings);
  if (!engines.has(name)) engines.set(name, engineWith(settings));
  return engines.get(name);
}

test.each([
  ["small", scenario, 600],
  ["large", largeScenario, 60],
])("grouping %s components equals a naive run over all pairs of records", (_, scenarios, numRuns) => {
  const reasons = new Set();
  fc.assert(
    fc.property(scenarios, (drawn) => {
      const [engine, input] = [engineOf(drawn.settings), build(drawn)];
      const { groupOf, held, rivals } = groupRecords(engine, input);
      for (const { reason } of held.values()) reasons.add(reason);
      const others = (p) => rivals.get(p).map((link) => input.links.a[link] + input.links.b[link] - p);
      expect({
        groupOf: [...groupOf],
        held: [...held.keys()],
        rivals: new Map([...rivals.keys()].map((p) => [p, others(p)])),
      }).toEqual(naiveGrouping(engine, input));
    }),
    { seed: 11, numRuns },
  );
  expect([...reasons].sort()).toEqual(["ambiguous", "cohesion", "conflict", "different", "unique"]);
});

test("grouping the cliques and each part apart equals grouping the whole", () => {
  fc.assert(
    fc.property(scenario, (drawn) => {
      const [engine, input] = [engineOf(drawn.settings), build(drawn)];
      const componentOf = componentsOf(input);
      const cliqueOf = cliquesOf(engine, input, componentOf);
      const groupOf = groupCliques(input, cliqueOf);
      for (const { records, profiles, links, profileOf, a, b, decisions } of partsOf(input, componentOf, cliqueOf, 1)) {
        const own = groupRecords(engine, {
          profileOf,
          profileCount: profiles.length,
          profile: (number) => input.profile(profiles[number]),
          links: { a, b, score: Array.from(links, (link) => input.links.score[link]) },
          decisions,
          entityScore: input.entityScore && ((p, q) => input.entityScore(profiles[p], profiles[q])),
        });
        records.forEach((record, at) => (groupOf[record] = records[own.groupOf[at]]));
      }
      expect(groupOf).toEqual(groupRecords(engine, input).groupOf);
    }),
    { seed: 38, numRuns: 500 },
  );
});

test("where no link of a backbone is refused, grouping gives the same without the links that it spares", () => {
  const seen = { spared: 0, broken: 0 };
  const dense = scenarioOf(14, { records: { maxLength: 8 }, links: { minLength: 30, maxLength: 70 } });
  function grouped(engine, drawn, links) {
    const refused = [];
    const input = { ...build({ ...drawn, links }), onRefused: (p, q) => refused.push([p, q]) };
    // A link's score is the score of its pair.
    const scoreOf = (p, q) => drawn.links.find(([a, b]) => (a === p && b === q) || (a === q && b === p))?.[2];
    const { entityScore } = input;
    input.entityScore = (p, q) => scoreOf(p, q) ?? entityScore(p, q);
    const { groupOf, held, rivals } = groupRecords(engine, input);
    const named = [
      [...held].map(([at, hold]) => [links[at], hold]),
      [...rivals].map(([p, ats]) => [p, ats.map((at) => links[at])]),
    ];
    return { input, refused, result: [groupOf, ...named] };
  }
  fc.assert(
    fc.property(dense, fc.nat(14), (some, plain) => {
      const profiles = some.profiles.map((each, p) => (p < plain - 10 || p > 3 ? ["", "t", []] : each));
      const drawn = { ...some, profiles, profileOf: [...some.profileOf, ...profiles.keys()] };
      const [engine, { links }] = [engineOf(some.settings), some];
      // The backbone is from before two profiles had links, and before the last decision.
      const early = links.filter(([a, b]) => a > 1 && b > 1);
      const before = grouped(engine, { ...drawn, decisions: drawn.decisions.slice(1) }, early);
      const all = { profiles: Int32Array.from(profiles.keys()), links: Int32Array.from(early.keys()) };
      const parentOf = backboneFinder(before.input, before.refused, () => false)(all);
      const isInTree = ([a, b]) => a !== b && (parentOf.get(a) === b || parentOf.get(b) === a);
      expect(before.refused.filter(isInTree)).toEqual([]);

      const odd = oddProfiles(engine, before.input, profiles.keys());
      const neighbours = links.flatMap(([a, b]) => (odd.includes(a) || odd.includes(b) ? [a, b] : []));
      const read = some.settings.ambiguityMargin === undefined ? odd : neighbours;
      const isSpared = ([a, b]) => a !== b && [a, b].every((p) => parentOf.has(p) && !read.includes(p));
      const few = links.filter((link) => isInTree(link) || !isSpared(link));
      const after = grouped(engine, drawn, few);
      if (after.refused.some(isInTree)) {
        seen.broken++;
        return;
      }
      seen.spared += links.length - few.length;
      expect(after.result).toEqual(grouped(engine, drawn, links).result);
    }),
    { seed: 18, numRuns: 200 },
  );
  expect(seen.spared).toBeGreaterThan(300);
  expect(seen.broken).toBeGreaterThan(10);
});

test("a same decision joins two entities whole, and moves no other record out of its own", () => {
  fc.assert(
    fc.property(scenario, fc.nat(), fc.nat(), (drawn, x, y) => {
      const engine = engineOf(drawn.settings);
      const input = build({ ...drawn, decisions: drawn.decisions.filter(([, , verdict]) => verdict === "same") });
      const [a, b] = [x, y].map((number) => number % input.profileOf.length);
      const before = groupRecords(engine, input).groupOf;
      const after = groupRecords(engine, {
        ...input,
        decisions: [...input.decisions, { a, b, verdict: "same" }],
      }).groupOf;
      expect(after[a]).toBe(after[b]);
      expect(before.map((root) => after[root])).toEqual(after);
    }),
    { seed: 14, numRuns: 300 },
  );
});

test("a component's result does not depend on what else is in the input", () => {
  fc.assert(
    fc.property(scenario, (drawn) => {
      const [engine, one] = [engineOf(drawn.settings), build(drawn)];
      // A second copy, with profiles of its own, whose records take turns with the first's.
      const copies = (list, make) => list.flatMap((item) => [make(item, 0), make(item, 1)]);
      const both = inputOf(
        copies(one.profileOf, (profile, copy) => profile + copy * PROFILES),
        Array.from({ length: 2 * PROFILES }, (_, number) => one.profile(number % PROFILES)),
        copies(drawn.links, ([a, b, score], copy) => [a + copy * PROFILES, b + copy * PROFILES, score]).reverse(),
        {
          decisions: copies(one.decisions, ({ a, b, verdict }, copy) => ({
            a: 2 * a + copy,
            b: 2 * b + copy,
            verdict,
          })),
          entityScore: (p, q) => one.entityScore(p % PROFILES, q % PROFILES),
        },
      );
      const alone = [...groupRecords(engine, one).groupOf];
      expect([...groupRecords(engine, both).groupOf]).toEqual(copies(alone, (root, copy) => 2 * root + copy));
    }),
    { seed: 12, numRuns: 100 },
  );
});

test("a bare name joins one of two forms, and the other link is held with the conflict", () => {
  const profiles = ["ACME BLICK", "ACME", "ACME SNORF"].map((name) => profileOfName(name));
  const links = [
    [0, 1, 96],
    [1, 2, 97],
  ];
  const { groupOf, held } = groupRecords(engineWith(), inputOf([0, 1, 2], profiles, links));
  expect([...groupOf]).toEqual([0, 1, 1]);
  expect([...held]).toEqual([[0, { reason: "conflict", detail: expect.stringMatching(/BLICK.*SNORF/) }]]);
});

describe("a record between rivals", () => {
  const [P, Q, VAGUE] = [["KRANDLE"], ["VOXUPH"], []].map((code) => profileOfName("ACME", "s", code));
  const between = (toP, toQ) => [
    [0, 2, toP],
    [1, 2, toQ],
  ];
  const group = (profiles, links, decisions = []) => [
    ...groupRecords(
      engineWith({ exclusive: true, ambiguityMargin: 2 }),
      inputOf([...profiles.keys()], profiles, links, { decisions }),
    ).groupOf,
  ];

  test("joins the better only where that leads by more than the margin", () => {
    expect(group([P, Q, VAGUE], between(97, 99))).toEqual([0, 1, 2]);
    expect(group([P, Q, VAGUE], between(96.99, 99))).toEqual([0, 1, 1]);
  });

  test("joins both where they have a link or a decision of their own", () => {
    expect(group([P, Q, VAGUE], [...between(99, 99), [0, 1, 90]])).toEqual([0, 0, 0]);
    expect(group([P, Q, VAGUE], between(99, 99), [{ a: 0, b: 1, verdict: "same" }])).toEqual([0, 0, 0]);
  });

  test("stays with its like, however well the two match, and takes it along when a person decides", () => {
    const links = [...between(95, 95), [0, 3, 95], [1, 3, 95], [2, 3, 100]];
    expect(group([P, Q, VAGUE, VAGUE], links)).toEqual([0, 1, 2, 2]);
    expect(group([P, Q, VAGUE, VAGUE], links, [{ a: 1, b: 3, verdict: "same" }])).toEqual([0, 1, 1, 1]);
  });
});

test("where a same decision would join two records called different, only the links between them give way", () => {
  const profiles = ["A", "B", "C", "D", "E"].map((name) => profileOfName(name));
  const links = [
    [0, 1, 95],
    [1, 2, 99],
    [3, 4, 100],
  ];
  const decisions = [
    { a: 2, b: 3, verdict: "same" },
    { a: 0, b: 3, verdict: "different" },
  ];
  const { groupOf, held } = groupRecords(engineWith(), inputOf([0, 1, 2, 3, 4], profiles, links, { decisions }));
  expect([...groupOf]).toEqual([0, 1, 1, 1, 1]);
  expect([...held]).toEqual([[0, expect.objectContaining({ reason: "different" })]]);
});

test("cohesion asks the engine about records that have no link", () => {
  const profiles = ["MARZEN", "QUOLT", "PRAVENDISH"].map((name) => profileOfName(name));
  const links = [
    [0, 1, 100],
    [1, 2, 99],
  ];
  const group = (cohesion) => [...groupRecords(engineWith({ cohesion }), inputOf([0, 1, 2], profiles, links)).groupOf];
  expect([group(49.5), group(49.51)]).toEqual([
    [0, 0, 0],
    [0, 0, 2],
  ]);
});

describe("sizes at which trying every pair would never end", () => {
  const SIZE = 20_000;
  const entities = (settings, input) => new Set(groupRecords(engineWith(settings), input).groupOf).size;
  const takingTurns = (count) => Array.from({ length: SIZE }, (_, record) => record % count);
  const systems = ["s", "t"].map((system) => profileOfName("ACME", system));
  const allLinked = [
    [0, 0, 100],
    [0, 1, 100],
    [1, 1, 100],
  ];

  test("twins", () => expect(entities({ cohesion: 50 }, inputOf(takingTurns(2), systems, allLinked))).toBe(1));

  test("twins in a unique table pair off across systems", () =>
    expect(entities({ unique: true }, inputOf(takingTurns(2), systems, allLinked))).toBe(SIZE / 2));

  test("twins in a unique table are each other's rivals under a margin", () =>
    expect(entities({ unique: true, ambiguityMargin: 1 }, inputOf(takingTurns(2), systems, allLinked))).toBe(SIZE));

  test("an entity of 700 records that all differ asks about each pair with no link once", () => {
    const records = [...Array(700).keys()];
    const pairs = records.flatMap((b) => records.slice(0, b).map((a) => [a, b, 100]));
    const links = pairs.filter(([a, b]) => (a + b) % 10 > 0);
    let asked = 0;
    const input = inputOf(records, records, links, {
      marks: String,
      conflict: () => {
        asked++;
      },
    });
    expect(entities({ exclusive: true, ambiguityMargin: 1 }, input)).toBe(1);
    expect(asked).toBe(pairs.length - links.length);
  });

  test("two sets of twins that cohesion keeps apart", () => {
    const links = allLinked.with(1, [0, 1, 90]);
    expect(entities({ cohesion: 95 }, inputOf(takingTurns(2), systems, links))).toBe(2);
  });

  test("under a margin, a hub whose spokes are also linked in pairs", () => {
    const records = [...Array(5 * SIZE).keys()];
    const links = records.slice(1).flatMap((spoke) => [[0, spoke, 99], ...(spoke % 2 ? [] : [[spoke - 1, spoke, 99]])]);
    const input = { ...inputOf(records, records, links), marks: (p) => String(p % 3), conflict: () => undefined };
    expect(entities({ exclusive: true, ambiguityMargin: 1 }, input)).toBe(1);
  });

  test("a chain", () => {
    const records = takingTurns(SIZE);
    const links = records.slice(1).map((record) => [record - 1, record, 100]);
    expect(entities({}, { ...inputOf(records, records, links), profile: () => systems[0] })).toBe(1);
  });
});

test("identities are ordered by table, system and key, byte by byte", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "B", "é", "\uffee", "😀"), maxLength: 2 });
  const identity = fc.record({ table: text, system: text, key: text });
  const bytes = ({ table, system, key }) => Buffer.from([table, system, key].join("\0"));
  fc.assert(
    fc.property(
      identity,
      identity,
      (a, b) => void expect(Math.sign(compareIdentities(a, b))).toBe(Buffer.compare(bytes(a), bytes(b))),
    ),
    { seed: 13, numRuns: 300 },
  );
});
