// The matcher runs in this process, with sizes so small that a few hundred records take the paths of millions.
import { Readable } from "node:stream";
import fc from "fast-check";
import { KeyIndex } from "../../src/resolve/candidates.ts";
import { indexFile } from "../../src/service/ingest/index-file.ts";
import { bulkNext } from "../../src/service/matching/bulk/round.ts";
import { groupNext } from "../../src/service/matching/group.ts";
import { linkNext } from "../../src/service/matching/link/link.ts";
import { Matcher } from "../../src/service/matching/matcher.ts";
import { decodeProfile, matchKeysOf, storedCandidates } from "../../src/service/matching/profiles.ts";
import { blocksByLookup } from "../../src/store/matching/keys.ts";
import { inTransaction } from "../../src/store/postgres/database.ts";
import { anyRecords, anySettings, definitionWith } from "../resolve/support.js";
import { flatDefinition, index, rule } from "../support/schemas.js";
import { parseLines } from "../support/server.js";
import { allPages, code, codes, EITHER, replay } from "./fixtures.js";
import { coreWith, database, groupsInMemory, server, stored, workOff } from "./in-process.js";

const IN_BULK = { packedFrom: 1, profilesLinked: 70, recordsAStep: 10, recordsPlaced: 10, recordsMerged: 100 };

/** Stores a file, and matches nothing yet. */
function load(schema, records, sizes = IN_BULK) {
  const service = { ...coreWith(sizes), settings: { queueLimit: Infinity }, wake() {} };
  const bytes = Readable.from([Buffer.from(records.map((record) => `${JSON.stringify(record)}\n`).join(""))]);
  return indexFile(service, schema, { bytes, origin: {}, reading: { format: "ndjson" }, dryRun: false });
}

const countOf = async (rows, ...values) => (await database.query(`SELECT count(*) FROM ${rows}`, values)).rows[0].count;

