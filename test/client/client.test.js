import fs from "node:fs";
import path from "node:path";
import { Readable } from "node:stream";
import { inspect } from "node:util";
import * as client from "../../src/client/index.ts";
import { packagePath } from "../../src/package-path.ts";
import { blocksOf, PEOPLE, run } from "../http/examples.js";
import { scratchFolder } from "../support/programs.js";
import { flatDefinition } from "../support/schemas.js";
import { TestServer } from "../support/server.js";

const NAMES = flatDefinition("names", { name: "MatchPersonName" });
const server = new TestServer([PEOPLE, NAMES], { API_KEYS: "ada:admin:top-secret,rob:reader:read-only" });
const requests = [];
const counting = (url, init) => (requests.push(url.pathname), fetch(url, init));
const connect = (options) =>
  client.createClient({ url: server.url, key: "top-secret", schema: "names", fetch: counting, ...options });
let api;

beforeAll(async () => {
  server.headers = { authorization: "Bearer top-secret" };
  await server.start();
  api = connect();
});
beforeEach(() => void requests.splice(0));
afterAll(() => server.close());

test("a list fetches a page only when it is needed", async () => {
  await api.index(
    ["Ann Lee", "Bob Day", "Cy Young", "Di Moss", "Ed Vane"].map((name, id) => ({ id, name })),
    { wait: true },
  );
  requests.length = 0;
  const list = api.records.list({ limit: 2 });
  expect(requests).toEqual([]);
  for await (const { key } of list) if (key === "2") break;
  expect(requests).toHaveLength(2);
  expect((await list.toArray()).map(({ key }) => key)).toEqual(["0", "1", "2", "3", "4"]);
  const { next } = await list.page();
  expect(await list.page(next)).toMatchObject({ total: 5, items: [{ key: "2" }, { key: "3" }] });
});

test("following the feed gives each event once, until it is aborted", async () => {
  const stop = new AbortController();
  const [first, ...others] = await api.changes.list().toArray();
  const feed = api.changes.follow({ after: first.cursor, limit: 2, pollMs: 10, signal: stop.signal });
  for (const event of others) expect((await feed.next()).value).toEqual(event);
  const waiting = feed.next();
  const { records } = await api.index({ id: "new", name: "Flo Hart" });
  expect((await waiting).value).toMatchObject({ type: "created", added: [records[0]._id] });
  const ending = feed.next();
  stop.abort();
  await expect(ending).rejects.toMatchObject({ name: "AbortError" });
});

test("problems are typed errors", async () => {
  const failure = (promise) => promise.catch((error) => error);
  const upload = Readable.from([Buffer.from("id,name\n1,A\n")]);
  const errors = [
    await failure(connect({ key: "wrong" }).stats()),
    await failure(connect({ key: "wrong" }).indexFile(upload)),
    await failure(connect({ key: "read-only" }).collection("c").drop()),
    await failure(api.records.get("a/b?c")),
    await failure(api.index({ id: 1, name: "x".repeat(2 ** 20) })),
    await failure(api.schemas.put("names", {})),
  ];
  expect(errors.map(({ name }) => name)).toEqual(
    ["Unauthorized", "Unauthorized", "Forbidden", "NotFound", "TooLarge", "Invalid"].map((kind) => `${kind}Error`),
  );
  expect(errors[3]).toBeInstanceOf(client.OnefoldError);
  expect(errors[3]).toMatchObject({
    status: 404,
    message: 'There is no record "a/b?c".',
    requestId: expect.any(String),
  });
  expect(errors[5].problem.errors).not.toHaveLength(0);
  await expect(api.records.delete("..")).rejects.toThrow('".." is no id or name.');
  expect(inspect([api.collection("c"), errors], { depth: 9, showHidden: true })).not.toContain("top-secret");
});

test("a record comes back as it was sent, with long numbers, __proto__ and the deepest nesting", async () => {
  const deep = JSON.parse(`${"[".repeat(99)}1${"]".repeat(99)}`);
  const exact = new client.LosslessNumber("0.12345678901234567890123");
  const sent = { ...JSON.parse('{"__proto__": {"a": 1}}'), id: 12345678901234567891n, exact, plain: 1.5, deep };
  const [{ _id, key }] = (await api.index(sent)).records;
  const { record } = await api.records.get(_id);
  expect([key, record.id.toString(), record.exact, record.plain, record.deep]).toEqual([
    String(sent.id),
    key,
    exact,
    1.5,
    deep,
  ]);
  expect(Object.keys(record)).toEqual(Object.keys(sent));
  await expect(api.index({ id: "n", size: NaN })).rejects.toThrow('"size" is NaN');
});

