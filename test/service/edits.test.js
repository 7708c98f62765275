import { queryOnce } from "../support/database.js";
import { parseLines, TestServer } from "../support/server.js";
import { code, EITHER, HALF_IS_REVIEW, schemasOn, X, Y, Z } from "./fixtures.js";

const server = new TestServer();
const newSchema = schemasOn(server);
beforeAll(() => server.start());
afterAll(() => server.close());

const alike = (ids, a) => ids.split(" ").map((id) => ({ id, a, b: code(id) }));
const keysOf = (records) => records.map(({ key }) => key);
const detach = (s, { _id }, body = {}) => s.post(`/records/${_id}/detach`, body);
const merge = async (s, x, y, query = "") =>
  s.post(`/entities/${await s.entityOf(x)}/merge?${query}`, { with: await s.entityOf(y), by: "Mo" });
const undo = (s, { edit }) => s.delete(`/edits/${edit.id}?by=Una`);
const override = (id, field, value, more) => server.put(`/entities/${id}/overrides/${field}`, { value, ...more });

/** All that an undo must bring back. */
const stateOf = async (s) => ({
  entities: parseLines(await s.get("/export?what=golden")),
  reviews: (await s.get("/review?limit=1000")).items,
  decisions: (await s.get("/decisions?limit=1000")).items,
  stats: await s.get("/stats"),
});

describe("taking a record out", () => {
  test("keeps it out, when a second is taken out and a third is deleted", async () => {
    const s = await newSchema(EITHER);
    const { p, q, r } = await s.index(alike("p q r s t", X));
    const { edit, leaving, entities } = await detach(s, p, { by: "Ana" });
    expect([edit.summary, keysOf(leaving)]).toEqual([expect.stringMatching(/ p\) out of an entity of 5 rec/), ["p"]]);
    expect(entities).toEqual([
      { id: await s.entityOf(p), size: 1 },
      { id: p.entityId, size: 4 },
    ]);
    await detach(s, q);
    await s.delete(`/records/${r._id}`);
    await s.post("/rebuild", {});
    expect(await s.groups()).toEqual(["p", "q", "s t"]);
  });

  test("a dry run names the decisions that go and the records that leave, and stores nothing", async () => {
    const s = await newSchema(EITHER);
    const { p, t } = await s.index([...alike("p q r", X), { id: "t" }]);
    const same = await s.decide(p, t, "same", { by: "Ben" });
    const [before, feed] = [await stateOf(s), await s.get("/changes")];
    const tried = await s.post(`/records/${p._id}/detach?dryRun`, {});
    expect(tried).toMatchObject({ edit: null, withdrawn: [{ id: same.id, by: "Ben" }] });
    expect([keysOf(tried.withdrawn[0].records), keysOf(tried.leaving).sort()]).toEqual([
      ["p", "t"],
      ["p", "t"],
    ]);
    expect([await stateOf(s), await s.get("/changes"), (await s.get("/edits")).total]).toEqual([before, feed, 1]);
    await undo(s, await detach(s, p));
    expect(await stateOf(s)).toEqual(before);
  });

  test("twice does it once, though the record has joined another entity", async () => {
    const s = await newSchema(EITHER, { onTable: { unique: ["crm"] } });
    const { r } = await s.index([
      { id: "p", System: "crm", a: X },
      { id: "q", System: "crm", b: Y },
      { id: "r", System: "web", a: X, b: Y },
    ]);
    const [first, second] = [await detach(s, r), await detach(s, r)];
    expect([second.repeated, second.edit, await s.groups()]).toEqual([true, first.edit, ["p", "q r"]]);
  });

  test("is refused where it is alone", async () => {
    const s = await newSchema(EITHER);
    const { p } = await s.index(alike("p q", X));
    await detach(s, p, { by: "Ana" });
    const { status, body } = await s.send("POST", `/records/${p._id}/detach`, { by: "Ben" });
    expect([status, body.detail]).toEqual([409, expect.stringContaining("Ana already took it out")]);
  });
});

