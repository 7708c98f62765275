import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import fc from "fast-check";
import pg from "pg";
import { eventually } from "../support/programs.js";
import { parseLines, TestServer } from "../support/server.js";
import { code, CSV, EITHER, schemasOn, X, Y } from "./fixtures.js";

const server = new TestServer();
const fresh = schemasOn(server);
beforeAll(() => server.start());
afterAll(() => server.close());

const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const csv = (...rows) => ["id,a,b", ...rows, ""].join("\n");
const plain = (ids) => ids.map((id) => `${id},${code(id)},`);
const keysOf = async (s) => (await s.groups()).flatMap((group) => group.split(" "));

async function loading(settings) {
  const s = await fresh(EITHER, settings);
  const send = (text, query = "") => s.send("POST", `/index?wait&${query}`, text, CSV);
  return { ...s, load: async (text, query = "") => s.post(`/index?wait&${query}`, text, CSV), try: send };
}

describe("a load", () => {
  test("gives the same counts in a dry run, in its reply and in its job", async () => {
    const s = await loading({ commitSize: 3 });
    await s.load(csv(...plain(range(0, 10))));
    const text = csv(...plain(range(1, 8)), `8,${X},`, `9,${Y},`, ...plain([10, 11, 12]), `12,${X},`);
    const counts = { created: 3, updated: 2, unchanged: 7, deleted: 1, suppressed: 0 };
    const before = await s.get("/export?format=ndjson");
    const tried = await s.load(text, "snapshot&dryRun");
    expect(tried).toMatchObject({ ...counts, accepted: 12, rejectedCount: 1, held: 10 });
    expect([await s.get("/export?format=ndjson"), (await s.get("/jobs")).total]).toEqual([before, 1]);
    const { job, ...reply } = await s.load(text, "snapshot&name=night.csv");
    expect(reply).toEqual(tried);
    const shown = { status: "done", file: "night.csv", undoable: true, counts: { ...counts, rejected: 1 } };
    expect(await s.get(`/jobs/${job}`)).toMatchObject(shown);
  });

  test("warns where it replaces most records and lacks a compared column", async () => {
    const s = await loading();
    const file = (header, c) => [header, ...range(0, 10).map((id) => `${id},${code(id)},${code(-id)},${c}`)].join("\n");
    const renamed = file("id,a,bee,c", X);
    expect((await s.load(renamed, "dryRun")).warnings).toEqual([]);
    await s.load(file("id,a,b,c", X));
    expect(await s.load(file("id,a,b,c", Y), "dryRun")).toMatchObject({ updated: 10, warnings: [] });
    for (const query of ["dryRun", "snapshot"])
      expect((await s.load(renamed, query)).warnings).toEqual([expect.stringMatching(/lacks "b",.*renamed/)]);
  });

  test("keeps all its rejected rows, in order", async () => {
    const s = await loading({ commitSize: 500 });
    const { job } = await s.load(csv(",=1+1,Zoë", ...range(0, 1200).map((id) => `${id},a,b,extra`), "1,\0,"));
    const { items, total } = await s.get(`/jobs/${job}/rejected?cursor=1200`);
    expect([total, items.map(({ line }) => line)]).toEqual([1202, [1202, 1203]]);
    const lines = (await s.get(`/jobs/${job}/rejected?format=csv`)).trimEnd().split("\n");
    expect([lines.length, lines[0]]).toEqual([1203, "line,problem,id,a,b,cell 4"]);
    expect(lines.slice(1, 3)).toEqual([
      expect.stringMatching(/^2,.*primary key.*,,'=1\+1,Zoë,$/),
      expect.stringMatching(/^3,.*4 cells.*,0,a,b,extra$/),
    ]);
  });
});

describe("a snapshot", () => {
  test("warns where its system is new beside others", async () => {
    const s = await loading();
    const warningsOf = async (system) => (await s.load(csv(...plain([1, 2])), `snapshot&system=${system}`)).warnings;
    expect([await warningsOf("billing"), await warningsOf("billing")]).toEqual([[], []]);
    expect(await warningsOf("biling")).toEqual([expect.stringMatching(/first snapshot of the system "biling"/)]);
  });

  const all = plain(range(0, 10));

  test.each([
    ["no bytes", "", 409],
    ["only a header", csv(), 409],
    ["a cut row", csv(...all.slice(0, 8)) + "8,ab", 200],
    ["a row with a cell too many", csv(...all.slice(1), `0,${X},a,b`), 200],
    ["a row without its key", csv(...all.slice(1), `,${X},`), 200],
    ["a row that cannot be stored", csv(...all.slice(1), "0,\0,"), 200],
    ["rows that quotes have joined", csv(...all.slice(2), `0,"${X},`, `1,${Y}",`), 200],
  ])("of %s deletes nothing", async (_, text, status) => {
    const s = await loading();
    await s.load(csv(...all));
    expect((await s.try(text, "snapshot&maxDelete=100")).status).toBe(status);
    expect(await keysOf(s)).toHaveLength(10);
  });

  test("whose body breaks off deletes nothing", async () => {
    const s = await loading();
    await s.load(csv(...all));
    const socket = net.connect(server.env.PORT, "127.0.0.1").resume();
    const head = `POST /index?snapshot&maxDelete=100&schema=${s.name} HTTP/1.1\r\nhost: 127.0.0.1:${server.env.PORT}`;
    socket.end(`${head}\r\ncontent-type: text/csv\r\ncontent-length: 9999\r\n\r\n${csv(...all.slice(5))}`);
    await new Promise((closed) => socket.on("close", closed));
    expect(await s.load(csv(...all), "snapshot")).toMatchObject({ unchanged: 10, created: 0 });
  });

  test("over its limit changes nothing, not even the rows that it has", async () => {
    const s = await loading();
    await s.load(csv(...all));
    const { status, body } = await s.try(csv(...all.slice(3), "new,,"), "snapshot");
    expect([status, body, (await keysOf(s)).length]).toMatchObject([409, { deleted: 3, held: 10, maxDelete: 20 }, 10]);
    for (const bad of ["-1", "101", "", "x"]) expect((await s.try("", `snapshot&maxDelete=${bad}`)).status).toBe(422);
    expect((await s.load(csv(...all.slice(2)), "snapshot")).deleted).toBe(2);
  });

  test("stands for the system named, or else for those in its rows, and may be JSON", async () => {
    const s = await loading();
    const rows = (System, ids) => ids.map((id) => ({ id: `${System}${id}`, System }));
    const snapshot = (records, query = "") => s.post(`/index?snapshot&maxDelete=100&${query}`, records);
    await s.index(["p", "q", "r"].flatMap((system) => rows(system, [1, 2, 3])));
    await snapshot([...rows("p", [1, 2]), ...rows("q", [1, 2])]);
    await snapshot([...rows("p", [1]), ...rows("r", [1])], "system=p");
    expect(await keysOf(s)).toEqual(["p1", "q1", "q2", "r1", "r2", "r3"]);
  });

  test("without ids knows its rows by their content, on a thread too", async () => {
    const s = await loading({ onTable: { keyFromContent: true } });
    const text = (count, ...more) =>
      ["x,y", "same,", "same,", ...range(0, count).map((n) => `,${n}`), ...more].join("\n");
    await s.load(text(20));
    const { created, unchanged, deleted } = await s.load(text(19, ...Array(20_000).fill("new,")), "snapshot&dryRun");
    expect({ created, unchanged, deleted }).toEqual({ created: 20_000, unchanged: 21, deleted: 1 });
  });
});

describe("an undo", () => {
  async function stateOf(s) {
    const { links, entities, records, openReviews } = await s.get("/stats");
    const rows = parseLines(await s.get("/export?format=ndjson"));
    return { links, entities, records, openReviews, rows, golden: await s.get("/export?format=ndjson&what=golden") };
  }

  test("restores records, groups, ids and golden records, load after load", async () => {
    const value = fc.option(fc.nat(6), { freq: 3 }).map((n) => (n === null ? "" : code(n)));
    const rows = fc.uniqueArray(fc.tuple(fc.nat(9), value, value), { selector: ([id]) => id, minLength: 4 });
    const load = fc.record({ rows, query: fc.constantFrom("", "snapshot&maxDelete=100") });
    await fc.assert(
      fc.asyncProperty(fc.array(load, { minLength: 4, maxLength: 4 }), async (loads) => {
        const s = await loading({ commitSize: 4 });
        const steps = [];
        for (const { rows, query } of loads)
          steps.unshift({ before: await stateOf(s), job: (await s.load(csv(...rows), query)).job });
        for (const { before, job } of steps) {
          await s.post(`/jobs/${job}/undo`);
          expect(await stateOf(s)).toEqual(before);
        }
      }),
      { numRuns: 3, seed: 16, endOnFailure: true },
    );
  });

  test("is refused twice, and over later changes unless they are to stay", async () => {
    const s = await loading();
    const { job } = await s.load(csv(...plain([1, 2, 3])));
    const { 3: erased } = await s.index([{ id: "2", a: X }, { id: "3" }]);
    await s.delete(`/records/${erased._id}?erase`);
    expect(await s.send("POST", `/jobs/${job}/undo`)).toMatchObject({ status: 409, body: { changedSince: 1 } });
    const { job: undo, ...counts } = await s.post(`/jobs/${job}/undo?keepLater`);
    expect([counts, await keysOf(s)]).toEqual([{ restored: 0, removed: 1, kept: 2 }, ["2"]]);
    expect(await s.get(`/jobs/${job}`)).toMatchObject({ undoable: false, undoneBy: undo });
    for (const id of [job, undo]) expect((await s.send("POST", `/jobs/${id}/undo?keepLater`)).status).toBe(409);
  });
});

test("the command line tries a snapshot, loads it, and takes it back", async () => {
  const s = await loading();
  await s.load(csv(...plain([1, 2])));
  const file = path.join(server.folder, "night.csv");
  fs.writeFileSync(file, csv(...plain([2, 3])));
  async function onefold(...args) {
    const child = server.spawn([...args, "--url", server.url]);
    return [await child.ended, child.output];
  }
  const load = (...flags) => onefold("load", file, "--schema", s.name, "--snapshot", ...flags);
  expect(await load()).toEqual([1, expect.stringContaining("would delete 1 of 2 records")]);
  const counts = "1 created, 0 updated, 1 unchanged, 1 deleted";
  expect(await load("--max-delete", "50", "--dry-run")).toEqual([0, expect.stringContaining(counts)]);
  const [, job] = /\(job (.*)\)/.exec((await load("--max-delete", "50"))[1]);
  expect(await onefold("jobs", "undo", job)).toEqual([0, expect.stringContaining("1 restored, 1 removed")]);
  expect((await onefold("jobs", "--schema", s.name))[1]).toMatch(new RegExp(`^${job}\\t.*\\tundone\\t.*${counts}`));
  expect(await keysOf(s)).toEqual(["1", "2"]);
});

test("a load whose server dies is interrupted at once, has deleted nothing, and can be undone", async () => {
  const s = await loading({ commitSize: 2 });
  await s.load(csv(...plain([1])));
  const blocker = new pg.Client(server.databaseUrl);
  await blocker.connect();
  // The load gets as far as its second commit, which has a rejected row.
  await blocker.query("BEGIN; LOCK rejected_rows");
  const sent = s.try(csv(...plain([2, 3, 3, 4])), "snapshot&maxDelete=100").catch(() => undefined);
  const newest = async () => (await s.get("/jobs")).items[0];
  await eventually("the first commit is stored", async () => (await newest()).stored === 2);
  expect(await newest()).toMatchObject({ status: "running", undoable: false });
  await server.stop("SIGKILL");
  await Promise.all([sent, blocker.end()]);
  await server.start();
  const job = await newest();
  expect(job).toMatchObject({ status: "failed", interrupted: true, counts: { created: 2, deleted: 0 } });
  await s.post(`/jobs/${job.id}/undo`);
  expect(await keysOf(s)).toEqual(["1"]);
});
