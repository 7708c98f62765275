import { rebuildNext } from "../../src/service/matching/rebuild.ts";
import { SchemaRegistry } from "../../src/service/schemas/registry.ts";
import { openDatabase } from "../../src/store/postgres/database.ts";
import { readFormat } from "../../src/store/postgres/migrate.ts";
import { eventually } from "../support/programs.js";
import { TestServer } from "../support/server.js";
import { code, codes, CSV, EITHER, schemasOn, X, Y } from "./fixtures.js";

const args = [];
const server = new TestServer([codes("filed", EITHER)], {}, args);
const fresh = schemasOn(server);
let database;
beforeAll(async () => {
  await server.start();
  database = openDatabase({ connectionString: server.databaseUrl }, () => undefined);
});
afterAll(() => Promise.all([database.end(), server.close()]));

/** The tables that hold a text, in whatever case or as bytes, and the columns whose statistics do. */
async function placesOf(text) {
  const sought = [
    [text, ...["utf8", "utf16le"].map((encoding) => Buffer.from(text, encoding).toString("hex"))].join("|"),
  ];
  const places = [];
  for (const table of (await readFormat(database)).tables)
    if ((await database.query(`SELECT FROM ${table} t WHERE t::text ~* $1`, sought)).rowCount) places.push(table);
  const { rows } = await database.query("SELECT tablename, attname FROM pg_stats s WHERE s::text ~* $1", sought);
  return [...places, ...rows.map(({ tablename, attname }) => `pg_stats ${tablename}.${attname}`)];
}

const csv = (...rows) => ["id,a,b,c", ...rows, ""].join("\n");

test("nothing of an erased entity is left in any table, or in their statistics", async () => {
  const references = { table: "T", type: "parent" };
  const s = await fresh(EITHER, { otherColumns: [{ colName: "parent", references }] });
  const load = (text, query = "") => s.post(`/index?wait&${query}`, text, CSV);
  await server.post("/query", { statement: `db.${s.name}.createIndex({c: 1})` });
  const rows = (c) => [1, 2, 3].map((n) => `zqxkey${n},zqx4711a,,${c}${n}`);
  await load(csv(...rows("zqxold"), `other,${X},,`, "zqxkey1,zqx4711a", "bystander,short"), "name=zqx4711a.csv");
  await s.post(`/jobs/${(await load(csv(...rows("zqxundone")))).job}/undo`);
  const {
    zqxkey1: one,
    zqxkey2: two,
    zqxkey3: deleted,
    other,
  } = await s.index([
    ...[1, 2, 3].map((n) => ({ id: `zqxkey${n}`, a: "zqx4711a", c: `zqxnew${n}`, parent: "zqxparent" })),
    { id: "other", a: X, b: "", c: "" },
  ]);
  await s.delete(`/records/${deleted._id}?wait`);
  await s.decide(one, two, "same", { note: "zqxnote" });
  await s.decide(one, other, "different", { note: "zqxnote" });
  for (const value of ["zqxfirst", "zqxsecond"])
    await s.send("PUT", `/entities/${one.entityId}/overrides/c`, { value, note: "zqxwhy" });
  await database.query("ANALYZE");
  expect((await placesOf("zqx")).toSorted()).toEqual(
    expect.arrayContaining([
      ..."changes decisions edits index_entries jobs overrides profiles record_references".split(" "),
      ..."record_versions records rejected_rows".split(" "),
      "pg_stats records.key",
    ]),
  );

  expect((await s.send("DELETE", `/entities/${one.entityId}`)).status).toBe(422);
  await s.delete(`/entities/${one.entityId}?erase&suppress`);
  expect([await placesOf("zqx"), await s.groups()]).toEqual([[], ["other"]]);
  expect(await placesOf("bystander")).toEqual(["rejected_rows"]);

  const again = csv(...rows("zqxagain"), "zqxkey1,short", "zqxkey2,zqx,,", `other,${X},,`);
  for (const query of ["dryRun", "snapshot", ""])
    expect(await load(again, query)).toMatchObject({ accepted: 1, created: 0, suppressed: 3, rejectedCount: 2 });
  const sent = { id: "zqxkey1", a: "zqx4711a" };
  expect((await s.index([sent])).zqxkey1).toMatchObject({ _id: one._id, status: "suppressed", entityId: null });
  expect(await placesOf("zqx")).toEqual([]);
  expect((await s.index([{ ...sent, System: "another" }])).zqxkey1.status).toBe("created");
  await s.delete(`/suppressions/${one._id}`);
  expect((await s.index([sent])).zqxkey1.status).toBe("created");
});

