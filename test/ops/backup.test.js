import fs from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { packagePath } from "../../src/package-path.ts";
import { checkBackup, decodeBackup, encodeBackup } from "../../src/service/backup/file.ts";
import { dump } from "../../src/store/backup/dump.ts";
import { replaceTables } from "../../src/store/backup/load.ts";
import { inTransaction, openDatabase } from "../../src/store/postgres/database.ts";
import { latestVersion, lockFormat, migrate, readFormat, upgrade } from "../../src/store/postgres/migrate.ts";
import { readCustomMapset } from "../../src/store/schemas/schema-files.ts";
import { codes, EITHER, X } from "../service/fixtures.js";
import { freshDatabase, queryOnce } from "../support/database.js";
import { eventually, scratchFolder } from "../support/programs.js";
import { dynamicRule, rule } from "../support/schemas.js";
import { parseLines, TestServer } from "../support/server.js";
import { answersOf, CLUBS, fill, MEMBERS } from "./content.js";
import { proxyDatabase } from "./proxy.js";

const MAPSET = [dynamicRule("MatchString", "TR", ["COLOUR"], "COLOR")];
const source = new TestServer([codes("pairs", EITHER)]);
// Its schemas get the same ids and generations as the source's, and mean something else.
const target = new TestServer([{ ...CLUBS, Rules: [rule(["email"])] }, codes("own", EITHER)]);
const file = path.join(scratchFolder(), "all.backup");
const pools = [];
let answers;

beforeAll(async () => {
  source.drop("mapset.custom", MAPSET);
  await Promise.all([source.start(), target.start()]);
  answers = await answersOf(source.url, await fill(source.url));
});
afterAll(() => Promise.all([source.close(), target.close(), ...pools.map((pool) => pool.end())]));

function open(connectionString) {
  pools.push(openDatabase({ connectionString }, () => undefined));
  return pools.at(-1);
}

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

async function onefold(server, ...args) {
  const child = server.spawn([...args, "--url", server.url]);
  return { status: await child.ended, output: child.output };
}

const restore = (bytes) => target.send("POST", "/restore", bytes, { "content-type": "application/gzip" });
const partsOf = (bytes) => all(decodeBackup([bytes]));
const forge = async (change) => Buffer.concat(await all(encodeBackup(change(await partsOf(fs.readFileSync(file))))));
const rowsAt = (parts, name) => parts.findIndex(({ table }) => table === name) + 1;

/** Makes the target as it was before any restore. */
const emptyTarget = async () => {
  const database = open(target.databaseUrl);
  const { tables } = await readFormat(database);
  await eventually("the target is empty", () => database.query(`TRUNCATE ${tables.join()}`).catch(() => false));
};

const CATALOGUE = `SELECT indexdef AS text FROM pg_indexes WHERE schemaname = 'public' UNION ALL
  SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace ORDER BY 1`;

test("a backup is taken while writes go on, and only its owner can read it", async () => {
  // With grouping held up, the backup has matching that is still to do.
  const blocker = await open(source.databaseUrl).connect();
  await blocker.query("BEGIN; SELECT FROM groupings FOR UPDATE");
  let isWriting = true;
  const writing = (async () => {
    for (let n = 0; isWriting; n++)
      await source.post(
        "/index?schema=pairs",
        ["p", "q"].map((id) => ({ id: id + n, a: X + n })),
      );
  })();
  const { status, output } = await onefold(source, "backup", file);
  isWriting = false;
  await writing;
  blocker.release(true);
  expect({ status, output }).toEqual({ status: 0, output: `Wrote and checked ${file}.\n` });
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);
});

test("a write that commits during a backup is in none of its tables", async () => {
  const parts = dump(open(source.databaseUrl))[Symbol.asyncIterator]();
  await parts.next();
  await source.index("pairs", [{ id: "latecomer", b: X }]);
  const text = Buffer.concat((await all(parts)).flatMap(({ rows }) => rows ?? [])).toString();
  expect([text.includes("orla@"), text.includes("latecomer")]).toEqual([true, false]);
});

