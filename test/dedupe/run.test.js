import fc from "fast-check";
import { groupRecords } from "../../src/entities/group.ts";
import { compareIdentities } from "../../src/entities/identity.ts";
import { compile, dedupe } from "../../src/index.ts";
import { groupingInput, resolveProfiles } from "../../src/resolve/in-memory.ts";
import { anyRecord, anyRecords, anySettings, definitionWith } from "../resolve/support.js";
import { index } from "../support/schemas.js";
import { eitherDefinition } from "./support.js";

/** The same run by the resolve in memory, which has tests of its own against the plain words. */
function plainRun(definition, records) {
  const engine = compile(definition);
  const stored = records.map((record, row) => ({ ...engine.identify(record), record, row })).sort(compareIdentities);
  const profiles = stored.map(({ record, ...identity }) => engine.standardise(record, identity));
  const { groupOf } = groupRecords(engine, groupingInput(resolveProfiles(engine, profiles)));
  const roots = [...new Set(groupOf)];
  const entityIds = [];
  for (const [record, { row }] of stored.entries()) entityIds[row] = roots.indexOf(groupOf[record]) + 1;
  return entityIds;
}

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
