import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { eventually } from "../support/programs.js";
import { flatDefinition, rule } from "../support/schemas.js";
import { parseLines, TestServer } from "../support/server.js";
import { allPages, code, CSV, EITHER, HALF_IS_REVIEW, schemasOn, X, Y, Z } from "./fixtures.js";

const server = new TestServer([flatDefinition("dates", { born: "MatchDate" })]);
const newSchema = schemasOn(server);
beforeAll(() => server.start());
afterAll(() => server.close());

describe("JSON records", () => {
  test("are created, unchanged whatever the order of their fields, or updated", async () => {
    const s = await newSchema(EITHER);
    const statusOf = async (record) => (await s.post("/index", record)).records[0].status;
    expect(await statusOf({ id: "1", a: X })).toBe("created");
    expect(await statusOf({ a: X, id: "1" })).toBe("unchanged");
    expect(await statusOf({ id: "1", a: Y })).toBe("updated");
    const twice = await s.post("/index", [
      { id: "2", a: X },
      { id: "2", a: Z },
    ]);
    expect(twice.records.map((each) => each.status)).toEqual(["created", "updated"]);
    expect((await s.get(`/records/${twice.records[0]._id}`)).record.a).toBe(Z);
    expect((await s.get("/stats")).records).toBe(2);
  });

  test("come back as they were sent", async () => {
    const s = await newSchema(EITHER);
    const text = String.raw`{"id":90071992547409921111,"__proto__":{"x":1},"note":"tab\t, slash \\u0000 and \n","n":[1.5,null]}`;
    const [{ _id, key }] = (await s.post("/index", text)).records;
    expect(key).toBe("90071992547409921111");
    expect((await s.send("GET", `/records/${_id}`)).text).toContain(`"record":${text}`);
  });

  test.each([
    ["{not json", 400, /line 1/i],
    ["[1]", 422, /record/],
    ["", 400, /empty/],
    ["id,a\n1,x", 400, /Content-Type/],
    [{ records: [{ id: "1" }] }, 422, /is missing.*fields are: "records"/],
    [[{ id: "fine" }, { a: X }], 422, /Record 2 of 2.*\bid\b/],
    [[{ id: "fine" }, { id: "2", deep: { note: "a\0b" } }], 422, /deep\.note.*NUL/],
    [{ id: "1", note: "x".repeat(2 ** 20) }, 413, /limit of 1048576 bytes/],
    [{ id: "1", Table: "Nowhere" }, 404, /Nowhere/],
  ])("a bad body is refused by its cause, and stores nothing (%#)", async (body, status, detail) => {
    const s = await newSchema(EITHER);
    const reply = await s.send("POST", "/index", body);
    expect([reply.status, reply.headers.get("content-type")]).toEqual([
      status,
      expect.stringContaining("application/problem+json"),
    ]);
    expect(reply.body.detail).toMatch(detail);
    expect((await s.get("/stats")).records).toBe(0);
  });

  test("with wait, carry their entity and explained matches", async () => {
    const s = await newSchema(HALF_IS_REVIEW);
    const { p, q, r } = await s.index([
      { id: "p", a: X, b: Y },
      { id: "q", a: X, b: Y },
      { id: "r", a: X, b: Z },
    ]);
    expect(p.entityId).toBe(q.entityId);
    expect(r.entityId).not.toBe(p.entityId);
    expect(p.matches.map((match) => [match.key, match.score, match.acceptance])).toEqual([
      ["q", 100, "Auto-Match"],
      ["r", 50, "Review"],
    ]);
    expect(p.matches[1].explanation[0].purposes.map((each) => each.score)).toEqual([100, 0]);
  });

  test("fields that make no key, and a repeated primary key, are warned of", async () => {
    const s = await newSchema(EITHER);
    const { warnings } = await s.post("/index", [
      { id: 1, code: X },
      { id: 1, code: Y },
    ]);
    const noKey = expect.stringMatching(/no match key.*read "a", "b", "c"; its fields are .*"code"/);
    expect(warnings).toEqual([noKey, "Record 2 repeats the primary key of record 1, and replaces it."]);
    expect(await s.post("/match", { code: X })).toMatchObject({ matches: [], status: "none", warnings: [noKey] });
    expect(await s.post("/match", { a: X })).toEqual({ matches: [], status: "none", reason: "nothing is like it" });
  });

  test("a misspelt parameter is refused, and one that means nothing here is not", async () => {
    const s = await newSchema(EITHER);
    for (const name of ["dryrun", "dry_run", "dryRn"]) {
      expect((await s.send("POST", `/index?${name}=true`, { id: 1 })).body.detail).toMatch(/Did you mean dryRun/);
    }
    expect((await s.get("/stats?_=17&table=T")).records).toBe(0);
  });

  test("an ambiguous date is warned of once, by its setting", async () => {
    const { warnings } = await server.post("/index?schema=dates", [
      { id: 1, born: "03/04/1984" },
      { id: 2, born: "05/06/1984" },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/Record 1.*dateOrder/)]);
  });
});

