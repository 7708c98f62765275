import { queryOnce } from "../support/database.js";
import { rule } from "../support/schemas.js";
import { parseLines, TestServer } from "../support/server.js";
import { allPages, code, CSV, EITHER, HALF_IS_REVIEW, replay, schemasOn, W, X, Y, Z } from "./fixtures.js";

const server = new TestServer();
const newSchema = schemasOn(server);
beforeAll(() => server.start());
afterAll(() => server.close());

const CHAIN = [
  { id: "p", a: X },
  { id: "q", a: X, b: Y },
  { id: "r", b: Y },
];

describe("entity ids", () => {
  test("the older survives a merge, and undoing it restores both even where the younger side is larger", async () => {
    const s = await newSchema(EITHER);
    const { p } = await s.index([{ id: "p", a: X }]);
    const { q } = await s.index(["q", "r", "s"].map((id) => ({ id, a: Y, b: code(id) })));
    const decision = await s.decide(p, q, "same");
    const retired = await s.send("GET", `/entities/${q.entityId}`);
    expect([retired.status, retired.headers.get("location")]).toEqual([
      307,
      `/entities/${p.entityId}?schema=${s.name}`,
    ]);
    await s.delete(`/decisions/${decision.id}`);
    expect([await s.entityOf(p), await s.entityOf(q)]).toEqual([p.entityId, q.entityId]);
    expect((await s.get("/changes")).items).toMatchObject([
      { type: "created", entityId: p.entityId },
      { type: "created", entityId: q.entityId },
      { type: "merged", entityId: p.entityId, retired: [q.entityId] },
      { type: "updated", entityId: p.entityId, removed: expect.arrayContaining([q._id]) },
      { type: "split", entityId: q.entityId, from: [p.entityId] },
    ]);
  });

  test("an entity with no records left is gone, and an unchanged record moves nothing", async () => {
    const s = await newSchema(EITHER);
    const { p } = await s.index([{ id: "p", a: X }]);
    await s.index([{ id: "p", a: X }]);
    await s.index([{ id: "p", a: X, note: "new" }]);
    await s.delete(`/records/${p._id}?wait=true`);
    expect((await s.send("GET", `/entities/${p.entityId}`)).status).toBe(404);
    expect((await s.get("/changes")).items.map((event) => event.type)).toEqual(["created", "updated", "deleted"]);
  });
});

describe("review", () => {
  test("two entities are asked about once, and the second reviewer is told who decided", async () => {
    const s = await newSchema(HALF_IS_REVIEW);
    await s.index([
      { id: "p", a: X, b: Y },
      { id: "q", a: X, b: Y },
      { id: "r", a: X, b: Z },
      { id: "s", a: X, b: Z },
    ]);
    const [item, ...others] = await s.reviews();
    expect([item.a.key, item.b.key, item.reason, others]).toEqual(["p", "r", "score", []]);
    const replies = await Promise.all(
      ["Ana", "Ben"].map((by) => s.send("POST", `/review/${item.id}/accept`, { by, note: "rang them" })),
    );
    const [won, lost] = replies.toSorted((x, y) => x.status - y.status);
    expect([won.status, lost.status]).toEqual([200, 409]);
    expect(lost.body.detail).toContain(won.body.decision.by);
    expect(await s.groups()).toEqual(["p q r s"]);
    expect(await s.reviews("status=accepted")).toMatchObject([
      { id: item.id, decision: { note: "rang them", verdict: "same" } },
    ]);
  });

  test("is sorted, paged and filtered", async () => {
    const rules = [rule({ a: { acceptWeight: 3 }, b: { acceptWeight: 2 } }, { lowScore: 40 }), rule(["c"])];
    const s = await newSchema(rules, { onTable: { unique: true } });
    const pair = (name, fields, System) => [
      { id: `${name}1`, System: "crm", ...fields },
      { id: `${name}2`, System, ...fields },
    ];
    await s.index([...pair("low", { b: X }, "web"), ...pair("mid", { a: Y }, "erp"), ...pair("held", { c: Z }, "crm")]);
    const names = async (query) => (await allPages(s.get, `/review?limit=1&${query}`)).map((item) => item.a.key);
    expect(await names("")).toEqual(["held1", "mid1", "low1"]);
    expect(await names("order=lowest")).toEqual(["low1", "mid1", "held1"]);
    expect((await names("order=informative")).at(-1)).toBe("held1");
    expect(await names("system=web&table=T")).toEqual(["low1"]);
    expect(await names("minScore=50&maxScore=70")).toEqual(["mid1"]);
    expect([await names("reason=unique"), await names("rule=1"), await names("rule=2")]).toEqual([
      ["held1"],
      ["held1"],
      [],
    ]);
    expect((await s.send("GET", "/review?table=U")).status).toBe(404);
  });

  test("an item leaves by itself when its records no longer match", async () => {
    const s = await newSchema(HALF_IS_REVIEW);
    await s.index([
      { id: "p", a: X, b: Y },
      { id: "q", a: X, b: Z },
    ]);
    const [item] = await s.reviews();
    await s.index([{ id: "q", a: W, b: Z }]);
    expect(await s.reviews()).toEqual([]);
    expect((await s.send("POST", `/review/${item.id}/reject`)).status).toBe(409);
  });
});