describe("a merge", () => {
  test("is undone with both ids, and other people's decisions under their own names", async () => {
    const s = await newSchema(EITHER);
    const { p, q } = await s.index(alike("p q r s", X));
    await detach(s, p, { by: "Ana", note: "a namesake" });
    const before = await stateOf(s);
    const merged = await merge(s, q, p);
    expect([merged.withdrawn.map(({ by }) => by), await s.groups()]).toEqual([["Ana", "Ana", "Ana"], ["p q r s"]]);
    const again = await s.post(`/entities/${before.entities[1].entityId}/merge`, { with: before.entities[0].entityId });
    expect([again.repeated, again.edit.id]).toEqual([true, merged.edit.id]);
    await undo(s, merged);
    await undo(s, merged);
    expect(await stateOf(s)).toEqual(before);
    expect((await s.get("/edits")).items).toMatchObject([
      { kind: "merge", by: "Mo", undoneBy: "Una", withdrawn: 3 },
      { kind: "detach", by: "Ana", note: "a namesake" },
    ]);
  });

  test("leaves no record behind, where a link that it frees pushes another aside", async () => {
    const s = await newSchema(EITHER, { onTable: { unique: ["crm"] } });
    const { p, q, r } = await s.index([
      { id: "p", System: "crm", a: X },
      { id: "q", System: "crm", b: Y },
      { id: "r", System: "a", a: X, b: Y },
    ]);
    await s.decide(p, r, "different");
    expect(await s.groups()).toEqual(["p", "q r"]);
    expect([(await merge(s, p, q)).leaving, await s.groups()]).toEqual([[], ["p q r"]]);
  });

  test("cannot be undone against a later decision, and then nothing changes", async () => {
    const s = await newSchema(EITHER);
    const { p, q, r } = await s.index(alike("p q r", X));
    await detach(s, r);
    const merged = await merge(s, p, r);
    await s.decide(q, r, "same", { by: "Ben" });
    const before = await stateOf(s);
    const { status, body } = await s.send("DELETE", `/edits/${merged.edit.id}`);
    expect([status, body.detail, await stateOf(s)]).toEqual([409, expect.stringContaining("Ben already"), before]);
  });

  test("withdraws and restores a decision that is older than edits", async () => {
    const s = await newSchema(EITHER);
    const { p, q } = await s.index(alike("p q", X));
    const { id } = await s.decide(p, q, "different", { by: "Old" });
    await queryOnce(server.databaseUrl, "UPDATE decisions SET edit = NULL WHERE author = 'Old'");
    await undo(s, await merge(s, p, q));
    expect([await s.groups(), (await s.get("/decisions")).items]).toMatchObject([["p", "q"], [{ id, edit: null }]]);
  });
});

