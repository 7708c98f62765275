import fs from "node:fs";
import { packagePath } from "../../src/package-path.ts";
import { queryOnce } from "../support/database.js";
import { Child } from "../support/programs.js";
import { list, rule, table } from "../support/schemas.js";
import { ONEFOLD, TestServer } from "../support/server.js";
import { code, codes, CSV, EITHER, HALF_IS_REVIEW, schemasOn, W, X, Y, Z } from "./fixtures.js";

const server = new TestServer();
const newSchema = schemasOn(server);
beforeAll(() => server.start());
afterAll(() => server.close());

const BY_A = [rule(["a"])];
const PARENT = { otherColumns: [{ colName: "parent", references: { table: "T" } }] };

const related = async ({ entityId }, query = "") => (await server.get(`/entities/${entityId}/related?${query}`)).items;
const shown = async (...args) =>
  (await related(...args)).map(({ b, type, direction }) => [b.key, type, direction].join(" ").trim());
const whyNot = (a, b) => server.get(`/records/${a._id}/why-not/${b._id}`);

describe("relationships", () => {
  test("another action relates entities, twins too, and each step says why", async () => {
    const s = await newSchema([rule(["a"]), rule(["b"], { action: "HOUSEHOLD", actionText: "Same home" })]);
    const { p, r, t1, t2 } = await s.index([
      { id: "p", a: code("p"), b: X },
      { id: "q1", a: W, b: X },
      { id: "q2", a: W, b: Y },
      { id: "r", a: code("r"), b: Y },
      { id: "t1", b: Z },
      { id: "t2", b: Z },
    ]);
    expect([await shown(p), await shown(p, "depth=9"), await shown(t1)]).toEqual([
      ["q1 HOUSEHOLD"],
      ["q1 HOUSEHOLD", "r HOUSEHOLD"],
      ["t2 HOUSEHOLD"],
    ]);
    expect([await shown(p, "type=possible"), await shown(t2, "type=possible")]).toEqual([[], []]);
    const pathTo = ({ entityId }, more = "") => server.get(`/paths?from=${p.entityId}&to=${entityId}${more}`);
    expect((await pathTo(r)).steps.map(({ why }) => why)).toEqual([
      'T p and T q1 score 100 on the rule "Same home".',
      'T q2 and T r score 100 on the rule "Same home".',
    ]);
    expect(await pathTo(r, "&maxHops=1")).toMatchObject({ entities: [], steps: [], cut: false });
    expect(await pathTo(p)).toMatchObject({ entities: [p.entityId], steps: [] });
  });

  test("an open review relates them until it is decided, and an ambiguous record is related to every rival", async () => {
    const s = await newSchema(HALF_IS_REVIEW);
    const { p, q } = await s.index([
      { id: "p", a: X, b: Y },
      { id: "q", a: X, b: Z },
    ]);
    expect([await shown(p), await shown(q)]).toEqual([["q possible"], ["p possible"]]);
    await s.decide(p, q, "different");
    expect(await shown(p)).toEqual([]);

    const rules = ["a", "b", "c"].map((name) => rule([name]));
    const doubt = await newSchema(rules, { ambiguityMargin: 1, onTable: { unique: ["register"] } });
    const { m, ...rivals } = await doubt.index([
      ...[
        { id: "x", a: X },
        { id: "y", b: Y },
        { id: "z", c: Z },
      ].map((each) => ({ ...each, System: "register" })),
      { id: "m", a: X, b: Y, c: Z },
    ]);
    expect((await shown(m)).sort()).toEqual(["x possible", "y possible", "z possible"]);
    for (const rival of Object.values(rivals)) expect(await shown(rival)).toEqual(["m possible"]);
  });

  test("a reference waits for its record, keeps to its system, and follows merges, changes and erasing", async () => {
    const s = await newSchema(BY_A, PARENT);
    const { child } = await s.index([
      { id: "child", a: X, parent: 7 },
      { id: 7, a: W, System: "other" },
    ]);
    expect(await shown(child)).toEqual([]);
    const { holding } = await s.index([{ id: "holding", a: Y }]);
    const { 7: mother } = await s.index([{ id: 7, a: Z }]);
    await s.index([{ id: 7, a: Y }]);
    expect(await related(child)).toMatchObject([
      { entityId: holding.entityId, type: "parent", direction: "out", why: "T child names T 7 in its column parent." },
    ]);
    // The mother's first id is retired by now.
    expect(await shown(mother)).toEqual(["child parent in"]);
    await s.index([{ id: "holding", a: Y, parent: "child" }]);
    expect((await shown(child, "depth=5")).sort()).toEqual(["7 parent out", "holding parent in"]);
    expect(await shown(child, "direction=in")).toEqual(["holding parent in"]);

    await s.index([{ id: "holding", a: Y }]);
    await s.delete(`/records/${child._id}?erase&wait`);
    expect(await shown(holding)).toEqual([]);
    expect(await queryOnce(server.databaseUrl, "SELECT FROM record_references")).toEqual([]);
    expect((await s.send("GET", `/entities/${child.entityId}/related`)).status).toBe(404);
  });

  test("the command says when it finds nothing, and for which type", async () => {
    const s = await newSchema(BY_A, PARENT);
    const { child } = await s.index([
      { id: "child", a: X, parent: "top" },
      { id: "top", a: W },
    ]);
    const args = ["related", child.entityId, "--type", "parnet", "--url", server.url];
    const command = new Child(process.execPath, [ONEFOLD, ...args]);
    expect([await command.ended, command.output]).toEqual([0, 'No relationship of the type "parnet" was found.\n']);
  });

  test("undoing a load brings back the references that it replaced", async () => {
    const s = await newSchema(BY_A, PARENT);
    const { child } = await s.index([
      { id: "child", a: X, parent: "old" },
      { id: "old", a: Y },
    ]);
    const { job } = await s.post("/index?wait", `id,a,parent\nchild,${X},new\nnew,${Z},\n`, CSV);
    expect(await shown(child)).toEqual(["new parent out"]);
    await s.post(`/jobs/${job}/undo`, {});
    expect(await shown(child)).toEqual(["old parent out"]);
  });

  test("an edit of the schema adds references and takes them away; a list leads to another table", async () => {
    const s = await newSchema(BY_A);
    const { order } = await s.index([{ id: "order", a: X, items: ["i1", "i2", "i1"] }]);
    const edit = async (column) => {
      const schema = codes(s.name, BY_A, { otherColumns: [list("items", column)] });
      await server.put(`/schemas/${s.name}`, { ...schema, Tables: [...schema.Tables, table("Item", ["no"])] });
      await s.settled();
    };
    await edit({ references: { table: "Item", type: "item" } });
    await s.index(["i1", "i2"].map((no) => ({ Table: "Item", no })));
    expect(await shown(order)).toEqual(["i1 item out", "i2 item out"]);
    await edit({});
    expect(await shown(order)).toEqual([]);
    await expect(edit({ references: { table: "Iten", from: "none" } })).rejects.toThrow(
      /no table \\"Iten.*no column \\"none/,
    );
  });

  test("a hub's relationships are paged, and a walk over many entities says that it was cut", async () => {
    const s = await newSchema(BY_A, PARENT);
    const rows = Array.from({ length: 600 }, (_, at) => `c${at},${at < 250 ? "hub" : "c0"}`);
    const { hub } = await s.index([{ id: "hub" }]);
    await s.post("/index?wait", ["id,parent", ...rows, ""].join("\n"), CSV);
    const page = (query) => s.get(`/entities/${hub.entityId}/related?${query}`);
    expect(await page("cursor=200")).toMatchObject({ items: { length: 50 }, total: 250, next: null, cut: false });
    expect(await page("depth=2")).toMatchObject({ next: "100", cut: true });
  });
});