describe("a file as the body", () => {
  test("stores its good rows, and names the others by line", async () => {
    const s = await newSchema(EITHER);
    const reply = await s.post("/index?wait", `ID; A \n1;${X}\n;${Y}\n2;${X};more;cells\n1;${Z}\n3;${X}\n`, CSV);
    expect(reply.accepted).toBe(2);
    expect(reply.rejected.map(({ line }) => line)).toEqual([3, 4, 5]);
    expect(reply.rejected[2].detail).toMatch(/repeats that of line 2/);
    expect(await s.groups()).toEqual(["1 3"]);
    expect(await s.get(`/jobs/${reply.job}`)).toMatchObject({ status: "done", done: 2, total: 2 });
  });

  test("with no ids is keyed by content where its table says so, and sending it again changes nothing", async () => {
    const s = await newSchema(EITHER, { onTable: { keyFromContent: true } });
    expect((await s.post("/index?wait", `a,b\n${X},\n${X},\n${Y},${Z}\n`, CSV)).accepted).toBe(3);
    const again = await s.post("/index", [
      { b: Z, a: Y },
      { a: X, b: "" },
    ]);
    expect(again.records.map(({ status }) => status)).toEqual(["unchanged", "unchanged"]);
    expect(await s.get("/stats")).toMatchObject({ records: 3, entities: 2 });
  });

  test("larger than commitSize gives the entities of single records", async () => {
    const s = await newSchema(EITHER, { commitSize: 7 });
    const lines = Array.from({ length: 100 }, (_, n) => JSON.stringify({ id: n, a: code(n % 40), b: code(1000 + n) }));
    await s.post("/index", gzipSync(lines.join("\n")), { "content-type": "application/x-ndjson" });
    const groups = await s.groups();
    expect([groups.length, groups[0]]).toEqual([40, "0 40 80"]);
  });

  test("that cannot be read to its end, or is a dry run, stores nothing", async () => {
    const s = await newSchema(EITHER, { commitSize: 2 });
    const csv = `id,a\n${Array.from({ length: 20_000 }, (_, n) => `${n},${code(n)}\n`).join("")}`;
    expect((await s.send("POST", "/index", gzipSync(csv).subarray(0, -3000), CSV)).status).toBe(400);
    expect((await s.post("/index?dryRun", "id,a\n1,x\n", CSV)).accepted).toBe(1);

    const socket = net.connect(Number(server.env.PORT), "127.0.0.1");
    socket.end(
      `POST /index?schema=${s.name} HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/csv\r\nContent-Length: 9999999\r\n\r\n${csv}`,
    );
    await once(socket.resume(), "close");
    expect((await s.get("/stats")).records).toBe(0);
  });
});

