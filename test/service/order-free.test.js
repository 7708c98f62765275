// The promise: whatever happened on the way, the entities are those that the final records and decisions call for.
import assert from "node:assert/strict";
import fc from "fast-check";
import { compile } from "../../src/engine/compile.ts";
import { normaliseSchema } from "../../src/schema/read.ts";
import { naiveGrouping } from "../entities/naive.js";
import { dynamicRule, flatDefinition, rule } from "../support/schemas.js";
import { parseLines, TestServer } from "../support/server.js";
import { allPages, code, replay } from "./fixtures.js";

const server = new TestServer([], {}, ["--no-worker"]);
beforeAll(async () => {
  await server.start();
  for (const worker of [server.startWorker(), server.startWorker()]) {
    await worker.until("the worker has started", () => worker.output.includes("at work"));
  }
});
afterAll(() => server.close());

function definitionOf(name, { unique, exclusive, ...settings }) {
  const Rules = [
    rule({ a: { acceptWeight: 3 }, b: {}, form: { acceptWeight: 0.001 } }, { order: 0, highScore: 70, lowScore: 20 }),
    rule(["c"], { order: 1, matchSameSystem: false }),
    rule(["b"], { order: 2, action: "HOUSEHOLD" }),
  ];
  const classes = { a: "MatchIdentifier", b: "MatchIdentifier", c: "MatchIdentifier", form: "MatchString" };
  const rules = { MatchString: [dynamicRule("MatchString", "NR", ["RED", "BLUE"])] };
  const definition = flatDefinition(name, classes, {
    Rules,
    rules,
    ...settings,
    builtinMapset: false,
    onTable: { unique },
  });
  definition.Purposes[1].exclusive = exclusive;
  return { ...definition, Indexes: definition.Indexes.slice(0, 3) };
}

const pairsOf = (items) => items.flatMap((x, at) => items.slice(at + 1).map((y) => [x, y]));
const textOf = (group) =>
  group
    .map((each) => each.name)
    .sort()
    .join(" ");

/** Groups by the plain words of the contract, one pair of records at a time. */
function naive(definition, records, decisions) {
  const engine = compile(normaliseSchema(definition), { builtin: [] });
  const all = [...records].map(([name, record]) => ({
    name,
    profile: engine.standardise(record, engine.identify(record)),
  }));
  all.sort((x, y) => (x.name < y.name ? -1 : 1));
  const sharesKey = (x, y) =>
    engine.keyHashes(x.profile, "match").some((key) => engine.keyHashes(y.profile, "match").includes(key));
  const linkOf = (x, y) =>
    sharesKey(x, y) ? engine.outcomes(x.profile, y.profile).find(({ action }) => action === "EID") : undefined;
  const verdictOn = (x, y) => decisions.find(({ names }) => names.includes(x.name) && names.includes(y.name))?.verdict;
  const across = (x, y) => x.group.flatMap((p) => y.group.map((q) => [p, q]));
  const contentOf = ({ name, profile }) =>
    engine.keyHashes(profile, "match").length > 0 ? JSON.stringify(profile) : name;
  const profileOf = all.map((x) => all.findIndex((y) => contentOf(y) === contentOf(x)));
  const placeOf = (name) => all.findIndex((each) => each.name === name);
  const links = pairsOf(all).flatMap(([x, y]) => (linkOf(x, y) ? [{ x, y, ...linkOf(x, y) }] : []));
  const sure = links.filter(({ acceptance }) => acceptance === "Auto-Match");
  const { groupOf, rivals } = naiveGrouping(engine, {
    profileOf,
    profile: (number) => all[number].profile,
    links: {
      a: sure.map(({ x }) => profileOf[all.indexOf(x)]),
      b: sure.map(({ y }) => profileOf[all.indexOf(y)]),
      score: sure.map(({ score }) => score),
    },
    decisions: decisions
      .map(({ names, verdict }) => ({ a: placeOf(names[0]), b: placeOf(names[1]), verdict }))
      .filter(({ a, b }) => a >= 0 && b >= 0),
    entityScore: (p, q) => engine.entityScore(all[p].profile, all[q].profile),
  });
  for (const [at, each] of all.entries()) {
    each.group = all.filter((_, other) => groupOf[other] === groupOf[at]);
    each.rivals = all.filter((_, other) => rivals.get(profileOf[at])?.includes(profileOf[other]));
  }

  const toldApart = (x, y) => across(x, y).some(([p, q]) => verdictOn(p, q) === "different");
  const ambiguous = all.filter(
    (x) => !x.rivals.some((y) => x.group.includes(y)) && x.rivals.some((y) => !toldApart(x, y)),
  );
  const inDoubt = links.filter(({ x, y }) => !x.group.includes(y) && !toldApart(x, y));
  // Twins are asked about as a star on the first of them, and a question about rivals may stand for other doubts.
  const isFirstTwin = (each) => all[profileOf[all.indexOf(each)]] === each;
  const due = inDoubt.filter(
    ({ x, y }) =>
      (isFirstTwin(x) || isFirstTwin(y)) && [...x.group, ...y.group].every(({ rivals }) => rivals.length === 0),
  );
  const namesOf = (pairs) => new Set(pairs.map(({ x, y }) => [textOf(x.group), textOf(y.group)].sort().join(" | ")));
  return {
    groups: [...new Set(all.map(({ group }) => textOf(group)))].sort(),
    ambiguous: [...new Set(ambiguous.map(({ group }) => textOf(group)))].sort(),
    inDoubt: namesOf(inDoubt),
    due: namesOf(due),
    dueAmongTwins: due.filter(({ x, y }) => !isFirstTwin(x) || !isFirstTwin(y)).length,
  };
}