describe("review", () => {
  const doubtful = (count) =>
    Array.from({ length: 2 * count }, (_, id) => ({ id: `k${id}`, a: code(id >> 1), b: code(`b${id}`) }));

  test("accepting joins two entities whole, though a unique source and their other links are against it", async () => {
    const s = await newSchema(EITHER, { onTable: { unique: true } });
    await s.index([
      ...["crm", "erp", "web"].map((System) => ({ id: `p${System}`, System, a: X, b: System === "web" ? Z : "" })),
      ...["crm", "erp", "zoo"].map((System) => ({ id: `q${System}`, System, a: Y, b: System === "zoo" ? Z : "" })),
    ]);
    const [{ id }] = await s.reviews();
    const item = await s.get(`/review/${id}`);
    expect(item.why).toMatch(/no duplicates\. ".*" \(crm pcrm\) and ".*" \(crm qcrm\) are both from crm/);
    expect(item.entities.map(({ size }) => size)).toEqual([3, 3]);
    expect(await s.post(`/review/${id}/accept`, {})).toMatchObject({ leaving: [], entities: [{ size: 6 }] });
    expect(await s.get(`/review/${id}`)).toMatchObject({ status: "accepted", entities: [{ size: 6 }] });
  });

  test("a repeated answer decides once, and another person is told who was first, by names", async () => {
    const s = await newSchema(HALF_IS_REVIEW);
    await s.index(doubtful(2));
    const [item] = await s.reviews();
    const [x, y] = await Promise.all([1, 2].map(() => s.post(`/review/${item.id}/accept`, { by: "Ana" })));
    expect([x.edit, x.repeated !== y.repeated, (await s.reviews()).length]).toEqual([y.edit, true, 1]);
    for (const [route, more] of [
      [`/review/${item.id}/accept`],
      [`/review/${item.id}/reject`],
      ["/decisions", { a: item.a._id, b: item.b._id, verdict: "different" }],
    ]) {
      const { status, body } = await s.send("POST", route, { by: "Ben", ...more });
      expect([status, body.detail]).toEqual([
        409,
        expect.stringContaining(`Ana already decided that "${item.a.label}"`),
      ]);
      expect(body.detail).not.toContain(item.a._id);
    }
    const changed = await s.post("/decisions", { a: item.a._id, b: item.b._id, verdict: "different", replace: true });
    expect(changed.withdrawn).toMatchObject([{ id: x.decision.id }]);
  });

  test("a batch is stored whole or not at all, and is undone whole", async () => {
    const s = await newSchema(HALF_IS_REVIEW);
    await s.index(doubtful(500));
    const before = await stateOf(s);
    const acts = before.reviews.map(({ id }, at) => ({ type: at % 5 ? "accept" : "reject", review: id }));
    const { status, body } = await s.send("POST", "/edits", {
      acts: [acts[0], acts[1], { ...acts[0], type: "accept" }],
    });
    expect([status, body.act, await s.get("/stats")]).toEqual([409, 2, before.stats]);
    const done = await s.post("/edits", { acts });
    expect(await s.get("/stats")).toMatchObject({ entities: 600, openReviews: 0 });
    await undo(s, done);
    expect(await stateOf(s)).toEqual(before);
  });

  test("decided pairs are found by record, words, person, date and verdict", async () => {
    const s = await newSchema(EITHER);
    const { p, q, r } = await s.index([{ id: "p", town: "Besançon" }, { id: "q", town: "Ayr" }, { id: "r" }]);
    const first = await s.decide(p, q, "same", { by: "Ana" });
    await s.decide(q, r, "different", { by: "Ben" });
    const found = async (query) =>
      (await s.reviews(`status=decided&${query}`)).map(({ decision }) => decision.by).join();
    const day = first.at.slice(0, 10);
    const expected = {
      "": "Ben,Ana",
      [`record=${r._id}`]: "Ben",
      "q=BESANC+ayr": "Ana",
      "q=town": "",
      "by=ana": "Ana",
    };
    Object.assign(expected, {
      [`from=${day}&to=${day}&by=Ana`]: "Ana",
      "to=2001-01-01": "",
      "from=2999-01-01T00:00:00Z": "",
    });
    for (const [query, people] of Object.entries(expected))
      expect([query, await found(query)]).toEqual([query, people]);
    expect((await s.get("/decisions?verdict=same&q=ayr")).items).toEqual([first]);
    expect((await s.send("GET", "/decisions?from=yesterday")).status).toBe(422);
  });
});