describe("GLEIF's relationship records", () => {
  const node = (name, id) => `<rr:${name}><rr:NodeID>${id}</rr:NodeID><rr:NodeIDType>LEI</rr:NodeIDType></rr:${name}>`;
  const xml = (status) => `<rr:RelationshipData xmlns:rr="http://www.gleif.org/data/schema/rr/2016">
    <rr:Header><rr:ContentDate>2026-01-05</rr:ContentDate><rr:RecordCount>1</rr:RecordCount></rr:Header>
    <rr:RelationshipRecords><rr:RelationshipRecord>
      <rr:Relationship>${node("StartNode", "CHILD")}${node("EndNode", "MOTHER")}
        <rr:RelationshipType>IS_DIRECTLY_CONSOLIDATED_BY</rr:RelationshipType>
        <rr:RelationshipStatus>${status}</rr:RelationshipStatus></rr:Relationship>
      <rr:Registration><rr:RegistrationStatus>PUBLISHED</rr:RegistrationStatus></rr:Registration>
    </rr:RelationshipRecord></rr:RelationshipRecords></rr:RelationshipData>`;
  const Relationship = {
    StartNode: { NodeID: { $: "CHILD" } },
    EndNode: { NodeID: { $: "MOTHER" } },
    RelationshipType: { $: "IS_DIRECTLY_CONSOLIDATED_BY" },
    RelationshipStatus: { $: "ACTIVE" },
  };
  const json = JSON.stringify({ relations: [{ RelationshipRecord: { Relationship } }] });
  const load = (name, text) =>
    server.post(`/index/Relationship?schema=GLEIF&wait&name=${name}`, text, {
      "content-type": "application/octet-stream",
    });

  test("are read from XML and JSON, and a later one replaces the earlier", async () => {
    await server.put("/schemas/GLEIF", fs.readFileSync(packagePath("schemas/gleif.json"), "utf8"));
    expect(await load("rr.xml", xml("ACTIVE"))).toMatchObject({ accepted: 1, rejected: [], warnings: [] });
    const { CHILD, MOTHER } = await server.index(
      "GLEIF",
      ["CHILD", "MOTHER"].map((LEI) => ({ Table: "GLEIF", LEI })),
    );
    expect([await shown(CHILD), await shown(MOTHER)]).toEqual([["MOTHER parent out"], ["CHILD parent in"]]);
    expect((await related(MOTHER))[0].statedBy.key).toBe("CHILD|IS_DIRECTLY_CONSOLIDATED_BY|MOTHER");
    await load("rr.xml", xml("INACTIVE"));
    expect(await shown(CHILD)).toEqual([]);
    expect(await load("rr.json", json)).toMatchObject({ accepted: 1, rejected: [] });
    expect(await shown(CHILD)).toEqual(["MOTHER parent out"]);
    expect((await server.get("/stats?schema=GLEIF")).records).toBe(3);
    const { rejected } = await load("rr.csv", "Relationship.StartNode.NodeID,Relationship.RelationshipType\nA,B\n");
    expect(rejected[0].detail).toContain('key column "Relationship.EndNode.NodeID"');
  });
});

