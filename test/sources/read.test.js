import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { readRecords, readTable } from "../../src/sources/read.ts";
import { spool } from "../../src/sources/spool.ts";
import { packagePath } from "../../src/package-path.ts";
import {
  CLEAN,
  endless,
  expectPeople,
  expectProblem,
  FIELDS,
  fixture,
  PEOPLE,
  read,
  readSource,
  ROWS,
  streamOf,
  temporaryFolder,
} from "./support.js";

const folder = temporaryFolder();

test.each(
  Object.entries({
    "gzipped CSV": gzipSync(CLEAN),
    "gzip in two members": Buffer.concat([gzipSync(CLEAN.slice(0, 30)), gzipSync(CLEAN.slice(30))]),
    "gzipped JSON": gzipSync(JSON.stringify(PEOPLE)),
    "a gzipped workbook": gzipSync(readFileSync(fixture("people.xlsx"))),
    "zipped CSV": zipSync({ "people.csv": Buffer.from(CLEAN), "__MACOSX/._people.csv": Buffer.from("x") }),
  }),
)("%s gives the clean file's records", (_, bytes) => expectPeople(bytes));

test("a path, under a misleading name too, and a trickle of bytes", async () => {
  writeFileSync(join(folder, "people.xls"), CLEAN);
  expect((await readSource(join(folder, "people.xls"))).records).toEqual(PEOPLE);
  expect((await readSource(streamOf(gzipSync(CLEAN), 1))).records).toEqual(PEOPLE);
  await expectPeople(JSON.stringify(PEOPLE), { contentType: "text/csv" });
});

test("standard input", () => {
  const script = `import { readRecords } from "${pathToFileURL(packagePath("dist/sources/read.js")).href}";
    for await (const { records } of readRecords("-")) console.log(JSON.stringify(records.map(({ record }) => record)));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], { input: gzipSync(CLEAN) });
  expect(JSON.parse(output.toString())).toEqual(PEOPLE);
});

test.each([
  ["CSV", "id,name\n", "1,Ann\n"],
  ["NDJSON", "", '{"id":"1","name":"Ann"}\n'],
  ["JSON", '{"people":[', '{"id":"1","name":"Ann"},'],
  ["XML", "<people>", "<person><id>1</id><name>Ann</name></person>"],
])("%s streams, and leaving early closes the source", async (_, start, repeated) => {
  const source = endless(start, repeated);
  const batches = readRecords(source);
  expect((await batches.next()).value.records[0].record).toEqual({ id: "1", name: "Ann" });
  await batches.return();
  expect((await source.next()).done).toBe(true);
});

test("what cannot be read is named", async () => {
  await expectProblem(readSource(join(folder, "none.csv")), 404, /none\.csv: no such file/);
  await expectProblem(readSource(folder), 400, /is a folder/);
  await expectProblem(read(gzipSync(CLEAN).subarray(0, 60)), 400, /gzip data is damaged or cut short/);
  await expectProblem(read(zipSync({ a: Buffer.from("a"), b: Buffer.from("b") })), 400, /holds 2/);
  await expectProblem(read(Buffer.alloc(500)), 400, /binary/);
  await expectProblem(read("<!DOCTYPE html><p>Sign in"), 400, /web page/);
  await expectProblem(read(CLEAN, { format: "parquet" }), 400, /not in parquet format/);
});

test("sizes past a limit are refused", async () => {
  await expectProblem(read(gzipSync(`id\n${"1\n".repeat(100_000)}`), { maxBytes: 10_000 }), 413, /10000 bytes/);
  await expectProblem(read([1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), CLEAN)), 413, /packed more than/);
  const zip = Buffer.from(zipSync({ "a.csv": Buffer.from(CLEAN) }));
  const statedSizeAt = zip.indexOf("PK\x01\x02") + 24;
  zip.writeUInt32LE(2 ** 31, statedSizeAt);
  await expectProblem(read(zip), 413, /200 times its size/);
});

describe("readTable", () => {
  test("gives the header as written and as fields, and rejected rows with their cells", async () => {
    const table = await readTable(streamOf(`${CLEAN.replace("id", " ID")}9,Bo\n`), { columns: ["id"] });
    expect(table).toMatchObject({ nested: false, names: [" ID", ...FIELDS.slice(1)], fields: FIELDS });
    const batches = [];
    for await (const batch of table.batches) batches.push(batch);
    expect(batches).toMatchObject([{ rows: ROWS, lines: [2, 3, 4], rejected: [{ line: 5, cells: ["9", "Bo"] }] }]);
  });

  test("flattens nested records, with the columns that come late", async () => {
    const table = await readTable(streamOf('{"a":{"b":1}}\n{"c":[2]}'));
    const rows = [];
    for await (const batch of table.batches) rows.push(...batch.rows);
    expect([table.nested, table.fields, rows]).toEqual([true, ["a.b", "c"], [["1"], ["", "[2]"]]]);
  });
});

test("spool keeps a private copy until it is removed, within its limit", async () => {
  const copy = await spool(streamOf(CLEAN, 7), 1000);
  expect([readFileSync(copy.path, "utf8"), statSync(copy.path).mode & 0o777]).toEqual([CLEAN, 0o600]);
  await copy.remove();
  expect(existsSync(dirname(copy.path))).toBe(false);
  await expectProblem(spool(endless("", "x"), 1000), 413, /1000 bytes/);
});
