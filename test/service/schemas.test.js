import fs from "node:fs";
import path from "node:path";
import { describeWith, eventually, startRedis } from "../support/programs.js";
import { dynamicRule, flatDefinition, rule } from "../support/schemas.js";
import { parseLines, TestServer } from "../support/server.js";
import { code, codes, CSV, EITHER, X, Y, Z } from "./fixtures.js";

const pairsCsv = (count) =>
  `id,a,b\n${Array.from({ length: count }, (_, n) => `${n},${code(n >> 1)},${code(`b${n}`)}\n`).join("")}`;

describe("schemaDir", () => {
  const server = new TestServer([flatDefinition("words", { word: "MatchString" })]);
  server.drop("broken.json", "{ oops");
  beforeAll(() => server.start());
  afterAll(() => server.close());

  const listed = async (file) => (await server.get("/schemas")).items.find((item) => item.file === file);
  const until = (file, test) =>
    eventually(`${file} is taken in`, async () => ((item) => item && test(item) && item)(await listed(file)));

  test("an invalid file blocks no start", async () => {
    expect(await listed("broken.json")).toMatchObject({
      status: "invalid",
      version: 0,
      errors: expect.arrayContaining([expect.objectContaining({ line: 1 })]),
    });
  });

  test("an edit rematches; a bad edit and a removal change nothing", async () => {
    server.drop("edit.json", codes("edit", [rule(["a"])]));
    await until("edit.json", ({ status }) => status === "ready");
    await server.index("edit", [
      { id: "p", a: X, b: Y },
      { id: "q", a: X, b: Z },
      { id: "r", b: Z },
    ]);
    server.drop("edit.json", codes("edit", [rule(["b"])], { System: "renamed" }));
    await until("edit.json", ({ version }) => version === 2);
    expect(await server.groups("edit")).toEqual(["p", "q r"]);
    expect((await server.index("edit", [{ id: "r", b: Z }])).r.status).toBe("unchanged");

    const rekeyed = codes("edit", EITHER);
    rekeyed.Tables[0].columns = [
      { colName: "id" },
      { colName: "a", primaryKey: true },
      { colName: "b" },
      { colName: "c" },
    ];
    server.drop("edit.json", rekeyed);
    expect((await until("edit.json", ({ status }) => status === "invalid")).errors[0].message).toMatch(
      /primary key cannot change/,
    );
    fs.rmSync(path.join(server.schemaDir, "edit.json"));
    await eventually("the removal is seen", async () => !(await listed("edit.json")));
    expect(await server.groups("edit")).toEqual(["p", "q r"]);
  });

  test("a second file may not take a schema's name", async () => {
    server.drop("copy.json", flatDefinition("words", { other: "MatchString" }));
    expect((await until("copy.json", ({ status }) => status === "invalid")).errors[0].message).toMatch(
      /words\.json already defines/,
    );
  });

  test("a changed mapset.custom rematches", async () => {
    await server.index("words", [
      { id: "p", word: "blick" },
      { id: "q", word: "wugton" },
    ]);
    server.drop(
      "mapset.custom",
      ["ER", "EK"].map((type) => dynamicRule("MatchString", type, ["BLICK", "WUGTON"])),
    );
    await until("words.json", ({ version }) => version === 2);
    expect(await server.groups("words")).toEqual(["p q"]);
  });

  test("a restart never undoes a PUT, and a bad PUT is refused with its lines", async () => {
    const edited = flatDefinition("words", { word: "MatchString" }, { cohesion: 10 });
    await server.put("/schemas/words", edited);
    await server.restart();
    expect(await server.get("/schemas/words")).toEqual(edited);
    const { status, body } = await server.send(
      "PUT",
      "/schemas/words",
      JSON.stringify({ ...edited, Indexes: [{ indexName: "i", purposeName: "no" }] }, null, 1),
    );
    expect([status, body.errors[0].pointer]).toEqual([422, "/Indexes/0/purposeName"]);
  });
});

function survivesCrashes(envOf) {
  let server;
  beforeAll(
    async () =>
      (server = await new TestServer([codes("s", EITHER, { commitSize: 50 })], envOf(), ["--no-worker"]).start()),
  );
  afterAll(() => server.close());
  const membership = async () =>
    Object.fromEntries(parseLines(await server.get("/export")).map((row) => [row.key, row.entityId]));

  test("what was acknowledged is matched after kill -9, and a rebuild that is killed resumes and moves nothing", async () => {
    const { job } = await server.post("/index", pairsCsv(3000), CSV);
    await server.restart("SIGKILL");
    expect(await server.get(`/jobs/${job}`)).toMatchObject({ status: "queued", total: 3000 });
    const first = server.startWorker();
    expect((await server.groups("s")).length).toBe(1500);
    const [before, { total: events }] = [await membership(), await server.get("/changes")];

    const rebuild = (await server.post("/rebuild", {})).job;
    await eventually("the rebuild has begun", async () => (await server.get(`/jobs/${rebuild}`)).stored > 0);
    await first.stop("SIGKILL");
    expect((await server.get("/schemas")).items[0].status).toBe("rebuilding");
    for (const n of [0, 1499]) expect((await server.post("/match", { a: code(n) })).matches.length).toBe(2);
    await server.post("/index", { id: "late", a: code(7) });

    server.startWorker();
    await server.settled("s");
    expect(await membership()).toEqual({ ...before, late: before[14] });
    expect((await server.get("/changes")).total).toBe(events + 1);
    expect(await server.get(`/jobs/${rebuild}`)).toMatchObject({ status: "done", done: 3000 });
    expect(await server.get("/stats")).toMatchObject({ links: 1502, entities: 1500 });
  });
}

describe("on PostgreSQL's queue", () => {
  survivesCrashes(() => ({}));
});

describeWith("redis-server", "on Redis", () => {
  let redis;
  beforeAll(async () => (redis = await startRedis()));
  afterAll(() => redis.stop("SIGKILL"));
  survivesCrashes(() => ({ REDIS_URL: redis.url }));
});
