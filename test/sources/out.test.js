import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { strFromU8, unzipSync } from "fflate";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { nameOf, queriesOf, withoutPasswords } from "../../src/sources/names.ts";
import { encodeTable, inPages, writeTable } from "../../src/sources/out/table.ts";
import { checkFitsSheet } from "../../src/sources/out/xlsx.ts";
import { readRecords } from "../../src/sources/read.ts";
import { scratchFolder } from "../support/programs.js";

const tableOf = (names, rows) => ({
  columns: names.map((name) => (typeof name === "string" ? { name } : name)),
  pages: () => inPages(rows),
});

async function bytesOf(table, format, options) {
  const chunks = [];
  for await (const chunk of encodeTable(table, format, options)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

const bufferOf = (bytes) => new Uint8Array(bytes).buffer;

const READERS = {
  parquet: (bytes) => parquetReadObjects({ file: bufferOf(bytes) }),
  ndjson: (bytes) =>
    String(bytes)
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  async xlsx(bytes) {
    const found = [];
    for await (const { records } of readRecords([bytes])) found.push(...records.map(({ record }) => record));
    return found;
  },
};

const AWKWARD = [
  "007",
  "12345678901234567890",
  "1e5",
  "1.50",
  "2024-03-04",
  "=1+1",
  "TRUE",
  " Zoë 😀 ",
  "a\r\nb",
  "<&>",
  "_x0041_",
  "_x0041\x01",
  "\0",
];

test.each(Object.keys(READERS))("any text comes back from %s as it was", async (format) => {
  const text = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary" }));
  const property = fc.asyncProperty(fc.array(text, { minLength: 1 }), async (texts) => {
    const table = tableOf(
      ["id", "value"],
      texts.map((value, at) => [`r${at}`, value]),
    );
    expect((await READERS[format](await bytesOf(table, format))).map(({ value }) => value)).toEqual(texts);
  });
  await fc.assert(property, { seed: 5, numRuns: 15, examples: [[AWKWARD]] });
});

test("Parquet keeps null and counts, tells repeated names apart, and comes in several row groups", async () => {
  const table = tableOf(["a", "a", { name: "size", type: "integer" }], [[null, "", "3"]]);
  expect(await READERS.parquet(await bytesOf(table, "parquet"))).toEqual([{ a: null, a_2: "", size: 3n }]);
  expect(await READERS.parquet(await bytesOf(tableOf(["a"], []), "parquet"))).toEqual([]);

  const long = Array.from({ length: 10 }, (_, at) => [String(at).repeat(1e6)]);
  const bytes = await bytesOf(tableOf(["a"], long), "parquet");
  expect(parquetMetadata(bufferOf(bytes)).row_groups).toHaveLength(2);
  expect((await READERS.parquet(bytes)).map(({ a }) => a[0]).join("")).toBe("0123456789");
});

test("a workbook has no formula, and numbers only where they are onefold's own", async () => {
  const bytes = await bytesOf(tableOf(["a", "b", { name: "score", type: "number" }], [["=1+1", "7", "99.5"]]), "xlsx");
  const sheet = strFromU8(unzipSync(bytes)["xl/worksheets/sheet1.xml"]);
  expect([...sheet.matchAll(/<[vf]>([^<]*)/g)].map(([, value]) => value)).toEqual(["99.5"]);
});

test("what a sheet cannot hold is refused, and leaves no file", async () => {
  const path = `${scratchFolder()}/out.xlsx`;
  const long = tableOf(["id", "note"], [["1", "x".repeat(32_768)]]);
  await expect(writeTable(path, long)).rejects.toThrow(/out.xlsx: In row 2, "note" has more than/);
  expect(existsSync(path)).toBe(false);
  await expect(checkFitsSheet(tableOf(["id"], Array(2 ** 20).fill(["1"])))).rejects.toThrow("at most 1,048,575 rows");
});

test.each(["csv", "xlsx", "parquet"])("a reader of %s that stops early lets go of the rows", async (format) => {
  let isOpen = false;
  function* pages() {
    try {
      for (isOpen = true; ;) yield Array.from({ length: 5000 }, () => [String(Math.random())]);
    } finally {
      isOpen = false;
    }
  }
  for await (const _ of encodeTable({ columns: [{ name: "a" }], pages }, format)) if (isOpen) break;
  expect(isOpen).toBe(false);
});

test("a name chooses the format, and CSV has a byte-order mark only where asked", async () => {
  const folder = scratchFolder();
  const written = async (name, options) => {
    await writeTable(`${folder}/${name}`, tableOf(["é"], [["=x"]]), options);
    return readFileSync(`${folder}/${name}`, "utf8");
  };
  expect(await written("a.txt")).toBe("é\n'=x\n");
  expect(await written("a.csv", { bom: true, raw: true })).toBe("\ufeffé\n=x\n");
  expect(await written("a.NDJSON", { bom: true })).toBe('{"é":"=x"}\n');
});

test.each([
  ["postgres://ann:s3cret@db:5432/crm?sslmode=require", "postgres://db:5432/crm"],
  ["postgres://db/crm?user=ann@corp&password=s3@cret", "postgres://db/crm"],
  ["postgres://ann:s3cret@/crm?host=/run", "postgres://localhost/crm"],
  ["mysql://ann:s3@cret@db/crm", "mysql://db/crm"],
  ["mysql://ann:33/cret@db/crm", "mysql://…"],
  ["mysql://ann:33?cret@db/crm", "mysql://…"],
  ["mysql://ann:33?cr=et@db/crm", "mysql://…"],
  ["mysql://ann:33#cret@db/crm", "mysql://…"],
  ["jdbc:postgresql://ann:s3cret@db/crm", "jdbc:postgresql://…"],
  ["postgress://ann:s3cret@db/crm", "postgress://db/crm"],
])("%s is shown as %s", (address, shown) => {
  expect(nameOf(address)).toBe(shown);
  expect(withoutPasswords(`unknown option --too=${address}`, [`--too=${address}`])).toBe(
    `unknown option --too=${shown}`,
  );
});

test("one query serves all databases, and several go to them in order", () => {
  const sources = ["mysql://a/b", "c.csv", "mysql://d/e"];
  expect(queriesOf(sources, "q")).toEqual(["q", undefined, "q"]);
  expect(queriesOf(sources, ["q", "r"])).toEqual(["q", undefined, "r"]);
  expect(() => queriesOf(sources, ["q", "r", "s"])).toThrow("one for each database");
});
