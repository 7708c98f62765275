import fs from "node:fs";
import { run } from "../http/examples.js";
import { eventually } from "../support/programs.js";
import { flatDefinition } from "../support/schemas.js";
import { ONEFOLD, TestServer } from "../support/server.js";
import { anagramSource, csvOf, folderWith, GROUPS, ROWS, WORDS } from "./support.js";

const CSV = { "content-type": "text/csv" };
const at = folderWith({ "a.mjs": anagramSource(), "other.mjs": anagramSource("score: () => 100") });
const PLUGINS = at("a.mjs");
const named = expect.stringContaining(`MatchAnagram of the plug-in ${PLUGINS}`);

// One story: each test leaves the server as the next needs it.
let server;
beforeAll(async () => {
  const plain = flatDefinition("plain", { word: "MatchString" });
  server = await new TestServer([WORDS, plain, { ...WORDS, SchemaName: "spare" }], { PLUGINS }, [
    "--no-worker",
  ]).start();
});
afterAll(() => server.close());

test("workers that lack the plug-in, or have another version, take none of its work", async () => {
  await server.post("/index?schema=words", ROWS);
  const workers = [server.startWorker({ PLUGINS: "" }), server.startWorker({ PLUGINS: at("other.mjs") })];
  await server.index("plain", ROWS);
  await workers[0].until("it warns", () => workers[0].output.includes("MatchAnagram comes from a plug-in"));
  await workers[1].until("it warns", () => workers[1].output.includes("MatchAnagram comes from another version"));
  expect(await server.get("/stats?schema=words")).toMatchObject({ pending: ROWS.length, links: 0 });
  await workers[1].stop();

  server.startWorker();
  expect(await server.groups("words")).toEqual(GROUPS);
  await server.index("spare", ROWS);
  expect((await server.get("/set-aside?schema=words")).total).toBe(0);
});

test("a value that it fails on is refused, or stored and set aside", async () => {
  const refused = await server.send("POST", "/index?schema=words", { id: "7", word: "boom" });
  expect([refused.status, refused.body.detail]).toEqual([422, named]);
  const loaded = await server.post("/index?schema=words&wait=true", "id,word\n7,boom\n8,listenzz\n", CSV);
  expect(loaded).toMatchObject({ accepted: 1, rejected: [{ line: 2, detail: named }], warnings: [named] });
  expect((await server.get("/set-aside?schema=words")).items).toMatchObject([{ key: "8", detail: named }]);
  expect(await server.groups("words")).toEqual([...GROUPS, "8"]);
});

const setAsideOf = async (name) => ({
  stats: (await server.get(`/stats?schema=${name}`)).setAside,
  job: (await server.get(`/jobs?schema=${name}`)).items[0].setAside,
  metric: Number(new RegExp(`set_aside_records{schema="${name}"} (\\d+)`).exec(await server.get("/metrics"))[1]),
  warnings: (await server.get("/schemas")).items
    .find((each) => each.name === name)
    .warnings.map(({ message }) => message),
});

test("a write and a load name their records that are set aside, which are counted", async () => {
  const { warnings } = await server.post("/index?schema=spare&wait=true", [ROWS[0], { id: "a", word: "silentzz" }]);
  expect(warnings).toEqual([named]);
  expect(warnings[0]).toContain('record "a"');

  fs.writeFileSync(at("more.csv"), "id,word\nb,listentzz\nc,fine\n");
  const command = [ONEFOLD, "load", at("more.csv"), "--schema", "spare", "--url", server.url];
  const { code, stderr } = await run(process.execPath, command).catch((error) => error);
  expect([code, stderr, stderr.match(/(?<=The record )".*?"/g)]).toEqual([1, named, ['"b"']]);
  expect(await setAsideOf("spare")).toEqual({ stats: 2, job: 1, metric: 2, warnings: expect.arrayContaining([named]) });

  for (const { _id, key } of (await server.get("/records?schema=spare")).items)
    if (/[a-c]/.test(key)) await server.send("DELETE", `/records/${_id}?schema=spare&wait=true`);
  expect(await setAsideOf("spare")).toEqual({ stats: 0, metric: 0, warnings: expect.not.arrayContaining([named]) });
});