describe("300 records in 15 batches, whose entities are chains across batches", () => {
  const records = Array.from({ length: 300 }, (_, n) => ({
    id: String(n),
    a: code(`a${n % 130}`),
    b: n % 3 === 0 ? code(`b${n % 61}`) : "",
  }));
  const batches = Array.from({ length: 15 }, (_, n) => records.slice(20 * n, 20 * n + 20));

  const exported = async ({ name }) => parseLines(await server.get(`/export?schema=${name}`));

  async function expectMatched(schema, all) {
    const expected = groupsInMemory(schema, all);
    expect(expected.length).toBeLessThan(140);
    expect(await server.groups(schema.name)).toEqual(expected);
    const events = await allPages(server.get, `/changes?schema=${schema.name}&limit=1000`, "after");
    expect(replay(events)).toEqual(new Map((await exported(schema)).map((row) => [row._id, row.entityId])));
    const range = [schema.id * 2 ** 36, (schema.id + 1) * 2 ** 36];
    const feed = await database.query("SELECT max(id) - $1 AS last FROM changes WHERE id BETWEEN $1 AND $2", range);
    expect(feed.rows[0].last).toBe(events.length);
    // The same records in one small write.
    const plain = await stored(codes("", EITHER), [all]);
    await workOff(plain, {});
    expect(await server.get(`/stats?schema=${schema.name}`)).toEqual(await server.get(`/stats?schema=${plain.name}`));
  }

  test("rounds of small writes are bounded", async () => {
    const schema = await stored(codes("", EITHER), batches);
    const { linking, grouping } = await workOff(schema, { profilesLinked: 25, recordsGrouped: 25, recordsAStep: 10 });
    await expectMatched(schema, records);
    expect(Math.min(linking.length, grouping.length)).toBeGreaterThanOrEqual(8);
    expect(linking.filter(({ profiles }) => profiles > 25)).toEqual([]);
    expect(grouping.filter((round) => round.records > 40)).toEqual([]);
  });

  test.each([1, 3])("with a threadSize of %i, so many threads link a large round", async (threadSize) => {
    const { linking } = await workOff(await stored(codes("", EITHER, { threadSize }), batches), { threadedFrom: 100 });
    expect(linking).toMatchObject([{ threads: threadSize }]);
  });

  const inParts = () => stored(codes("", EITHER, { commitSize: 20 }), []);

  test("as a file, three matchers share its parts and tasks, and its ids follow its rows", async () => {
    const schema = await inParts();
    const cores = [0, 1, 2].map(() => coreWith(IN_BULK));
    const loading = { isOver: false };
    const loaded = load(schema, records).finally(() => (loading.isOver = true));
    async function work(matcher) {
      while (!loading.isOver) await matcher.work(schema.id);
      await matcher.work(schema.id);
    }
    await Promise.all(cores.map((core) => work(new Matcher(core))));
    expect(await loaded).toMatchObject({ created: 300, rejectedCount: 0 });
    await expectMatched(schema, records);
    const byId = (await exported(schema)).sort((x, y) => x._id.localeCompare(y._id));
    expect(byId.map(({ key }) => key)).toEqual(records.map(({ id }) => id));

    const takers = (step) => cores.filter(({ logged }) => logged.done.some((done) => done.step === step)).length;
    expect(Math.min(takers("store"), takers("place"))).toBeGreaterThan(1);
    expect(cores.flatMap(({ logged }) => logged.grouping).filter((round) => round.records > 0)).toEqual([]);
    expect(cores.flatMap(({ logged }) => logged.linking).filter(({ profiles }) => profiles > 70)).toEqual([]);
    expect(await countOf("key_runs WHERE generation = $1", schema.generation)).toBe(1);
    for (const table of ["load_parts", "bulk_tasks", "bulk_blocks"]) expect(await countOf(table)).toBe(0);
  });

  test.each([0, 100])(
    "after %i records, small writes are matched between any two tasks of a load, and the end is the same",
    async (before) => {
      const schema = await inParts();
      const core = coreWith({ ...IN_BULK, recordsPlaced: 60 });
      const now = new Map(records.map((record) => [record.id, record]));
      if (before > 0) await load(schema, records.slice(0, before));
      await workOff(schema, IN_BULK);
      await load(schema, records.slice(before));
      async function write(record) {
        now.set(record.id, record);
        const { _id } = (await server.post(`/index?schema=${schema.name}`, record)).records[0];
        await linkNext(core, schema);
        await groupNext(core, schema, { lane: "small", orSkip: false });
        return (await server.get(`/records/${_id}?schema=${schema.name}`)).entityId;
      }
      // The twin of a record that waits has to wait with it.
      expect(await write({ ...records[106], id: "twin" })).toBeNull();
      let n = 0;
      do {
        n += 1;
        expect(await write({ id: `new${n}`, a: records[7 * n].a, b: code(`own${n}`) })).not.toBeNull();
        expect(await write({ id: String(3 * n), a: code(`moved${n}`), b: records[6 * n].b })).not.toBeNull();
      } while (n < 16 && (await bulkNext(core, schema)));
      expect(core.logged.done.map(({ step }) => step)).toEqual(expect.arrayContaining(["merge", "link", "place"]));
      await workOff(schema, IN_BULK);
      await expectMatched(schema, [...now.values()]);
    },
  );

  test("a second file is placed side by side too, through decisions, and its undo gives the ids back", async () => {
    const schema = await inParts();
    const { name } = schema;
    await load(schema, records.slice(0, 100));
    await workOff(schema, IN_BULK);
    const ids = new Map((await exported(schema)).map(({ key, _id }) => [key, _id]));
    const { decision } = await server.post(`/decisions?schema=${name}`, {
      a: ids.get("1"),
      b: ids.get("2"),
      verdict: "same",
    });
    const entities = async () => new Map((await exported(schema)).map(({ key, entityId }) => [key, entityId]));
    const before = await entities();

    const { job } = await load(schema, records.slice(100));
    const cores = [0, 1, 2].map(() => coreWith(IN_BULK));
    await Promise.all(cores.map((core) => new Matcher(core).work(schema.id)));
    expect(cores.flatMap(({ logged }) => logged.grouping).filter((round) => round.records > 0)).toEqual([]);
    const after = await entities();
    expect(after.get("131")).toBe(after.get("132"));
    expect([...before].filter(([key, entity]) => after.get(key) !== entity).length).toBeGreaterThan(0);

    const undoing = { isOver: false };
    const undone = server.post(`/jobs/${job}/undo?schema=${name}`, {}).finally(() => (undoing.isOver = true));
    while (!undoing.isOver) await workOff(schema, IN_BULK);
    await undone;
    expect(await entities()).toEqual(before);

    await server.delete(`/decisions/${decision.id}?schema=${name}`);
    await load(schema, records.slice(100));
    await workOff(schema, IN_BULK);
    await expectMatched(schema, records);
  });

  test("a second file and a rebuild merge their keys with the first's, and an erasure leaves none behind", async () => {
    const schema = await inParts();
    await load(schema, records.slice(0, 200));
    await workOff(schema, IN_BULK);
    const changed = records.map((record, n) => (n % 4 ? record : { ...record, a: code(`a${(n + 1) % 130}`) }));
    expect(await load(schema, changed)).toMatchObject({ created: 100, updated: 50, unchanged: 150 });
    await workOff(schema, IN_BULK);
    await expectMatched(schema, changed);
    expect(await countOf("stale_profiles WHERE generation = $1", schema.generation)).toBe(0);

    await server.post(`/rebuild?schema=${schema.name}`, {});
    await workOff(schema, IN_BULK);
    await expectMatched(schema, changed);
    expect(await countOf("key_pages WHERE run = $1", schema.generation)).toBe(0);

    const { rows } = await database.query(
      "SELECT max(id) AS id, profile FROM records WHERE schema_id = $1 GROUP BY profile HAVING count(*) = 1 LIMIT 1",
      [schema.id],
    );
    const pages = () => countOf("key_pages WHERE $1 = ANY(profiles)", rows[0].profile);
    expect(await pages()).toBeGreaterThan(0);
    await server.delete(`/records/r${rows[0].id.toString(36)}?schema=${schema.name}&erase=true`);
    expect(await pages()).toBe(0);
  });
});