test("an undo brings back nothing that was erased, and the command line erases", async () => {
  const s = await fresh(EITHER);
  const { p, q } = await s.index([
    { id: "p", a: X },
    { id: "q", a: Y },
  ]);
  const { job } = await s.post("/index?wait", csv(`p,${code(1)},,`, `q,${code(1)},,`), CSV);
  const erase = (id) => server.spawn(["erase", "entity", id, "--url", server.url]);
  const retired = erase(q.entityId);
  expect([await retired.ended, retired.output]).toEqual([1, expect.stringContaining("retired")]);
  expect(await erase(p.entityId).ended).toBe(0);
  expect([(await s.post(`/jobs/${job}/undo`)).kept, await s.groups()]).toEqual([2, []]);
});

test("removed schemas leave no row, and a file brings one back only when it is edited", async () => {
  await server.index("filed", [{ id: "p", a: X }]);
  // This edit is refused while the table holds records, and a refused file is usually tried again.
  const edited = codes("filed", EITHER);
  edited.Tables[0].columns[0].colName = "no";
  server.drop("filed.json", edited);
  const schemas = async () => (await server.get("/schemas")).items;
  await eventually("the edit is refused", async () => (await schemas())[0].status === "invalid");
  expect((await server.send("DELETE", "/schemas/filed?confirm=other")).status).toBe(422);
  for (const { name } of await schemas()) await server.delete(`/schemas/${name}?confirm=${name}`);
  expect(await placesOf(".")).toEqual(expect.arrayContaining(["schema_files"]));
  expect((await placesOf(".")).filter((place) => !place.startsWith("pg_stats"))).toEqual(["schema_files"]);
  expect(await placesOf("zqx")).toEqual([]);

  await server.restart();
  expect(await schemas()).toEqual([]);
  server.drop("filed.json", codes("filed", EITHER));
  await eventually("the schema is back", async () => (await schemas()).length === 1);
});

test("KEEP_DAYS takes old versions, events and jobs, and a cursor that has missed events is refused", async () => {
  const s = await fresh(EITHER);
  await s.index([{ id: "p", a: "yqyold" }]);
  const { p } = await s.index([{ id: "p", a: X }]);
  const [first, last] = (await s.get("/changes")).items.map(({ cursor }) => cursor);
  server.env.KEEP_DAYS = "0.00001";
  await server.restart();
  const left = async () => (await s.get("/changes")).total + (await s.get("/jobs")).total;
  await eventually("all is forgotten", async () => (await left()) + (await placesOf("yqyold")).length === 0);
  expect((await s.get(`/records/${p._id}/history`)).items).toMatchObject([{ record: { a: X } }]);
  const refusal = { status: 410, body: { detail: expect.stringContaining("KEEP_DAYS") } };
  expect(await s.send("GET", `/changes?after=${first}`)).toMatchObject(refusal);
  expect((await s.get(`/changes?after=${last}`)).items).toEqual([]);

  delete server.env.KEEP_DAYS;
  await server.restart();
  await s.index([{ id: "q", a: Y }]);
  expect(await s.send("GET", `/changes?after=${first}`)).toMatchObject(refusal);
  for (const route of ["/changes", `/changes?after=${last}`])
    expect(await s.get(route)).toMatchObject({ total: 1, items: [{ type: "created" }] });
});

test("a record that is erased during a rebuild leaves no profile of the older generation", async () => {
  const s = await fresh(EITHER, { commitSize: 2 });
  const { p } = await s.index([{ id: "p", a: "wqw4711" }, ...["q", "r", "s"].map((id) => ({ id, a: X }))]);
  args.push("--no-worker");
  await server.restart();
  await s.post("/rebuild");
  const core = { database, schemas: new SchemaRegistry(database) };
  await rebuildNext(core, await core.schemas.get(s.name));
  expect((await database.query("SELECT FROM profiles WHERE content ~* 'wqw'")).rowCount).toBe(2);
  await s.delete(`/records/${p._id}?erase`);
  expect(await placesOf("wqw")).toEqual([]);
  server.startWorker();
  expect(await s.groups()).toEqual(["q r s"]);
});