test("the threads that read a large file and infer a schema have it too", async () => {
  const rows = Array.from({ length: 20_000 }, (_, row) => ({ id: row, word: row === 9 ? "boom" : "x" }));
  const tried = await server.post(
    "/index?schema=words",
    csvOf(rows.map(({ id, word }) => ({ id: `x${id}`, word }))),
    CSV,
  );
  expect(tried).toMatchObject({ accepted: rows.length - 1, rejected: [{ line: 11, detail: named }] });

  const inferred = await server.post("/infer?class=word:MatchAnagram", csvOf(ROWS), CSV);
  expect(inferred.classes).toContainEqual({ name: "MatchAnagram", compares: "a jumbled word" });
  expect(inferred.columns).toContainEqual(expect.objectContaining({ name: "word", matchClass: "MatchAnagram" }));
  await server.settled("words");
});

const statusOf = async () => (await server.get("/schemas")).items.find(({ name }) => name === "words");
const smallGroups = async () => (await server.groups("words")).filter((keys) => !keys.includes("x"));

test("a server without it starts, keeps the records, and says what it lacks", async () => {
  server.env.PLUGINS = "";
  await server.restart();
  const lacking = expect.stringContaining("MatchAnagram comes from a plug-in");
  expect(await statusOf()).toMatchObject({ version: 1, status: "invalid", errors: [{ message: lacking }] });
  for (const route of ["/index", "/match"]) {
    const { status, body } = await server.send("POST", `${route}?schema=words`, ROWS[0]);
    expect([status, body.detail]).toEqual([503, lacking]);
  }
  expect((await server.get("/records?schema=words&key=1")).items).toMatchObject([{ record: ROWS[0] }]);
  await server.index("plain", [{ id: "9", word: "fine" }]);
});

test("it can still move a schema to another class", async () => {
  await server.put("/schemas/spare", flatDefinition("spare", { word: "MatchString" }));
  expect(await server.groups("spare")).toEqual(["1", "2", "3", "4", "5 6"]);
});

test("a plug-in that has changed makes its schemas rebuild", async () => {
  fs.writeFileSync(PLUGINS, anagramSource("score: (a, b) => (b.endsWith('zz') && a.length === 6 ? 100 : 0)"));
  server.env.PLUGINS = PLUGINS;
  await server.restart();
  server.startWorker();
  await eventually("it is rebuilt", async () => (await statusOf()).status === "ready");
  expect(await smallGroups()).toEqual(["1 2 8", "3", "4", "5", "6"]);
  expect((await server.get("/set-aside?schema=words")).total).toBe(0);
});

async function restartWith(changes) {
  fs.writeFileSync(PLUGINS, anagramSource(changes));
  await server.restart();
}

test("a rebuild that would fail on most records is not begun", async () => {
  const { version } = await statusOf();
  await restartWith("keys() { throw new Error('no keys'); }");
  expect(await statusOf()).toMatchObject({ version, status: "invalid", errors: [{ message: named }] });
  expect((await server.get("/jobs?schema=words")).items[0]).toMatchObject({ status: "failed", detail: named });
  const { status, body } = await server.send("POST", "/rebuild?schema=words", {});
  expect([status, body.detail]).toEqual([422, expect.stringContaining("no keys")]);
  expect(await smallGroups()).toEqual(["1 2 8", "3", "4", "5", "6"]);
});

test("the few records that a rebuild fails on are logged without their values, and counted", async () => {
  await restartWith("score: () => 0, keys: (value) => (value === 'aelnnrt' ? 7 : [value])");
  const worker = server.startWorker();
  await eventually("it is rebuilt", async () => (await statusOf()).status === "ready");
  expect(await setAsideOf("words")).toEqual({ stats: 1, job: 1, metric: 1, warnings: expect.arrayContaining([named]) });
  expect(worker.output).toContain(`MatchAnagram of the plug-in ${PLUGINS} failed in keys`);
  expect(worker.output).not.toContain("aelnnrt");
});