test("SQL finds the candidates, the links and the blocks that the key index in memory finds", async () => {
  let runs = 0;
  const met = { crowded: 0, narrowed: 0, open: 0 };
  const property = fc.asyncProperty(anyRecords, anySettings, fc.nat(), async (records, settings, cut) => {
    const isFile = runs++ % 2 === 1 && records.length > 0;
    const batches = isFile ? [] : [0, 1, 2, 3].map((n) => records.slice(10 * n, 10 * n + 10));
    const schema = await stored({ ...definitionWith(settings), commitSize: 7 }, batches);
    if (isFile) await load(schema, records);
    const { engine, generation } = schema;
    const { rows } = await database.query("SELECT id, content FROM profiles WHERE generation = $1 ORDER BY id", [
      generation,
    ]);
    if (rows.length === 0) return;
    const keysOf = (row, use) => engine.keyHashes(decodeProfile(row.content), use);
    const keyIndex = new KeyIndex(engine);
    for (const row of rows) keyIndex.add(row.id, decodeProfile(row.content), keysOf(row));
    const sorted = (ids) => [...ids].sort((a, b) => a - b);

    // Rounds of a few batches each, so that some find a crowd listed already.
    await workOff(schema, { profilesLinked: 8 });
    const pairs = [];
    for (const row of rows) {
      const profile = decodeProfile(row.content);
      const found = await storedCandidates(database, schema, [profile])(keysOf(row));
      expect(sorted(found.map(({ id }) => id))).toEqual(sorted(keyIndex.candidates(profile, keysOf(row))));
      for (const other of rows.filter(
        ({ id }) => id < row.id && keyIndex.candidates(profile, keysOf(row, "match")).has(id),
      ))
        if (engine.outcomes(decodeProfile(other.content), profile).length > 0) pairs.push({ a: other.id, b: row.id });
    }
    const links = await database.query("SELECT a, b FROM links WHERE b BETWEEN $1 AND $2 ORDER BY b, a", [
      rows[0].id,
      rows.at(-1).id,
    ]);
    expect(links.rows).toEqual(pairs);

    const fresh = rows.slice(cut % rows.length);
    const expected = sorted(new Set(fresh.flatMap((row) => keysOf(row, "match"))))
      .map((key) => ({ key, profiles: rows.filter((row) => keysOf(row).includes(key)).map(({ id }) => id) }))
      .map(({ key, profiles }) => ({
        key,
        profiles: profiles.length > engine.indexOfKey(key).threshold ? [] : profiles,
      }))
      .filter(({ profiles }) => profiles.length !== 1);
    for (const { key, profiles } of expected)
      met[profiles.length > 0 ? "open" : engine.indexOfKey(key).narrows ? "narrowed" : "crowded"]++;
    const blocks = [];
    await inTransaction(database, async (transaction) => {
      const span = { first: fresh[0].id, last: fresh.at(-1).id };
      for await (const page of blocksByLookup(transaction, matchKeysOf(schema), span))
        blocks.push(...page.map(({ key, profiles }) => ({ key, profiles: sorted(profiles ?? []) })));
    });
    expect(blocks.sort((a, b) => a.key - b.key)).toEqual(expected);
  });
  await fc.assert(property, { seed: 36, numRuns: 12, endOnFailure: true });
  expect(Math.min(met.crowded, met.narrowed, met.open)).toBeGreaterThan(5);
});

test("an entity that crowds its only key comes out whole, live, with links in step with its records", async () => {
  const definition = flatDefinition("", { name: "MatchIdentifier", note: "MatchIdentifier" });
  definition.Indexes = [index("name", { keyThreshold: 5, whenCrowded: "narrow" })];
  definition.Rules = [rule(["name", "note"], { highScore: 50, lowScore: 50 })];
  const records = Array.from({ length: 120 }, (_, n) => ({ id: String(n), name: code("one"), note: code(`n${n}`) }));
  const schema = await stored(definition, []);
  for (let from = 0; from < records.length; from += 20) {
    await server.post(`/index?schema=${schema.name}`, records.slice(from, from + 20));
    await workOff(schema, {});
  }
  const { entities, links } = await server.get(`/stats?schema=${schema.name}`);
  expect(entities).toBe(1);
  expect(links).toBeLessThanOrEqual(6 * records.length);
  const { matches } = await server.post(`/match?schema=${schema.name}`, { name: code("one"), note: code("n77") });
  expect(matches[0].key).toBe("77");
  expect(matches.length).toBeLessThanOrEqual(7);
});
