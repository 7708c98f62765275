import fc from "fast-check";
import { compile } from "../../src/engine/compile.ts";
import { groupRecords } from "../../src/entities/group.ts";
import { compareIdentities } from "../../src/entities/identity.ts";
import { dynamicRule, flatSchema } from "../support/schemas.js";

const FORMS = ["", "", " BLICK", " SNORF"];

const engineWith = ({ unique = false, cohesion } = {}) =>
  compile(
    flatSchema(
      "groups",
      { name: "MatchString" },
      {
        onTable: { unique },
        ...(cohesion && { cohesion }),
        rules: { MatchString: [dynamicRule("MatchString", "NR", ["BLICK", "SNORF"])] },
      },
    ),
    { builtin: [] },
  );

const profileOfName = (name, system = "s") => ({ table: "T", system, values: [[name]] });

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

/** The contract, word for word: every linked pair of records in order, each tried once against whole groups. */
function naive(engine, { profileOf, profile, links, decisions, entityScore }) {
  const groupOf = profileOf.map((_, record) => record);
  const members = (record) => [...groupOf.keys()].filter((other) => groupOf[other] === groupOf[record]);
  const across = (left, right) => left.flatMap((r) => right.map((s) => [r, s]));
  const linkOf = (r, s) =>
    links.a.findIndex((a, at) => [a, links.b[at]].sort().join() === [profileOf[r], profileOf[s]].sort().join());
  const different = ([r, s]) =>
    decisions.some(({ a, b, verdict }) => verdict === "different" && [a, b].sort().join() === [r, s].sort().join());
  const values = (pair) => pair.map((record) => profile(profileOf[record]));
  const conflict = (pair) => engine.conflict(...values(pair)) !== undefined && linkOf(...pair) < 0;
  const clash = (pair) => engine.schema.Tables[0].unique && new Set(values(pair).map((p) => p.system)).size === 1;
  const join = (r, s) => {
    const all = [...members(r), ...members(s)];
    for (const record of all) groupOf[record] = Math.min(...all);
  };
  const inOrder = (x, y) => x[0] - y[0] || x[1] - y[1];

  const same = decisions
    .filter(({ verdict }) => verdict === "same")
    .map(({ a, b }) => [Math.min(a, b), Math.max(a, b)]);
  for (const [r, s] of same.sort(inOrder)) if (!across(members(r), members(s)).some(different)) join(r, s);

  const linked = across([...groupOf.keys()], [...groupOf.keys()]).filter(([r, s]) => r < s && linkOf(r, s) >= 0);
  linked.sort((x, y) => links.score[linkOf(...y)] - links.score[linkOf(...x)] || inOrder(x, y));
  for (const [r, s] of linked) {
    if (groupOf[r] === groupOf[s]) continue;
    if (across(members(r), members(s)).some((pair) => different(pair) || conflict(pair) || clash(pair))) continue;
    const scores = across(members(r).slice(0, 10), members(s).slice(0, 10))
      .map(([x, y]) => links.score[linkOf(x, y)] ?? entityScore(profileOf[x], profileOf[y]))
      .filter((score) => score !== undefined);
    if (scores.reduce((sum, score) => sum + score) >= (engine.schema.cohesion ?? 0) * scores.length) join(r, s);
  }
  const held = linked.filter(([r, s]) => groupOf[r] !== groupOf[s]).map((pair) => linkOf(...pair));
  return { groupOf, held: [...new Set(held)].sort((a, b) => a - b) };
}

const PROFILES = 6;
const profileNumber = fc.nat(PROFILES - 1);
const scenario = fc.record({
  settings: fc.record({ unique: fc.boolean(), cohesion: fc.constantFrom(undefined, 50, 70, 93) }),
  profiles: fc.array(fc.tuple(fc.constantFrom(...FORMS), fc.constantFrom("s", "t", "u", "v")), {
    minLength: PROFILES,
    maxLength: PROFILES,
  }),
  profileOf: fc.array(profileNumber, { minLength: 2, maxLength: 26, size: "max" }),
  links: fc.uniqueArray(fc.tuple(profileNumber, profileNumber, fc.constantFrom(90, 95.5, 100)), {
    selector: ([a, b]) => [a, b].sort().join(),
    maxLength: 14,
    size: "max",
  }),
  decisions: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom("same", "different")), { maxLength: 3 }),
});

function build({ profiles, profileOf, links, decisions }) {
  const { length } = profileOf;
  return inputOf(
    profileOf,
    profiles.map(([form, system], at) => profileOfName(`NAME${at}${form}`, system)),
    links,
    {
      decisions: decisions
        .map(([a, b, verdict]) => ({ a: a % length, b: b % length, verdict }))
        .filter(({ a, b }) => a !== b),
      entityScore: (p, q) => [0, 40, undefined, 80][(p * q + p + q) % 4],
    },
  );
}

test("grouping equals a naive run over all pairs of records", () => {
  const engines = new Map();
  const reasons = new Set();
  fc.assert(
    fc.property(scenario, (drawn) => {
      const name = JSON.stringify(drawn.settings);
      if (!engines.has(name)) engines.set(name, engineWith(drawn.settings));
      const input = build(drawn);
      const { groupOf, held } = groupRecords(engines.get(name), input);
      for (const { reason } of held.values()) reasons.add(reason);
      expect({ groupOf: [...groupOf], held: [...held.keys()] }).toEqual(naive(engines.get(name), input));
    }),
    { seed: 11, numRuns: 250 },
  );
  expect([...reasons].sort()).toEqual(["cohesion", "conflict", "different", "unique"]);
});

test("a component's result does not depend on what else is in the input", () => {
  const engine = engineWith({ cohesion: 70 });
  fc.assert(
    fc.property(scenario, (drawn) => {
      const one = build(drawn);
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

  test("two sets of twins that cohesion keeps apart", () => {
    const links = allLinked.with(1, [0, 1, 90]);
    expect(entities({ cohesion: 95 }, inputOf(takingTurns(2), systems, links))).toBe(2);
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