const textOfNames = (names) => names.toSorted().join(" ");
/** The types of act that have been stored. */
const performed = new Set();

/** Sends operations to the service, and keeps what its records and decisions must be by now. */
class Player {
  records = new Map();
  ids = new Map();
  decisions = [];
  edits = [];

  constructor(definition) {
    this.definition = definition;
    this.query = `schema=${definition.SchemaName}`;
  }

  async write({ records }) {
    const reply = await server.post(`/index?${this.query}`, records);
    reply.records.forEach(({ _id, system, key }, at) => {
      this.records.set(`${system}/${key}`, records[at]);
      this.ids.set(`${system}/${key}`, _id);
    });
  }

  pick(at) {
    return [...this.records.keys()].sort()[at % this.records.size];
  }

  async remove({ at }) {
    const name = this.pick(at);
    if (this.records.delete(name)) await server.delete(`/records/${this.ids.get(name)}`);
  }

  /** What an undo must bring back. */
  async state() {
    await server.settled(this.definition.SchemaName);
    const routes = ["export?what=golden&", "review?limit=1000&", "decisions?limit=1000&", "stats?"];
    return Promise.all(routes.map((route) => server.get(`/${route}${this.query}`)));
  }

  groupOf(name) {
    const { groups } = naive(this.definition, this.records, this.decisions);
    return groups.map((group) => group.split(" ")).find((group) => group.includes(name));
  }

  /** The act that a step stands for, and what the naive computation must say of it once it is stored. */
  async actOf({ type, at, other, verdict }) {
    const names = [this.pick(at), this.pick(other)];
    const [a, b] = names.map((name) => this.ids.get(name));
    if (a === undefined) return {};
    if (type === "decide") return a === b ? {} : { act: { type, a, b, verdict, replace: at % 2 === 0 } };
    if (type === "withdraw") {
      const decision = this.decisions[at % this.decisions.length];
      return { act: decision && { type, decision: decision.id } };
    }
    await server.settled(this.definition.SchemaName);
    const [one, two] = names.map((name) => this.groupOf(name));
    if (type === "answer") {
      const { items } = await server.get(`/review?${this.query}`);
      const item = items[at % items.length];
      return { act: item && { type: verdict === "same" ? "accept" : "reject", review: item.id } };
    }
    if (type === "detach") {
      const others = one.filter((name) => name !== names[0]);
      const isApart = (name) =>
        this.decisions.some(
          (each) => each.verdict === "different" && textOfNames(each.names) === textOfNames([name, names[0]]),
        );
      return { act: { type, record: a }, holds: () => others.every(isApart) };
    }
    const [entity, partner] = await Promise.all(
      [a, b].map(async (id) => (await server.get(`/records/${id}`)).entityId),
    );
    if (type === "override") return { act: { type, entity, field: "form", value: other } };
    const holds = () => [...one, ...two].every((name) => this.groupOf(names[0]).includes(name));
    return entity === partner ? {} : { act: { type, entity, with: partner }, holds };
  }

  async edit({ steps, isUndone }) {
    const planned = [];
    for (const step of steps) planned.push(await this.actOf(step));
    const acts = planned.flatMap(({ act }) => act ?? []);
    if (acts.length === 0) return;
    const before = isUndone && (await this.state());
    const { status, body } = await server.send("POST", "/edits", { acts });
    // A batch may withdraw one decision twice.
    assert.ok((acts.length > 1 ? [200, 404, 409] : [200, 409]).includes(status), body.detail);
    if (status === 200 && !body.repeated) {
      const nameOf = (_id) => [...this.ids].find(([, id]) => id === _id)[0];
      const { id } = body.edit;
      const made = body.decisions.filter(({ edit }) => edit === id);
      const withdrawn = this.decisions.filter((each) => body.withdrawn.some((gone) => gone.id === each.id));
      this.decisions = this.decisions.filter((each) => !withdrawn.includes(each));
      this.decisions.push(...made.map((each) => ({ ...each, names: [nameOf(each.a), nameOf(each.b)] })));
      this.edits.push({ id, withdrawn });
      if (steps.length === 1) assert.ok(planned[0].holds?.() ?? true, JSON.stringify(acts));
      for (const { type } of acts) performed.add(type);
      if (isUndone) await this.undo({ at: this.edits.length - 1 });
    }
    if (isUndone) assert.deepEqual(await this.state(), before);
  }