describe("why not", () => {
  const reasonOf = async (a, b) => (await whyNot(a, b)).reason;

  test("no shared key, a low score, a decision, or nothing", async () => {
    const s = await newSchema(HALF_IS_REVIEW);
    const { p, p2, q, r } = await s.index([
      { id: "p", a: X, b: Y },
      { id: "p2", a: X, b: Y },
      { id: "q", a: X, b: Z },
      { id: "r", a: code(1), b: code(2) },
    ]);
    expect([await reasonOf(p, r), await reasonOf(p, p2)]).toEqual(["no shared key", "same entity"]);
    expect(await whyNot(p, q)).toMatchObject({ reason: "score", score: 50, acceptance: "Review", b: { key: "q" } });
    await s.decide(p2, q, "different", { by: "Kim" });
    expect(await whyNot(q, p)).toMatchObject({
      reason: "different",
      detail: expect.stringMatching(/Kim .* two records/),
    });
  });

  test("a crowded key", async () => {
    const s = await newSchema(BY_A, { onTable: { keyThreshold: 2 } });
    const { 0: p, 1: q } = await s.index([0, 1, 2].map((id) => ({ id, a: X, b: code(id) })));
    expect(await whyNot(p, q)).toMatchObject({
      reason: "no shared key",
      score: 100,
      detail: expect.stringContaining("is crowded"),
    });
  });

  test("what held the link back", async () => {
    const unique = await newSchema(EITHER, { onTable: { unique: true } });
    const { p, twin, q } = await unique.index([
      { id: "p", a: X },
      { id: "twin", a: X },
      { id: "q", a: X, b: Y },
    ]);
    expect([await reasonOf(p, twin), await reasonOf(q, twin)]).toEqual(["unique", "unique"]);

    const chain = [
      { id: "p", a: X, c: Z },
      { id: "q", a: X, b: Y },
      { id: "r", b: Y, c: W },
    ];
    const loose = await (await newSchema(EITHER, { cohesion: 80 })).index(chain);
    expect(await reasonOf(loose.q, loose.r)).toBe("cohesion");

    const exclusive = codes("exclusive", [...EITHER, rule(["c"])]);
    exclusive.Purposes[2].exclusive = true;
    await server.put("/schemas/exclusive", exclusive);
    const clash = await server.index("exclusive", chain);
    expect(await whyNot(clash.r, clash.q)).toMatchObject({
      reason: "conflict",
      detail: expect.stringContaining("has only one c:"),
    });
    await server.put("/schemas/doubt", { ...exclusive, SchemaName: "doubt", ambiguityMargin: 1 });
    const doubt = await server.index("doubt", chain);
    expect(await reasonOf(doubt.p, doubt.q)).toBe("ambiguous");
  });
});