describe("an override", () => {
  const phoneOf = async (s, record) => (await s.get(`/entities/${await s.entityOf(record)}`)).golden.phone;

  test("shows with who and why in the entity, the exports and the feed, until it is withdrawn", async () => {
    const s = await newSchema(EITHER, { otherColumns: ["phone"] });
    const { p } = await s.index([{ id: "p", a: X, phone: "1" }]);
    const told = { field: "phone", by: "Ana", note: "rang her" };
    await override(p.entityId, "phone", "2", told);
    expect((await override(p.entityId, "phone", "2", told)).repeated).toBe(true);
    expect((await s.get("/changes")).items.slice(1)).toMatchObject([{ fields: ["phone"], overrides: [told] }]);
    await s.index([{ id: "p", a: X, phone: "3" }]);
    const shown = { golden: { phone: "2" }, provenance: { phone: [] }, overrides: [{ ...told, value: "2" }] };
    expect(await s.get(`/entities/${p.entityId}`)).toMatchObject({ ...shown, records: [{ record: { phone: "3" } }] });
    expect(parseLines(await s.get("/export?what=golden"))).toMatchObject([shown]);
    expect(await s.get("/export?what=golden&format=csv")).toMatch(/,phone,overrides\r?\n.*,2,".*Ana.*rang her/);

    const withdrawn = await s.delete(`/entities/${p.entityId}/overrides/phone?by=Ben`);
    expect((await s.get("/changes")).items.at(-1).overrides).toMatchObject([{ by: "Ben", withdrawn: true }]);
    expect(await phoneOf(s, p)).toBe("3");
    await undo(s, withdrawn);
    expect(await phoneOf(s, p)).toBe("2");
    for (const [field, body] of Object.entries({ fone: { value: 1 }, phone: {} }))
      expect((await s.send("PUT", `/entities/${p.entityId}/overrides/${field}`, body)).status).toBe(422);
  });

  test("is the later of two in a merge, and goes with the id in a split", async () => {
    const s = await newSchema(EITHER, { otherColumns: ["phone"] });
    const { p, q, r } = await s.index([{ id: "p", a: X }, ...alike("q r s", Y)]);
    await override(p.entityId, "phone", "of p");
    await override(q.entityId, "phone", "of q");
    await s.index([{ id: "p", a: Y }]);
    expect([await s.entityOf(q), await phoneOf(s, p)]).toEqual([p.entityId, "of q"]);
    await s.index([{ id: "p", a: X }]);
    await detach(s, r);
    expect([await phoneOf(s, p), await phoneOf(s, q), await phoneOf(s, r)]).toEqual(["of p", "of q", undefined]);
  });

  test("is erased with its entity's last record, as are the notes", async () => {
    const s = await newSchema(EITHER, { otherColumns: ["phone"] });
    const { p } = await s.index([{ id: "p", a: X }]);
    await override(p.entityId, "phone", "secret", { note: "secret" });
    await s.delete(`/records/${p._id}?wait=true`);
    await s.delete(`/records/${p._id}?erase=true&wait=true`);
    const rows = ["overrides", "edits", "changes"].map((table) => `SELECT t::text FROM ${table} t`).join(" UNION ");
    expect(JSON.stringify(await queryOnce(server.databaseUrl, rows))).not.toContain("secret");
  });
});

test("each value of a column with several names its own records", async () => {
  const s = await newSchema(EITHER, { otherColumns: [{ colName: "phone", action: "all" }] });
  const { p } = await s.index(
    ["11", "11", ["22", "33"], "33"].map((phone, at) => ({ id: "pqrs"[at], System: `s${at}`, a: X, phone })),
  );
  const { origins } = await s.get(`/entities/${p.entityId}`);
  expect(origins.phone.map(({ value, records }) => `${value} ${records.map(({ system }) => system).join()}`)).toEqual([
    "11 s0,s1",
    "22 s2",
    "33 s2,s3",
  ]);
});

test("an audit draws distinct merged pairs, and decisions judge it", async () => {
  const s = await newSchema(EITHER);
  await s.index([...alike("p q r s", X), ...alike("t u", Y), { id: "v" }]);
  const { id, items, ...drawn } = await s.post("/audits", { size: 50 });
  expect(drawn).toMatchObject({ size: 7, population: 7, judged: 0, precision: null });
  expect(items.map(({ a, b }) => a.key + b.key).sort()).toEqual(["pq", "pr", "ps", "qr", "qs", "rs", "tu"]);
  for (const { a, b } of items.filter((item) => "pt".includes(item.a.key)))
    await s.decide(a, b, a.key === "t" ? "different" : "same");
  expect(await s.get(`/audits/${id}`)).toMatchObject({
    judged: 4,
    precision: 0.75,
    low: expect.closeTo(0.3006, 3),
    high: expect.closeTo(0.9544, 3),
  });
});

test("an entity is found by a corrected value, until that is withdrawn", async () => {
  const s = await newSchema(EITHER, {
    otherColumns: ["first", "last"].map((colName, at) => ({ colName, labelPos: at + 1 })),
  });
  const { p } = await s.index([{ id: "p", first: "Ida", last: "Blackwood" }]);
  const found = (...texts) => Promise.all(texts.map(async (q) => (await s.get(`/search?q=${q}`)).items.length));
  await override(p.entityId, "last", "Wintermüller");
  expect(await found("wintermuller", "ida winterm", "ida wintremuller", "ida blackwood")).toEqual([1, 1, 1, 1]);
  expect(await found("jonas wintermuller")).toEqual([0]);
  await s.delete(`/entities/${p.entityId}/overrides/last`);
  expect(await found("wintermuller")).toEqual([0]);
});

test("an entity is found through any slip of one letter in its name, but not in a number", async () => {
  const s = await newSchema(EITHER, {
    otherColumns: ["first", "last"].map((colName, at) => ({ colName, labelPos: at + 1 })),
  });
  await s.index([
    { id: "p", first: "Zoë", last: "Marchbank", c: "55012" },
    { id: "q", first: "Zoe", last: "Marchmont" },
    { id: "r", first: "Иван", last: "Петров" },
  ]);
  const found = async (q) => (await s.get(`/search?q=${q}`)).items.map(({ records }) => records[0].key).join();
  for (const q of [
    "zoe narchbank",
    "zoe marchbnk",
    "zoe marchbannk",
    "zoe macrhbank",
    "marchbank zie",
    "zo marchbanx",
    "archbank",
  ])
    expect([q, await found(q)]).toEqual([q, "p"]);
  expect([await found("иван питров"), await found("zie narchbank"), await found("marchbank 55013")]).toEqual([
    "r",
    "",
    "",
  ]);
});
