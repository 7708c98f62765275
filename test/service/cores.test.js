// Large entities are regrouped without reading their links, and must come out as if all had been read.
import fc from "fast-check";
import { groupRecords } from "../../src/entities/group.ts";
import { compareIdentities } from "../../src/entities/identity.ts";
import { groupingInput, resolveProfiles } from "../../src/resolve/in-memory.ts";
import { Matcher } from "../../src/service/matching/matcher.ts";
import { SchemaRegistry } from "../../src/service/schemas/registry.ts";
import { idRange } from "../../src/store/ids.ts";
import { connectionOf, openDatabase } from "../../src/store/postgres/database.ts";
import { flatDefinition, index, rule } from "../support/schemas.js";
import { TestServer } from "../support/server.js";
import { allPages, code } from "./fixtures.js";

const server = new TestServer([], {}, ["--no-worker"]);
let database;
let count = 0;
/** How many links the matcher has read. */
let linksRead = 0;
const PACKED_LINK_BYTES = 71;
function countLinks({ rows }) {
  for (const row of rows) linksRead += row.pack ? row.pack.length / PACKED_LINK_BYTES : Number("automatic" in row);
}
beforeAll(async () => {
  await server.start();
  database = openDatabase(connectionOf(server.databaseUrl), () => undefined);
  database.on("connect", (client) => {
    const query = client.query.bind(client);
    client.query = (text, ...rest) => {
      const result = query(text, ...rest);
      // A failure reaches the caller too.
      if (typeof text === "string" && text.includes("FROM links")) result?.then(countLinks, () => undefined);
      return result;
    };
  });
});
afterAll(async () => {
  await database?.end();
  await server.close();
});

/** Equal in `a` or in `b` is a match, and in `c` a review. Two values of `born` are a conflict. */
function definitionOf({ cohesion, unique }) {
  const columns = Object.fromEntries(["a", "b", "c", "born", "note"].map((name) => [name, "MatchIdentifier"]));
  const Rules = [
    rule(["a"], { order: 0 }),
    rule(["b"], { order: 1 }),
    rule(["c", "note"], { order: 2, lowScore: 50 }),
    rule({ born: { acceptWeight: 2 }, note: { acceptWeight: 3 } }, { order: 3 }),
  ];
  const definition = flatDefinition("", columns, {
    Rules,
    ...(cohesion && { cohesion }),
    ambiguityMargin: 1,
    onTable: { unique },
  });
  definition.Purposes[3].exclusive = true;
  return { ...definition, Indexes: ["a", "b", "c"].map((name) => index(name, { keyThreshold: 1000 })) };
}

class Store {
  records = new Map();
  ids = new Map();
  decisions = [];

  static async under(definition) {
    const store = new Store();
    store.name = `cores${++count}`;
    await server.put(`/schemas/${store.name}`, { ...definition, SchemaName: store.name });
    store.schemas = new SchemaRegistry(database, { isMatcher: true });
    store.schema = await store.schemas.find(store.name);
    return store;
  }

  async match() {
    const fail = (fields) => expect(fields).toBeUndefined();
    const log = { debug: () => undefined, warn: fail, error: fail };
    await new Matcher({ database, schemas: this.schemas, log }).work(this.schema.id);
  }

  async write(records) {
    const reply = await server.post(`/index?schema=${this.name}`, records);
    reply.records.forEach(({ _id, key }, at) => {
      this.records.set(key, records[at]);
      this.ids.set(key, _id);
    });
  }

  async remove(key) {
    if (this.records.delete(key)) await server.delete(`/records/${this.ids.get(key)}`);
  }

  async decide(a, b, verdict) {
    if (a === b || !this.records.has(a) || !this.records.has(b)) return;
    if (this.decisions.some(({ keys }) => keys.includes(a) && keys.includes(b))) return;
    const pair = { a: this.ids.get(a), b: this.ids.get(b), verdict };
    const { status, body } = await server.send("POST", `/decisions?schema=${this.name}`, pair);
    if (status !== 409) this.decisions.push({ keys: [a, b], verdict, id: body.decision.id });
  }