describe("a collection", () => {
  test("has monsterDB's commands", async () => {
    const pets = connect({ database: "zoo" }).collection("pets.small");
    expect(await pets.createCollection()).toMatchObject({ created: true });
    expect(await pets.insertOne({ _id: 1, name: "Rex" })).toEqual({ insertedId: 1 });
    await expect(pets.insertOne({ _id: 1 })).rejects.toBeInstanceOf(client.ConflictError);
    expect(await pets.insertMany([{ _id: 2, name: "Tom" }])).toEqual({ insertedCount: 1, insertedIds: [2] });
    expect(await pets.save({ _id: 3, name: "rio" })).toEqual({ _id: 3 });
    expect(await pets.saveMany([{ _id: 4, name: "Zed" }])).toEqual({ savedCount: 1, savedIds: [4] });
    expect(await pets.updateMany({ name: /^r/i }, { $set: { age: 2 } })).toEqual({ matchedCount: 2, modifiedCount: 2 });
    expect(await pets.updateOne({ _id: 5 }, { $set: { age: 9 } }, { upsert: true })).toMatchObject({ upsertedId: 5 });
    expect(await pets.replaceOne({ _id: 5 }, { name: "Max" })).toMatchObject({ modifiedCount: 1 });
    expect(await pets.findOneAndUpdate({ _id: 1 }, { $inc: { age: 1 } }, { returnDocument: "after" })).toMatchObject({
      age: 3,
    });
    expect(await pets.findOneAndReplace({ _id: 4 }, { name: "Zoe" })).toEqual({ _id: 4, name: "Zed" });
    expect([await pets.findOne({ _id: 2 }, { _id: 0 }), await pets.findOne({ _id: 9 })]).toEqual([
      { name: "Tom" },
      null,
    ]);
    expect(await pets.distinct("age")).toEqual(expect.arrayContaining([2, 3]));
    expect(await pets.createIndex({ name: 1 }, { unique: true })).toEqual({ name: "name_1", created: true });
    expect(await pets.explain({ name: "Tom" })).toMatchObject({ indexes: ["name_1"] });
    expect(await pets.rebuildIndex("name_1")).toMatchObject({ name: "name_1" });
    expect(await pets.dropIndex("name_1")).toMatchObject({ dropped: true });
    expect(await pets.listIndexes().toArray()).toHaveLength(1);
    expect(await api.collection("pets.small").count()).toBe(0);
    await expect(pets.deleteMany({ _id: undefined })).rejects.toThrow("The filter's _id is undefined.");
    expect([await pets.deleteOne({}), await pets.deleteMany({})]).toEqual([{ deletedCount: 1 }, { deletedCount: 4 }]);
    expect(await pets.drop()).toMatchObject({ dropped: true });
  });

  test("can be fuzzy", async () => {
    const guests = api.collection("guests");
    await guests.createFuzzyCollection({ ...NAMES, SchemaName: "guests" });
    await guests.applyFuzzy({ ...NAMES, SchemaName: "guests", commitSize: 50 });
    await guests.insertOne({ id: "1", name: "Robert Smith" });
    await server.settled("guests");
    expect(await guests.findFuzzy({ name: "Bob Smith" }).toArray()).toMatchObject([{ key: "1", score: 100 }]);
  });

  test("finds lazily, and in MongoDB's order however the calls are chained", async () => {
    const numbers = api.collection("numbers");
    await numbers.insertMany(Array.from({ length: 3000 }, (_, n) => ({ _id: n, n, text: "é€".repeat(20) })));
    requests.length = 0;
    const all = numbers.find();
    const some = all.project({ _id: 1 }).limit(2).skip(1).sort({ n: -1 });
    expect(requests).toEqual([]);
    expect(await some.toArray()).toEqual([{ _id: 2998 }, { _id: 2997 }]);
    expect(await all.first()).toMatchObject({ _id: expect.any(Number) });
    expect((await all.toArray()).filter(({ text }) => text === "é€".repeat(20))).toHaveLength(3000);
  });

  test("throws where a statement fails after its first document", async () => {
    await api.collection("divisors").insertMany([
      { _id: 1, by: 1 },
      { _id: 2, by: 0 },
    ]);
    const read = [];
    const reading = async () => {
      for await (const each of api.query("db.divisors.find() | addFields({x: {$divide: [1, $by]}})")) read.push(each);
    };
    await expect(reading()).rejects.toMatchObject({ name: expect.stringMatching(/^(Invalid|Connection)Error$/) });
    expect(read.length).toBeLessThan(2);
  });
});

test("the examples of docs/client.md compile and run for a user who has only the client's own dependencies", async () => {
  const folder = scratchFolder();
  const modules = path.join(folder, "node_modules");
  for (const part of ["package.json", "dist/client", "dist/http/shapes"]) {
    fs.cpSync(packagePath(part), path.join(modules, "onefold", part), { recursive: true });
  }
  const { dependencies } = JSON.parse(fs.readFileSync(packagePath("package.json"), "utf8"));
  for (const name of ["zod", "lossless-json"].filter((each) => each in dependencies)) {
    fs.symlinkSync(packagePath(`node_modules/${name}`), path.join(modules, name));
  }
  const program = blocksOf("client.md", server.url)
    .map(({ code }) => code)
    .join("")
    .replace("schema:", 'key: "top-secret", schema:');
  fs.writeFileSync(path.join(folder, "example.mjs"), program);
  const mistakes = [
    "best?.scor;",
    "void onefold.decisions.create('a', 'b', 'maybe');",
    "(await onefold.index({})).records[0]?.entityId;",
  ];
  fs.writeFileSync(path.join(folder, "example.mts"), [program, ...mistakes].join("\n// @ts-expect-error\n"));
  const compilerOptions = { strict: true, module: "nodenext", lib: ["es2022", "dom"], types: [], noEmit: true };
  fs.writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["example.mts"] }));

  const compiled = await run(process.execPath, [packagePath("node_modules/typescript/bin/tsc"), "-p", folder]).catch(
    (error) => error,
  );
  expect([compiled.stdout, compiled.code]).toEqual(["", undefined]);
  const { stdout } = await run(process.execPath, [path.join(folder, "example.mjs")], { env: { NO_COLOR: "1" } });
  expect(stdout.trim().split("\n")).toEqual(Array.from(program.matchAll(/; \/\/ (.*)/g), ([, shown]) => shown));
});
