import fc from "fast-check";
import { findLinks } from "../../src/resolve/links.ts";
import { Texts, TextsBuilder, textRanks } from "../../src/columns/texts.ts";
import { Threads } from "../../src/resolve/threads.ts";
import { groupRecords } from "../../src/entities/group.ts";
import { compareIdentities } from "../../src/entities/identity.ts";
import { compile, dedupe } from "../../src/index.ts";
import { dynamicRule, flatDefinition, index, list, purpose, rule, table } from "../support/schemas.js";
import { eitherDefinition } from "./support.js";

/** What the service finds after a rebuild, record by record and pair by pair. */
function plainRun(definition, records) {
  const engine = compile(definition);
  const stored = records.map((record, row) => ({ ...engine.identify(record), record, row })).sort(compareIdentities);
  const profiles = [];
  const profileOf = stored.map(({ record, ...identity }) => {
    const profile = engine.standardise(record, identity);
    const keys = engine.keyHashes(profile, "match");
    const twin = profiles.findIndex(
      (other) => keys.length > 0 && JSON.stringify(other.profile) === JSON.stringify(profile),
    );
    if (twin >= 0) profiles[twin].hasTwins = true;
    return twin >= 0 ? twin : profiles.push({ profile, keys }) - 1;
  });
  const isOpen = (key) => profiles.filter(({ keys }) => keys.includes(key)).length <= engine.indexOfKey(key).threshold;
  const links = { a: [], b: [], score: [] };
  for (const [p, one] of profiles.entries()) {
    for (const [q, other] of profiles.entries()) {
      if (q < p || !(p === q ? one.hasTwins : one.keys.some((key) => other.keys.includes(key) && isOpen(key))))
        continue;
      const [first] = engine.outcomes(one.profile, other.profile);
      if (first?.action !== "EID" || first.acceptance !== "Auto-Match") continue;
      links.a.push(p);
      links.b.push(q);
      links.score.push(first.score);
    }
  }
  const profile = (number) => profiles[number].profile;
  const { groupOf } = groupRecords(engine, { profileOf, profileCount: profiles.length, profile, links, decisions: [] });
  const roots = [...new Set(groupOf)];
  const entityIds = [];
  for (const [record, { row }] of stored.entries()) entityIds[row] = roots.indexOf(groupOf[record]) + 1;
  return entityIds;
}

const definitionWith = ({ keyThreshold, unique, cohesion }) => ({
  SchemaName: "mixed",
  builtinMapset: false,
  cacheSize: 3,
  ...(cohesion && { cohesion }),
  Tables: [
    table("T", ["id", "first", "last", "code", "town"], { unique }),
    table("U", ["id", "name", list("codes"), "codes.value"]),
  ],
  Purposes: [
    purpose("name", "MatchString", { T: ["first", "last"], U: ["name"] }, { minWidth: 1, maxWidth: 2 }),
    purpose("town", "MatchString", { T: ["town"] }),
    purpose("code", "MatchIdentifier", { T: ["code"], U: ["codes.value"] }),
  ],
  Indexes: [
    index("name", { keyThreshold }),
    index("code", { keyThreshold }),
    index("town", { match: false, search: true }),
  ],
  Rules: [
    rule(["code"], { order: 0, matchSameSystem: false }),
    rule(["name"], { order: 1, highScore: 70, lowScore: 50 }),
  ],
  rules: { MatchString: [dynamicRule("MatchString", "NR", ["JR", "SR"])] },
});

const first = fc.constantFrom("", "n/a", "Marzen", "marzen ", "Märzin", "Quolt");
const last = fc.constantFrom("", "Pravendish", "Pravendish Jr", "Pravendish Sr", "Wugton");
const code = fc.constantFrom("", "KQ48213907", "BM75560142", "TF30974658");
const System = fc.constantFrom("", "crm", "érp");
const anyRecord = fc.oneof(
  fc.record({ Table: fc.constant("T"), System, first, last, code, town: fc.constantFrom("", "Ely") }),
  fc.record({
    Table: fc.constant("U"),
    System,
    name: last,
    codes: fc.array(fc.record({ value: code }), { maxLength: 2 }),
  }),
);
const anyRecords = fc
  .array(anyRecord, { maxLength: 40, size: "max" })
  .map((all) => all.map((record, at) => ({ id: `${(at * 37) % 101}`, ...record })));
const anySettings = fc.record({
  keyThreshold: fc.constantFrom(3, 8, 100),
  unique: fc.boolean(),
  cohesion: fc.constantFrom(0, 60),
});

