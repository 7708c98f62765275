// Small writes beside a rebuild. The tests take the matcher's steps themselves, or hold a worker by a lock.
import fc from "fast-check";
import { groupBy } from "../../src/group-by.ts";
import { bulkNext } from "../../src/service/matching/bulk/round.ts";
import { groupNext } from "../../src/service/matching/group.ts";
import { linkNext } from "../../src/service/matching/link/link.ts";
import { rebuildNext } from "../../src/service/matching/rebuild.ts";
import { takeLock } from "../../src/store/locks.ts";
import { inTransaction } from "../../src/store/postgres/database.ts";
import { eventually } from "../support/programs.js";
import { rule } from "../support/schemas.js";
import { parseLines } from "../support/server.js";
import { allPages, code, codes, EITHER, replay } from "./fixtures.js";
import { coreWith, database, groupsInMemory, server, stored, workOff } from "./in-process.js";

const SIZES = {
  packedFrom: 1,
  profilesLinked: 12,
  recordsAStep: 4,
  recordsPlaced: 4,
  recordsGrouped: 15,
  recordsMerged: 20,
};

const exported = async ({ name }) => parseLines(await server.get(`/export?schema=${name}`));

/** The entities as they stand, whatever is pending. */
const groupsOf = async (schema) =>
  [...groupBy(await exported(schema), ({ entityId }) => entityId).values()]
    .map((rows) =>
      rows
        .map(({ key }) => key)
        .sort()
        .join(" "),
    )
    .sort();

async function outcomeOf(schema) {
  const { rows } = await database.query(
    `SELECT least(x.key, y.key) AS low, greatest(x.key, y.key) AS high, score, reason
     FROM reviews v JOIN records x ON x.id = a JOIN records y ON y.id = b WHERE v.schema_id = $1 ORDER BY 1, 2, 3, 4`,
    [schema.id],
  );
  return { groups: await groupsOf(schema), reviews: rows, stats: await server.get(`/stats?schema=${schema.name}`) };
}

async function expectAsFresh(schema, definition, records) {
  const fresh = await stored(definition, [records]);
  await workOff(fresh, {});
  expect(await outcomeOf(schema)).toEqual(await outcomeOf(fresh));
  const events = await allPages(server.get, `/changes?schema=${schema.name}&limit=1000`, "after");
  expect(replay(events)).toEqual(new Map((await exported(schema)).map((row) => [row._id, row.entityId])));
  const { rows } = await database.query(
    `SELECT (SELECT max(id) - $1 FROM changes WHERE id BETWEEN $1 AND $2) AS events,
       (SELECT count(*) FROM links WHERE b BETWEEN $1 AND $2 AND NOT EXISTS (SELECT FROM profiles WHERE id = a)) AS dead`,
    [schema.id * 2 ** 36, (schema.id + 1) * 2 ** 36],
  );
  expect(rows[0]).toEqual({ events: events.length, dead: 0 });
}

/** A schema that is matched only when it is told to be. */
class Stepped {
  core = coreWith(SIZES);

  static async of(definition, records) {
    const stepped = new Stepped();
    stepped.schema = await stored(definition, [records]);
    stepped.records = new Map(records.map((record) => [record.id, record]));
    await workOff(stepped.schema, SIZES);
    return stepped;
  }

  async rebuild(definition) {
    const { name } = this.schema;
    await (definition
      ? server.put(`/schemas/${name}`, { ...definition, SchemaName: name })
      : server.post(`/rebuild?schema=${name}`, {}));
    this.schema = await this.core.schemas.current(this.schema);
  }

  /** One transaction of the rebuild. */
  async step() {
    const { core, schema } = this;
    return (
      (await bulkNext(core, schema)) ||
      (await rebuildNext(core, schema)) ||
      groupNext(core, schema, { lane: "bulk", orSkip: false })
    );
  }

  /** A record with nothing but an id is deleted. Says whether the write is matched. */
  async write(record) {
    const { core, schema } = this;
    if (Object.keys(record).length > 1) {
      this.records.set(record.id, record);
      await server.post(`/index?schema=${schema.name}`, record);
    } else if (this.records.delete(record.id)) {
      const { _id } = (await exported(schema)).find(({ key }) => key === record.id);
      await server.delete(`/records/${_id}?schema=${schema.name}`);
    }
    await linkNext(core, schema);
    await groupNext(core, schema, { lane: "small", orSkip: false });
    const owed = "SELECT FROM outbox WHERE schema_id = $1 AND job IN (SELECT id FROM jobs WHERE kind <> 'rebuild')";
    return (await database.query(owed, [schema.id])).rowCount === 0;
  }
}

/** Pairs that share `a`, and are no twins. */
const pairs = (count) =>
  Array.from({ length: count }, (_, n) => ({ id: String(n), a: code(n >> 1), b: code(`b${n}`) }));