test("a file that is cut or changed anywhere is found out", async () => {
  const text = gunzipSync(fs.readFileSync(file));
  const packed = gzipSync(text);
  const place = fc.noBias(fc.nat());
  const flipped = (bytes, at) => bytes.with(at, bytes[at] ^ 1);
  const property = fc.asyncProperty(place, async (at) => {
    const spoilt = [
      packed.subarray(0, at % packed.length),
      gzipSync(text.subarray(0, at % text.length), { level: 0 }),
      gzipSync(flipped(text, at % text.length), { level: 0 }),
      Buffer.concat([packed, packed]),
    ];
    for (const bytes of spoilt) await expect(checkBackup([bytes])).rejects.toMatchObject({ name: "Problem" });
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
  expect(await checkBackup([packed])).toBe(await latestVersion());
});

test.each([
  ["cut short", () => fs.readFileSync(file).subarray(0, -5), 400, "damaged or cut short"],
  ["no backup", () => Buffer.from("id,name\n"), 400, "not a onefold backup"],
  ["in a newer wrapping", () => gzipSync("onefold backup 2\n"), 409, "newer onefold"],
  ["in a newer format", () => forge((parts) => parts.with(0, { format: 999 })), 409, "newer onefold"],
  [
    "SQL in place of a name",
    () => forge((parts) => parts.with(1, { table: "changes FROM PROGRAM 'true'; --", columns: [] })),
    422,
    "does not fit",
  ],
  [
    "SQL in place of a row",
    () => forge((parts) => parts.with(rowsAt(parts, "schemas"), { rows: Buffer.from("DROP TABLE records;\n") })),
    422,
    "does not fit",
  ],
])("a file that is %s is refused, and changes nothing", async (_, bytesOf, status, detail) => {
  const before = await target.get("/schemas");
  expect((await restore(await bytesOf())).body).toMatchObject({ status, detail: expect.stringContaining(detail) });
  expect(await target.get("/schemas")).toEqual(before);
});

test("a restore gives the same answers, goes on matching, and leaves others' tables alone", async () => {
  await queryOnce(target.databaseUrl, "CREATE TABLE invoices AS SELECT 7 AS number");
  for (const schema of ["clubs", "own"]) await target.post(`/match?schema=${schema}`, MEMBERS[0]);
  const { status, output } = await onefold(target, "restore", file);
  expect(output).toMatch(/^warning: clubs.json differs from the backup.*\nRestored .*\n {2}clubs: 8 records\n/);
  expect(status).toBe(0);

  expect(await answersOf(target.url, Object.keys(answers))).toEqual(answers);
  expect(await queryOnce(target.databaseUrl, CATALOGUE)).toEqual(await queryOnce(source.databaseUrl, CATALOGUE));
  expect(await queryOnce(target.databaseUrl, "TABLE invoices")).toEqual([{ number: 7 }]);
  const groups = await target.groups("pairs");
  expect(groups).toEqual(expect.arrayContaining(["p0 q0"]));
  expect(parseLines(await target.get("/export?schema=pairs")).length % 2).toBe(0);

  const newcomer = [{ ...MEMBERS[2], id: "b3", System: "till" }];
  const { b3 } = await source.index("clubs", newcomer);
  expect(await target.index("clubs", newcomer)).toEqual({ b3 });
  await target.post("/collections/other/insertOne", [{ n: 1 }]);
  expect((await target.send("POST", "/collections/notes/insertOne", [{ text: "\u0000" }])).status).toBe(409);
  expect((await restore(fs.readFileSync(file))).body).toMatchObject({ status: 409 });
});

test("the restored schemas and mapset outlast a change in schemaDir, until their own file changes", async () => {
  const versions = async () =>
    Object.fromEntries((await target.get("/schemas")).items.map(({ name, version }) => [name, version]));
  target.drop("late.json", codes("late", EITHER));
  await eventually("the new file is taken in", async () => (await versions()).late);
  expect(await versions()).toEqual({ clubs: 1, pairs: 1, own: 1, late: 1 });
  expect(await readCustomMapset(open(target.databaseUrl))).toMatchObject([{ parent: "COLOR" }]);
  target.drop("clubs.json", { ...CLUBS, Rules: [rule(["code"])] });
  await eventually("the changed file is taken in", async () => (await versions()).clubs === 2);
});

describe("stored formats", () => {
  const folder = packagePath("test/ops/formats");
  const formats = fs.readdirSync(folder).flatMap((name) => /^(\d+)\.backup$/.exec(name)?.[1] ?? []);

  test("today's has a fixture, which node scripts/format-fixture.js writes", async () => {
    expect(formats).toContain(String(await latestVersion()));
  });

  // A newer engine matches again, and may then score, explain and report otherwise.
  const isStored = ([question]) => /^db\.|^\/export\?schema|^\/(decisions|records|schemas)/.test(question);

  test.each(formats)("data in format %s opens", async (format) => {
    await emptyTarget();
    fs.rmSync(target.schemaDir, { recursive: true, force: true });
    expect((await restore(fs.readFileSync(path.join(folder, `${format}.backup`)))).status).toBe(200);
    await target.settled("clubs");
    const given = JSON.parse(fs.readFileSync(path.join(folder, `${format}.answers`), "utf8"));
    const now = await answersOf(target.url, Object.keys(given));
    expect(now).toMatchObject(Object.fromEntries(Object.entries(given).filter(isStored)));
  });

  test("a backup of the first format is migrated", async () => {
    const [old, fresh] = [open(await freshDatabase()), open(await freshDatabase())];
    await inTransaction(old, (sql) => lockFormat(sql).then(() => upgrade(sql, { to: 1 })));
    await old.query("INSERT INTO schemas (name) VALUES ('early')");
    await migrate(fresh);
    const parts = dump(old)[Symbol.asyncIterator]();
    expect((await parts.next()).value).toEqual({ format: 1 });
    await inTransaction(fresh, (transaction) => replaceTables(transaction, 1, parts));
    expect(await readFormat(fresh)).toEqual(await readFormat(open(source.databaseUrl)));
    await fresh.query("INSERT INTO schemas (name) VALUES ('next')");
    expect((await fresh.query("SELECT id FROM schemas ORDER BY name")).rows).toEqual([{ id: 1 }, { id: 2 }]);
  });
});

describe("a backup that breaks off", () => {
  beforeAll(() =>
    queryOnce(
      source.databaseUrl,
      "INSERT INTO record_versions (record, sequence, changed_at, body) SELECT 1, n, now(), repeat('x', 1000) FROM generate_series(1, 5000) n",
    ),
  );

  test.each(["its reader stops", "its connection is cut"])("gives its connection back when %s", async (cause) => {
    const proxy = await proxyDatabase(source.databaseUrl);
    const database = open(proxy.url);
    async function read() {
      for await (const { rows } of dump(database)) {
        if (!rows?.includes("xxxx")) continue;
        if (cause === "its reader stops") return "stopped";
        proxy.cut();
      }
      return "whole";
    }
    expect(await read().catch(() => "stopped")).toBe("stopped");
    expect(database.totalCount).toBe(0);
    proxy.close();
  });

  test("leaves the earlier file as it was", async () => {
    const before = fs.readFileSync(file);
    const blocker = await open(source.databaseUrl).connect();
    await blocker.query("BEGIN; LOCK TABLE reviews");
    const running = onefold(source, "backup", file);
    const ending = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
      WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE 'LOCK%'`;
    await eventually("the backup waits", async () => (await queryOnce(source.databaseUrl, ending)).length);
    blocker.release(true);
    expect(await running).toEqual({ status: 1, output: expect.stringMatching(/^onefold: .*\n$/) });
    expect(fs.readFileSync(file).equals(before)).toBe(true);
    expect(fs.readdirSync(path.dirname(file))).toEqual(["all.backup"]);
  });
});