describe("reading", () => {
  test("/match leaves out the record itself and stores nothing; /search takes a part", async () => {
    const s = await newSchema([rule(["a", "b"])]);
    await s.index([
      { id: "p", a: X, b: Y },
      { id: "q", a: X, b: Y },
    ]);
    const keysOf = ({ matches }) => matches.map((match) => match.key);
    expect(keysOf(await s.post("/match", { id: "p", a: X, b: Y }))).toEqual(["q"]);
    expect((await s.post("/match/T", [{ a: X, b: Y }, { a: X }])).results.map(keysOf)).toEqual([["p", "q"], []]);
    expect(keysOf(await s.post("/search", { a: X }))).toEqual(["p", "q"]);
    const { pairs } = await s.post("/match?among=true", [{ a: Z, b: Y }, { a: X }, { a: Z, b: Y }]);
    expect(pairs).toMatchObject([{ a: 0, b: 2, score: 100 }]);
    expect((await s.post("/compare", { a: { a: X, b: Y }, b: { a: X } })).sharedKeys).toMatchObject([
      { indexName: "aIdx" },
    ]);
    expect((await s.get("/stats")).records).toBe(2);
  });

  test("records are listed by page and by identity", async () => {
    const s = await newSchema(EITHER);
    await s.index(["a", "b", "c", "d", "e"].map((id) => ({ id })));
    await s.post("/index?system=erp", { id: "a" });
    expect((await allPages(s.get, "/records?limit=2")).map((each) => each.key).join("")).toBe("abcdea");
    expect(await s.get("/records?key=a&system=erp")).toMatchObject({ total: 1, items: [{ key: "a", system: "erp" }] });
    expect((await s.send("GET", "/records?cursor=nonsense")).status).toBe(422);
  });

  test("an id of one schema is unknown to another", async () => {
    const [one, two] = [await newSchema(EITHER), await newSchema(EITHER)];
    const { p } = await one.index([{ id: "p", a: X }]);
    await two.index([{ id: "p", a: X }]);
    expect((await two.send("DELETE", `/records/${p._id}`)).status).toBe(404);
    expect((await server.get(`/records/${p._id}`)).key).toBe("p");
  });

  test("CSV export has every field, and keeps formulas as text unless raw", async () => {
    const s = await newSchema(EITHER);
    await s.index([
      { id: "p", key: "own" },
      { id: "q", note: { text: "=1+1" } },
    ]);
    const [header, , second] = (await s.get("/export?format=csv")).trimEnd().split(/\r?\n/);
    expect(header).toBe("_id,table,system,key,entityId,id,record.key,note.text");
    expect(second).toMatch(/,q,,'=1\+1$/);
    expect(await s.get("/export?format=csv&raw=true")).toMatch(/,q,,=1\+1/);
  });

  test("a crowded key is reported and gives no candidates, while twins still meet", async () => {
    const s = await newSchema([rule(["a"])], { onTable: { keyThreshold: 3 } });
    const crowd = Array.from({ length: 4 }, (_, n) => ({ id: `c${n}`, a: X, b: code(n) }));
    await s.index([...crowd, { ...crowd[0], id: "twin" }]);
    expect(await s.groups()).toEqual(["c0 twin", "c1", "c2", "c3"]);
    expect((await s.post("/match", { a: X })).matches).toEqual([]);
    expect((await s.get("/keys/crowded")).items).toMatchObject([{ indexName: "aIdx", records: 4, threshold: 3 }]);
  });

  test("unknown routes, methods and parameters' values are named", async () => {
    expect((await server.send("GET", "/nowhere")).status).toBe(404);
    expect((await server.send("GET", "/index")).headers.get("allow")).toBe("POST");
    expect((await server.send("GET", "/records/%zz")).status).toBe(400);
    expect((await server.send("GET", "/export?schema=dates&format=pdf")).body.detail).toMatch(/format.*ndjson/);
  });
});

test("onefold load and export move files in and out", async () => {
  const s = await newSchema(EITHER);
  const [input, output] = ["in.csv", "out.ndjson"].map((file) => path.join(server.folder, file));
  fs.writeFileSync(input, `id,a\n1,${X}\n2,${X}\n,${Y}\n`);
  const remote = ["--url", server.url, "--schema", s.name];
  const load = server.spawn(["load", input, ...remote]);
  expect(await load.ended).toBe(1);
  expect(load.output).toMatch(/in\.csv:4: .*\bid\b[^]*2 records loaded, 1 row refused[^]*2 records in 1 entity/);

  expect(await server.spawn(["export", "--what", "golden", "--out", output, ...remote]).ended).toBe(0);
  expect(parseLines(fs.readFileSync(output, "utf8"))).toMatchObject([{ size: 2, golden: { a: X } }]);
  const missing = server.spawn(["load", "nowhere.csv", ...remote]);
  await eventually("load has ended", () => !missing.running);
  expect([await missing.ended, missing.output]).toEqual([
    1,
    expect.stringMatching(/^onefold: nowhere\.csv: [^\n]+\n$/),
  ]);
});
