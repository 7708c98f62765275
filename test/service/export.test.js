import fs from "node:fs";
import path from "node:path";
import { readRecords } from "../../src/sources/read.ts";
import { eventually } from "../support/programs.js";
import { flatDefinition } from "../support/schemas.js";
import { parseLines, TestServer } from "../support/server.js";

const X = "KQ48213907";
const server = new TestServer([flatDefinition("out", { code: "MatchIdentifier" })], {}, ["--no-worker"]);
beforeAll(() => server.start());
afterAll(() => server.close());

const exporting = (...args) => server.spawn(["export", "--url", server.url, ...args]);

test("during matching, an export waits or says that it is incomplete", async () => {
  await server.post("/index?system=crm", [
    { id: "007", code: X, note: "Zoë" },
    { id: "7", code: X, note: null },
  ]);
  expect((await server.send("GET", "/export")).headers.get("x-pending")).toBe("2");
  const [hasty, patient] = [exporting("--no-wait"), exporting("--what", "crosswalk", "--format", "csv")];
  expect([await hasty.ended, hasty.output]).toEqual([0, expect.stringContaining("the export is incomplete")]);
  await eventually("the export waits", () => patient.output.includes("Waiting"));
  server.startWorker();
  expect(await patient.ended).toBe(0);
  expect(patient.output).toMatch(/\nsystem,key,entity_id\ncrm,007,(\w+)\ncrm,7,\1\n$/);

  await server.post("/rebuild", {});
  expect((await server.send("GET", "/export?wait=true")).headers.get("x-pending")).toBe("0");
});

test.each(["xlsx", "parquet"])("a name that ends in .%s chooses that format", async (format) => {
  const out = path.join(server.folder, `out.${format}`);
  expect(await exporting("--out", out).ended).toBe(0);
  expect(fs.readFileSync(out, "latin1")).toMatch(format === "xlsx" ? /^PK/ : /^PAR1/);
  const found = [];
  for await (const { records } of readRecords(out))
    found.push(...records.map(({ record }) => [record.id, record.note]));
  expect(found).toEqual([
    ["007", "Zoë"],
    ["7", ""],
  ]);
});

test("bom marks CSV, rows keeps null, and what a sheet cannot hold is refused before the first byte", async () => {
  const start = async (query) =>
    Buffer.from(await (await fetch(`${server.url}/export?${query}`)).arrayBuffer()).toString("utf8", 0, 3);
  expect([await start("format=csv"), await start("format=csv&bom=true")]).toEqual(["_id", "\ufeff"]);
  expect(parseLines(await server.get("/export?format=rows")).map((row) => row.at(-1))).toEqual([
    { name: "note" },
    "Zoë",
    null,
  ]);
  await server.index("out", [{ id: "long", note: "x".repeat(40_000) }]);
  expect(await server.send("GET", "/export?format=xlsx")).toMatchObject({
    status: 422,
    body: { detail: expect.stringContaining('"note"') },
  });
});