  async undo({ at }) {
    const edit = this.edits[at % this.edits.length];
    if (!edit) return;
    const { status } = await server.send("DELETE", `/edits/${edit.id}`);
    assert.ok([204, 409].includes(status), `an undo answered ${status}`);
    if (status === 409) return;
    this.edits = this.edits.filter((each) => each !== edit);
    this.decisions = this.decisions.filter((each) => each.edit !== edit.id);
    const isBack = (each) =>
      this.edits.some(({ id }) => id === each.edit) && !this.decisions.some(({ a, b }) => a === each.a && b === each.b);
    this.decisions.push(...edit.withdrawn.filter(isBack));
  }

  rebuild() {
    return server.post(`/rebuild?${this.query}`, {});
  }
}

const value = (column, choices) =>
  fc.option(
    fc.nat(choices - 1).map((n) => code(column + n)),
    { nil: "", freq: 3 },
  );
const record = fc.record({
  id: fc.nat(6).map(String),
  System: fc.constantFrom("crm", "erp", "web"),
  a: value("a", 4),
  b: value("b", 3),
  c: value("c", 6),
  form: fc.constantFrom("", "", "", "red", "blue"),
});
const twins = fc.tuple(record, fc.nat(6)).map(([one, id]) => [one, { ...one, id: String(id) }]);
const step = fc.record({
  type: fc.constantFrom("decide", "decide", "withdraw", "answer", "answer", "detach", "merge", "override"),
  at: fc.nat(),
  other: fc.nat(),
  verdict: fc.constantFrom("same", "different"),
});
const seldom = fc.constantFrom(false, false, true);
const operation = (kind, weight, fields) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) });
const operations = fc.array(
  fc.oneof(
    operation("write", 8, { records: fc.array(record, { minLength: 1, maxLength: 4 }) }),
    operation("write", 3, { records: twins }),
    operation("remove", 4, { at: fc.nat() }),
    operation("edit", 9, { steps: fc.tuple(step), isUndone: seldom }),
    operation("edit", 2, { steps: fc.array(step, { minLength: 2, maxLength: 4 }), isUndone: seldom }),
    operation("undo", 2, { at: fc.nat() }),
    operation("rebuild", 1, {}),
  ),
  { minLength: 15, maxLength: 35 },
);
const settings = fc.record({
  unique: fc.constantFrom(false, true, ["crm"]),
  exclusive: fc.boolean(),
  cohesion: fc.constantFrom(undefined, 45),
  ambiguityMargin: fc.constantFrom(undefined, 0, 30),
});

test("random writes, deletes, edits, undos and rebuilds end in the groups of a naive computation", async () => {
  let [runs, ambiguous, dueAmongTwins] = [0, 0, 0];
  const property = fc.asyncProperty(settings, operations, async (chosen, steps) => {
    const name = `run${++runs}`;
    const definition = definitionOf(name, chosen);
    await server.put(`/schemas/${name}`, definition);
    const player = new Player(definition);
    for (const step of steps) await player[step.kind](step);
    await server.settled(name);

    const expected = naive(definition, player.records, player.decisions);
    const exported = parseLines(await server.get(`/export?schema=${name}`)).map((row) => ({
      ...row,
      name: `${row.system}/${row.key}`,
    }));
    const groupOf = (entityId) => textOf(exported.filter((row) => row.entityId === entityId));
    expect([...new Set(exported.map((row) => groupOf(row.entityId)))].sort()).toEqual(expected.groups);

    const inForce = await allPages(server.get, `/decisions?schema=${name}`);
    expect(new Set(inForce.map(({ id }) => id))).toEqual(new Set(player.decisions.map(({ id }) => id)));

    const reviews = await allPages(server.get, `/review?schema=${name}&limit=7`);
    const torn = reviews.filter(({ reason }) => reason === "ambiguous");
    expect(torn.map(({ a }) => groupOf(a.entityId)).sort()).toEqual(expected.ambiguous);
    ambiguous += torn.length;
    const asked = reviews
      .filter((item) => !torn.includes(item))
      .map(({ a, b }) => [groupOf(a.entityId), groupOf(b.entityId)].sort().join(" | "));
    expect(new Set(asked).size).toBe(asked.length);
    expect(asked.filter((pair) => !expected.inDoubt.has(pair))).toEqual([]);
    expect([...expected.due].filter((pair) => !asked.includes(pair))).toEqual([]);
    dueAmongTwins += expected.dueAmongTwins;

    const events = await allPages(server.get, `/changes?schema=${name}&limit=50`, "after");
    expect(replay(events)).toEqual(new Map(exported.map((row) => [row._id, row.entityId])));
    const links = parseLines(await server.get(`/export?schema=${name}&what=links`));
    expect(await server.get(`/stats?schema=${name}`)).toEqual({
      records: player.records.size,
      pending: 0,
      links: links.length,
      entities: expected.groups.length,
      openReviews: reviews.length,
      setAside: 0,
    });
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 3),
    numRuns: Number(process.env.RUNS ?? 10),
    endOnFailure: true,
  });
  expect([...performed].sort()).toEqual(["accept", "decide", "detach", "merge", "override", "reject", "withdraw"]);
  expect(ambiguous).toBeGreaterThan(0);
  expect(dueAmongTwins).toBeGreaterThan(0);
}, 600_000);