  async withdraw() {
    const last = this.decisions.pop();
    if (last) await server.delete(`/decisions/${last.id}?schema=${this.name}`);
  }

  /** How many cores and backbones there are. */
  async remembered() {
    const { rows } = await database.query(
      `SELECT count(DISTINCT core) FILTER (WHERE core > 0) AS cores, count(DISTINCT core) FILTER (WHERE core < 0) AS backbones
       FROM cores WHERE profile BETWEEN $1 AND $2`,
      idRange(this.schema.id),
    );
    return rows[0];
  }

  async reviews() {
    const items = await allPages(server.get, `/review?schema=${this.name}&limit=500`);
    return items.map(({ a, b, score, reason }) => `${a.key} ${b.key} ${score} ${reason}`).sort();
  }

  pureGroups() {
    const { engine } = this.schema;
    const all = [...this.records.values()]
      .map((record) => ({ ...engine.identify(record), record }))
      .sort(compareIdentities);
    const placeOf = (wanted) => all.findIndex(({ key }) => key === wanted);
    const decisions = this.decisions
      .map(({ keys, verdict }) => ({ a: placeOf(keys[0]), b: placeOf(keys[1]), verdict }))
      .filter(({ a, b }) => a >= 0 && b >= 0);
    const resolved = resolveProfiles(
      engine,
      all.map((each) => engine.standardise(each.record, each)),
    );
    const { groupOf } = groupRecords(engine, groupingInput(resolved, decisions));
    const groups = [];
    for (const [at, { key }] of all.entries()) (groups[groupOf[at]] ??= []).push(key);
    return groups.flatMap((keys) => keys.sort().join(" ")).sort();
  }
}

const valueOf = (name, n) => (n === undefined ? "" : code(`${name}${n}`));
const recordOf = (id, numbers) => ({
  id: String(id),
  System: ["52", "53"].includes(String(id)) ? "erp" : "",
  ...Object.fromEntries(Object.entries(numbers).map(([name, n]) => [name, valueOf(name, n)])),
});

test("whatever is written, deleted or decided, cores leave the groups and the reviews as they would be without", async () => {
  const one = (...values) => fc.constantFrom(...values);
  // Few ids, and among them the roots and the bridges of the cores.
  const id = one(0, 1, 2, 22, 23, 24, 43, 50, 51, 52, 53).map(String);
  const values = fc.record({
    a: one(0, 0, 1, 1, undefined),
    b: one(0, 1, undefined, undefined),
    c: one(0, 1, undefined),
    born: one(0, 0, 0, 0, 1, undefined),
    note: one(0, 1, 22, 90, 91),
  });
  const write = fc.tuple(id, values).map(([key, numbers]) => ["write", [recordOf(key, numbers)]]);
  const remove = fc.tuple(one("remove"), id);
  const decide = fc.tuple(one("decide"), id, id, one("same", "different"));
  const step = fc.array(fc.oneof(write, write, write, remove, remove, decide, one(["withdraw"])), {
    minLength: 1,
    maxLength: 2,
  });
  const settings = fc.record({ cohesion: one(0, 0, 30, 45), unique: one(false, ["erp"]) });
  const coreCounts = [];

  const property = fc.asyncProperty(settings, fc.array(step, { minLength: 8, maxLength: 8 }), async (chosen, steps) => {
    const [store, control] = [await Store.under(definitionOf(chosen)), await Store.under(definitionOf(chosen))];
    // Two cliques, and a record of one of them that is the only way to a third.
    const start = Array.from({ length: 47 }, (_, n) =>
      recordOf(n, {
        a: n < 44 ? Number(n >= 22) : undefined,
        b: n >= 43 ? 1 : undefined,
        c: n % 21 === 2 ? 0 : undefined,
        born: 0,
        note: n,
      }),
    );
    for (const acts of [[["write", start]], ...steps]) {
      const forgetCores = () =>
        database.query("DELETE FROM cores WHERE profile BETWEEN $1 AND $2", idRange(control.schema.id));
      for (const [act, ...given] of acts)
        await Promise.all([store[act](...given), forgetCores().then(() => control[act](...given))]);
      await Promise.all([store.match(), forgetCores().then(() => control.match())]);
      expect(await server.groups(store.name)).toEqual(store.pureGroups());
      expect(await store.reviews()).toEqual(await control.reviews());
      coreCounts.push((await store.remembered()).cores);
    }
  });
  await fc.assert(property, { seed: 18, numRuns: 4, endOnFailure: true });
  expect(new Set(coreCounts)).toEqual(new Set([0, 1, 2]));
});

