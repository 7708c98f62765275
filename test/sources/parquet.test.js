import { readFileSync } from "node:fs";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expectPeople, expectProblem, fixture, PEOPLE, read, readSource } from "./support.js";

test.each(["snappy", "gzip", "brotli", "zstd", "lz4"])(
  "Parquet with %s gives the clean file's records",
  async (codec) => {
    expect(await readSource(fixture(`people.${codec}.parquet`))).toMatchObject({ records: PEOPLE, lines: [1, 2, 3] });
  },
);

test("from a stream", () => expectPeople(readFileSync(fixture("people.snappy.parquet"))));

test("values become exact text, and nesting stays", async () => {
  expect((await readSource(fixture("types.parquet"))).records).toEqual([
    {
      long: "9223372036854775807",
      at: "2020-01-02T03:04:05",
      exact: "-12345678901234567890.10",
      float: "0.1",
      flag: "true",
      address: { city: "Köln" },
      tags: ["a", "b"],
    },
    { long: "", at: "", exact: "0.05", float: "", flag: "false", address: { city: "" }, tags: [] },
  ]);
});

test("many row groups and pages come in order", async () => {
  const data = Array.from({ length: 5000 }, (_, id) => `row ${id}`);
  const bytes = parquetWriteBuffer({ columnData: [{ name: "ID", data }], rowGroupSize: 1500, pageSize: 1000 });
  expect((await read(bytes, { columns: ["id"] })).records.map(({ id }) => id)).toEqual(data);
});

test("a file cut short is refused", () =>
  expectProblem(read(readFileSync(fixture("types.parquet")).subarray(0, 500)), 400, /Parquet file is damaged/));