describe("a record between rivals", () => {
  const keysOf = ({ reason, a, b, rivals }) => [reason, a.key, b.key, rivals?.map(({ key }) => key).join(" ")];

  /** r and its twin s match p and q, which a source with no duplicates keeps apart. */
  async function torn() {
    const s = await newSchema(EITHER, { ambiguityMargin: 0, onTable: { unique: ["crm"] } });
    const ids = await s.index([
      { id: "r", System: "web", a: X, b: Y },
      { id: "s", System: "web", a: X, b: Y },
      { id: "q", System: "crm", b: Y },
      { id: "p", System: "crm", a: X },
    ]);
    const [item, ...others] = await s.reviews();
    expect([keysOf(item), others, await s.groups()]).toEqual([["ambiguous", "r", "p", "p q"], [], ["p", "q", "r s"]]);
    return { item, ...ids, twin: ids.s, schema: s };
  }

  test("joins the rival that a person accepts, and is asked about again once that is withdrawn", async () => {
    const { schema, item, q, twin } = await torn();
    expect((await schema.send("POST", `/review/${item.id}/accept`, { rival: twin._id })).status).toBe(422);
    expect((await schema.send("POST", `/review/${item.id}/reject`, { rival: q._id })).status).toBe(422);
    const { decision } = await schema.post(`/review/${item.id}/accept`, { rival: q._id });
    expect([await schema.groups(), await schema.reviews()]).toEqual([["p", "q r s"], []]);
    await schema.delete(`/decisions/${decision.id}`);
    expect(await schema.reviews()).toEqual([item]);
    await schema.post(`/review/${item.id}/accept`, {});
    expect(await schema.groups()).toEqual(["p r s", "q"]);
    expect(await schema.reviews("status=accepted")).toMatchObject([{ id: item.id }]);
  });

  test("is none of them once rejected, and is not asked about a rival that it was told apart from", async () => {
    const { schema, item } = await torn();
    const { decisions } = await schema.post(`/review/${item.id}/reject`, {});
    expect([await schema.groups(), await schema.reviews()]).toEqual([["p", "q", "r s"], []]);
    await schema.delete(`/decisions/${decisions[1].id}`);
    expect((await schema.reviews()).map(keysOf)).toEqual([["ambiguous", "r", "q", "q"]]);
  });

  test("joins the rival that is left when the other is deleted", async () => {
    const { schema, p } = await torn();
    await schema.delete(`/records/${p._id}?wait=true`);
    expect([await schema.groups(), await schema.reviews()]).toEqual([["q r s"], []]);
  });

  test("has an item of its own where it is its best rival's best rival", async () => {
    const s = await newSchema(EITHER, { ambiguityMargin: 0, onTable: { unique: true } });
    await s.index(["p", "q", "r", "s"].map((id) => ({ id, System: id < "r" ? "crm" : "web", a: X })));
    const items = await s.reviews("reason=ambiguous");
    expect(items.map(({ a, b }) => a.key + b.key).sort()).toEqual(["pr", "qr", "rp", "sp"]);
    await s.post(`/review/${items.find(({ a }) => a.key === "r").id}/accept`, {});
    expect(await s.groups()).toEqual(["p r", "q", "s"]);
  });
});

describe("decisions", () => {
  test("a contradiction is refused by naming the chain that it contradicts", async () => {
    const s = await newSchema(EITHER);
    const { p, q, r } = await s.index(["p", "q", "r"].map((id) => ({ id })));
    const chain = [await s.decide(p, q, "same"), await s.decide(q, r, "same")];
    const { status, body } = await s.send("POST", "/decisions", { a: p._id, b: r._id, verdict: "different" });
    expect([status, body.decisions]).toEqual([409, chain]);
  });

  test("one that names a deleted record sleeps until the identity returns", async () => {
    const s = await newSchema(EITHER);
    const records = [
      { id: "p", a: X },
      { id: "q", a: X },
    ];
    const { p, q } = await s.index(records);
    await s.decide(p, q, "different");
    await s.delete(`/records/${q._id}`);
    expect((await s.index(records)).q._id).toBe(q._id);
    expect([await s.groups(), await s.reviews()]).toEqual([["p", "q"], []]);
  });
});