test("between any two transactions of a rebuild, a write joins its entity at once, and no other id moves", async () => {
  const records = pairs(24);
  const definition = codes("", EITHER, { commitSize: 8 });
  const s = await Stepped.of(definition, records);
  const before = await exported(s.schema);
  await s.rebuild();
  let n = 0;
  do {
    const like = records[(5 * n) % records.length];
    const writes = [
      { id: `new${n}`, a: like.a, b: code(`new${n}`) },
      { ...like, id: `twin${n}` },
      { ...like, note: `a field that is not matched, ${n}` },
      { ...like, c: code(`c${n}`) },
      { id: `new${n - 4}` },
    ];
    expect(await s.write(writes[n % writes.length])).toBe(true);
    expect(await groupsOf(s.schema)).toEqual(groupsInMemory(s.schema, [...s.records.values()]));
    n += 1;
  } while (await s.step());
  expect(s.core.logged.done.map(({ step }) => step)).toEqual(expect.arrayContaining(["merge", "link", "plan"]));
  expect(Math.max(...s.core.logged.grouping.map((round) => round.records))).toBeLessThan(3 * SIZES.recordsAStep);
  expect((await exported(s.schema)).slice(0, before.length)).toMatchObject(
    before.map(({ key, entityId }) => ({ key, entityId })),
  );
  await expectAsFresh(s.schema, definition, [...s.records.values()]);
});

const value = (column, choices) =>
  fc.option(
    fc.nat(choices - 1).map((n) => code(column + n)),
    { nil: "", freq: 3 },
  );
const anyFields = fc.record({ a: value("a", 6), b: value("b", 6), c: value("c", 2) });
const anyWrite = fc.tuple(fc.nat(19), fc.option(anyFields)).map(([id, fields]) => ({ id: String(id), ...fields }));
const anyDefinition = fc
  .tuple(fc.constantFrom(EITHER, [rule(["a"])], [rule(["a", "b"], { lowScore: 50 })]), fc.boolean())
  .map(([rules, isStrict]) => {
    const definition = codes("", rules, { commitSize: 5, ...(isStrict && { ambiguityMargin: 10 }) });
    definition.Purposes.at(-1).exclusive = isStrict;
    return definition;
  });
const anyMove = fc.oneof(
  { weight: 12, arbitrary: fc.record({ write: anyWrite, steps: fc.nat(2) }) },
  { weight: 1, arbitrary: fc.record({ definition: anyDefinition }) },
);

test("with any writes and further changes of the schema on the way, a rebuild ends as a fresh load", async () => {
  const property = fc.asyncProperty(
    fc.array(anyFields, { minLength: 14, maxLength: 14 }),
    anyDefinition,
    anyDefinition,
    fc.array(anyMove, { minLength: 14, maxLength: 14 }),
    async (fields, first, second, moves) => {
      const s = await Stepped.of(
        first,
        fields.map((each, id) => ({ id: String(id), ...each })),
      );
      let last;
      for (const { definition, write, steps = 0 } of [{ definition: second }, ...moves]) {
        await (definition ? s.rebuild((last = definition)) : s.write(write));
        for (let step = 0; step < steps; step++) await s.step();
      }
      await workOff(s.schema, SIZES);
      await expectAsFresh(s.schema, last, [...s.records.values()]);
    },
  );
  await expect(fc.assert(property, { seed: 18, numRuns: 3, endOnFailure: true })).resolves.toBeUndefined();
});

test("a record between two rivals stays apart, and in review, when the rebuild has moved the rivals", async () => {
  const definition = codes("", EITHER, { commitSize: 2, ambiguityMargin: 10 });
  definition.Purposes.at(-1).exclusive = true;
  const [a, b] = [code("a"), code("b")];
  const s = await Stepped.of(definition, [
    { id: "patrick", a, c: code(1) },
    { id: "patricia", b, c: code(2) },
    { id: "pat", a, b },
  ]);
  await s.rebuild();
  await s.step();
  expect(await s.write({ id: "rick", a, b: code("own"), c: code(1) })).toBe(true);
  expect(await outcomeOf(s.schema)).toMatchObject({
    groups: ["pat", "patricia", "patrick rick"],
    reviews: [{ reason: "ambiguous" }],
  });
  await workOff(s.schema, SIZES);
});

test("wait=true answers while a worker is held in a rebuild, and after that worker is killed", async () => {
  const records = pairs(40);
  const schema = await stored(codes("", [rule(["b"])]), [records]);
  await workOff(schema, {});
  const definition = codes(schema.name, EITHER);
  await server.put(`/schemas/${schema.name}`, definition);
  const { generation } = await coreWith({}).schemas.current(schema);
  const at = (route) => `${route}?wait=true&schema=${schema.name}`;
  async function write(id, like) {
    records.push({ ...like, id, c: code(id) });
    const [{ _id, entityId }] = (await server.post(at("/index"), records.at(-1))).records;
    expect((await exported(schema)).find(({ key }) => key === like.id).entityId).toBe(entityId);
    return _id;
  }

  await inTransaction(database, async (holder) => {
    // Merging the new keys needs this lock.
    await takeLock(holder, "pages", generation);
    const isHeld = async () =>
      (
        await database.query(
          "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'",
        )
      ).rowCount > 0;
    const worker = server.startWorker();
    await eventually("the worker waits within a task", isHeld);
    const _id = await write("gone", records[3]);
    await server.delete(at(`/records/${_id}`));
    records.pop();
    await write("before", records[5]);
    expect(await server.post(at("/index"), records[7])).toMatchObject({ unchanged: 1 });
    await worker.stop("SIGKILL");
    server.startWorker();
    await write("after", records[9]);
    expect((await server.get("/schemas")).items.find(({ name }) => name === schema.name).status).toBe("rebuilding");
  });
  await server.settled(schema.name);
  await server.workers.at(-1).stop();
  await expectAsFresh(schema, definition, records);
});