test("the offline run finds what the engine finds record by record, in any row order", () =>
  fc.assert(
    fc.asyncProperty(anyRecords, anySettings, async (records, settings) => {
      const schema = definitionWith(settings);
      const expected = plainRun(schema, records);
      expect([...(await dedupe(records, { schema })).entityIds]).toEqual(expected);
      expect([...(await dedupe(records.toReversed(), { schema })).entityIds]).toEqual(expected.toReversed());
    }),
    { seed: 31, numRuns: 30 },
  ));

test("without keys, the row order changes no id either", async () => {
  const records = fc.sample(anyRecord, { seed: 32, numRuns: 200 });
  const schema = definitionWith({ keyThreshold: 100, unique: false, cohesion: 60 });
  const entities = async (rows) =>
    [...(await dedupe(rows, { schema })).entityIds].map((id, at) => `${id} ${JSON.stringify(rows[at])}`).sort();
  expect(await entities(records.toReversed())).toEqual(await entities(records));
});

test("threads change nothing", async () => {
  const records = Array.from({ length: 9000 }, (_, n) => ({
    id: `${n}`,
    code: `KQ${((n % 4500) * 7919 + 13) ** 2 % 99_999_989}`,
    name: "",
  }));
  const [alone, shared] = await Promise.all(
    [1, 3].map((threads) => dedupe(records, { schema: eitherDefinition(), threads })),
  );
  expect(alone.entityCount).toBe(4500);
  expect(shared.entityIds).toEqual(alone.entityIds);
  expect([...shared.pairs()]).toEqual([...alone.pairs()]);
});

test("twins are a star, count once towards the threshold, and get a golden record", async () => {
  const twins = Array.from({ length: 500 }, (_, n) => ({ id: `t${1000 + n}`, code: "KQ48213907" }));
  const schema = eitherDefinition({ onTable: { keyThreshold: 2 } });
  const result = await dedupe([...twins, { id: "u", code: "KQ48213907", name: "Quolt" }], { schema });
  expect([...result.pairs()].map(({ a, b }) => [a, b])).toEqual(twins.map((_, at) => [0, at + 1]));
  expect([...result.entities()]).toMatchObject([{ entityId: 1, golden: { code: "KQ48213907", name: "Quolt" } }]);
});

test("the library names what is wrong", async () => {
  expect(() => compile({ ...eitherDefinition(), Indexes: [index("nowhere")] })).toThrow(/nowhere/);
  await expect(dedupe([{ id: "1" }, 7], { schema: eitherDefinition() })).rejects.toThrow("Record 2 is not an object");
  await expect(dedupe([{ id: "1", other: "x" }], { schema: eitherDefinition() })).rejects.toThrow(
    /lacks "code", "name"/,
  );
});

test("given blocks, a worker scores each pair with a new profile once, as the engine does", async () => {
  const engine = compile(
    flatDefinition(
      "bulk",
      { name: "MatchString" },
      { builtinMapset: false, Rules: [rule(["name"], { lowScore: 50 })] },
    ),
  );
  const names = ["PRAVENDISH", "PRAVENDIZH", "PRAVENDICH", "QUOLT"];
  const texts = new TextsBuilder();
  const cells = Int32Array.from(names.flatMap((name) => [0, texts.add(name)]));
  const profiles = { origins: [{ table: "T", system: "crm" }], texts: [texts.finish()], cells };
  const blocks = { starts: Int32Array.of(0, 4, 6), items: Int32Array.of(0, 1, 2, 3, 1, 2) };
  const threads = new Threads(engine, { count: 1 });
  try {
    const { links } = await findLinks(threads, { profiles, blocks, isNew: Uint8Array.of(0, 0, 1, 1) });
    const outcome = (a) =>
      engine.outcomes(engine.standardise({ name: names[a] }), engine.standardise({ name: names[2] }))[0];
    expect([links.compared, links.length]).toEqual([5, 2]);
    expect([0, 1].map((link) => [links.a(link), links.b(link), links.outcome(link)])).toEqual(
      [0, 1].map((a) => [a, 2, outcome(a)]),
    );
    await expect(findLinks(threads, { profiles: { ...profiles, origins: [] }, blocks })).rejects.toThrow(/undefined/);
  } finally {
    await threads.close();
  }
});

test("texts are numbered once each, come back whole, and rank in byte order", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\0", "é", "\uffee", "😀"), maxLength: 5 });
  fc.assert(
    fc.property(fc.array(text, { maxLength: 400, size: "max" }), (all) => {
      const builder = new TextsBuilder();
      const ids = [...builder.addAll(all)];
      const texts = new Texts(builder.finish());
      const ranks = textRanks(texts.shared);
      const sorted = [...new Set(["", ...all])].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
      expect(ids.map((id) => texts.text(id))).toEqual(all);
      expect(ids.map((id) => sorted[ranks[id]])).toEqual(all);
    }),
    { seed: 33, numRuns: 30 },
  );
});