test("the path between two records names its links and decisions", async () => {
  const s = await newSchema(EITHER);
  const { p, r, t, u } = await s.index([...CHAIN, { id: "t" }, { id: "u" }]);
  await s.decide(r, t, "same", { note: "moved house" });
  const { path } = await s.get(`/records/${p._id}/why/${t._id}`);
  expect(path.map((step) => `${step.a.key} ${step.type} ${step.b.key}`)).toEqual([
    "p link q",
    "q link r",
    "r decision t",
  ]);
  expect((await s.send("GET", `/records/${p._id}/why/${u._id}`)).status).toBe(409);
  expect(await s.get(`/entities/${await s.entityOf(p)}`)).toMatchObject({
    size: 4,
    links: [{ score: 100 }, { score: 100 }],
  });
  expect((await s.get("/entities?minSize=2")).total).toBe(1);
});

test("another action relates records and merges nothing", async () => {
  const s = await newSchema([rule(["a"]), rule(["b"], { action: "HOUSEHOLD" })]);
  const { p } = await s.index([
    { id: "p", a: X, b: Y },
    { id: "q", a: Z, b: Y },
  ]);
  expect(await s.groups()).toEqual(["p", "q"]);
  expect((await s.get(`/records/${p._id}`)).matches).toMatchObject([{ key: "q", action: "HOUSEHOLD" }]);
  expect(parseLines(await s.get("/export?what=links"))).toMatchObject([
    { a: { key: "p" }, b: { key: "q" }, action: "HOUSEHOLD" },
  ]);
});

test("history outlives a delete, and erasing leaves the values in no table", async () => {
  const s = await newSchema(EITHER);
  const secret = "77120983451";
  const { other } = await s.index([
    { id: "other", b: Y },
    { id: secret, a: secret, b: Y },
  ]);
  const person = (await s.index([{ id: secret, a: secret, b: Y, c: X }]))[secret];
  await s.decide(person, other, "same", { note: `is ${secret}` });
  await s.delete(`/records/${person._id}`);
  expect((await s.get(`/records/${person._id}/history`)).items.map((each) => each.change)).toEqual([
    "created",
    "updated",
    "deleted",
  ]);

  async function tablesHolding(text) {
    const tables = await queryOnce(
      server.databaseUrl,
      "SELECT format('%I.%I', schemaname, relname) AS name FROM pg_stat_user_tables",
    );
    const searches = tables.map(({ name }) => `SELECT '${name}' AS name FROM ${name} t WHERE t::text LIKE '%${text}%'`);
    return queryOnce(server.databaseUrl, searches.join(" UNION "));
  }
  expect((await tablesHolding(secret)).length).toBeGreaterThan(1);
  await s.delete(`/records/${person._id}?erase=true`);
  expect(await tablesHolding(secret)).toEqual([]);
  expect((await s.send("GET", `/records/${person._id}/history`)).status).toBe(404);
});

test("a reader that follows the feed while others write misses nothing", async () => {
  const s = await newSchema(EITHER);
  const writer = async (offset) => {
    for (let n = 0; n < 15; n++)
      await s.post("/index", { id: (n * 7 + offset) % 20, a: code((n + offset) % 9), b: code(n * offset) });
  };
  let isWriting = true;
  const writing = Promise.all([1, 2, 3].map(writer))
    .then(s.settled)
    .finally(() => (isWriting = false));
  const entityOf = new Map();
  for (let after = "", isLast = false; ; isLast = !isWriting) {
    const { items, next } = await s.get(`/changes?limit=5&after=${after}`);
    replay(items, entityOf);
    after = next ?? after;
    if (isLast && items.length === 0) break;
  }
  await writing;
  expect(entityOf).toEqual(new Map(parseLines(await s.get("/export")).map((row) => [row._id, row.entityId])));
});

test("a long chain splits where a record leaves it", async () => {
  const s = await newSchema(EITHER);
  const chain = await s.index(
    Array.from({ length: 40 }, (_, n) => ({ id: n, a: code(n >> 1), b: code(`b${(n + 1) >> 1}`) })),
  );
  await s.delete(`/records/${chain[25]._id}`);
  expect((await s.groups()).map((group) => group.split(" ").length)).toEqual([25, 14]);
});

test.each([
  ["identical records", () => `${X},${Y}`],
  ["records in a chain", (n) => `${code(n >> 1)},${code(`b${(n + 1) >> 1}`)}`],
])("5,000 %s are one entity, with a link for each", async (_, cellsOf) => {
  const s = await newSchema(EITHER);
  await s.post(
    "/index?wait",
    `id,a,b\n${Array.from({ length: 5000 }, (_row, n) => `${n},${cellsOf(n)}\n`).join("")}`,
    CSV,
  );
  expect(await s.get("/stats")).toMatchObject({ entities: 1, links: 4999 });
});