test("beside 120 records that all link, an insert, an update and a delete read a few records' links", async () => {
  const store = await Store.under(definitionOf({ cohesion: 45, unique: false }));
  const member = (id, note = id) => recordOf(id, { a: 0, note });
  async function linksReadBy(change) {
    await change;
    linksRead = 0;
    await store.match();
    expect(await server.groups(store.name)).toHaveLength(1);
    return linksRead;
  }
  expect(await linksReadBy(store.write(Array.from({ length: 120 }, (_, n) => member(n))))).toBe((120 * 119) / 2);
  expect(await linksReadBy(store.write([member(120)]))).toBe(120);
  expect(await linksReadBy(store.write([member(7, 121)]))).toBeLessThanOrEqual(2 * 120);
  expect(await linksReadBy(store.remove("0"))).toBeLessThanOrEqual(120);
});

test.each([
  ["a neighbour under the cohesion", { b: 5 }, undefined],
  ["a neighbour that a person called different", { a: 0 }, "different"],
  ["a conflict at its edge", { b: 5, born: 1 }, undefined],
])("beside 120 records that all link and %s, a write reads a few records' links", async (_, odd, verdict) => {
  const store = await Store.under(definitionOf({ cohesion: 45, unique: false }));
  const member = (id, more) => recordOf(id, { a: 0, born: 0, note: id, ...more });
  const members = Array.from({ length: 120 }, (_, n) => member(100 + n));
  await store.write([...members, member(900, { b: 5, born: undefined }), recordOf(901, { note: 901, ...odd })]);
  await store.match();
  if (verdict) await store.decide("901", "100", verdict);
  const changes = [
    () => store.write([member(220)]),
    () => store.write([member(150, { note: 999 })]),
    () => store.remove("151"),
  ];
  for (const change of changes) {
    await change();
    linksRead = 0;
    await store.match();
    expect(linksRead).toBeLessThan(6 * 120);
    expect(await server.groups(store.name)).toEqual(store.pureGroups());
    expect(await store.remembered()).toEqual({ cores: 0, backbones: 1 });
  }
});

test("a backbone gives way to a write that gets one of its links refused, and to a twin that reorders ties", async () => {
  const store = await Store.under(definitionOf({ cohesion: 0, unique: false }));
  const member = (id, note = id) => recordOf(id, { a: 0, note });
  /** All links are equal, so the backbone is a star on the lowest record. */
  async function hubAfter(change) {
    await change;
    await store.match();
    expect(await server.groups(store.name)).toEqual(store.pureGroups());
    const { rows } = await database.query(
      "SELECT mode() WITHIN GROUP (ORDER BY parent) AS hub FROM cores WHERE core < 0 AND profile BETWEEN $1 AND $2",
      idRange(store.schema.id),
    );
    expect(rows[0].hub).not.toBeNull();
    return rows[0].hub;
  }
  await store.write([member("000"), ...Array.from({ length: 30 }, (_, n) => member(100 + n))]);
  await store.write([recordOf(900, { a: 0, b: 5, note: 900 }), recordOf(901, { b: 5, note: 901 })]);
  await store.match();
  await store.decide("100", "901", "different");
  for (const key of ["120", "121"]) await store.decide("000", key, "different");
  const hub = await hubAfter(store.remove("000"));
  expect(await hubAfter(store.write([member("099", 110)]))).not.toBe(hub);
  expect(await hubAfter(store.remove("099"))).toBe(hub);
  // Its decisions wake, and only a link that was spared holds 120 and 121 together.
  await hubAfter(store.write([member("000")]));
});
