import { existsSync, statSync } from "node:fs";
import { runDedupe } from "../../src/dedupe/dedupe.ts";
import { loadDataset } from "../../src/columns/load.ts";
import { entityTable } from "../../src/dedupe/results.ts";
import { encodeTable } from "../../src/sources/out/table.ts";
import { csvLine } from "../../src/sources/write.ts";
import { dynamicRule } from "../support/schemas.js";
import { eitherDefinition, workspace } from "./support.js";

const { write, read, path, onefold } = workspace();
const [X, Y] = ["KQ48213907", "BM75560142"];
const lines = (...all) => all.map((line) => `${line}\n`).join("");
write("either.json", eitherDefinition());

/** The command's work without its process: the output and the warnings. */
async function deduped(files, options = {}) {
  const warnings = [];
  const paths = Object.entries(files).map(([name, content]) => write(name, content));
  const short = (text) => text.replaceAll(path("/"), "");
  const onWarning = (message) => warnings.push(short(message));
  const { rows, matching } = await runDedupe(
    { files: paths },
    { definition: eitherDefinition(), onWarning, ...options },
  );
  let csv = "";
  for await (const chunk of encodeTable(entityTable({ rows, matching }, options), "csv", options)) csv += chunk;
  return { csv: short(csv), warnings };
}

test("the command writes rows, golden records, pairs and a summary, under the folder's mapset.custom", () => {
  write("mapset.custom", [
    dynamicRule("MatchString", "TR", ["BLICK"], "Wugton"),
    dynamicRule("MatchString", "TK", ["BLICK"], "Wugton"),
  ]);
  const input = lines("id,code,name", `c,${X},Blick`, `a,${Y},Quolt`, "b,,Wugton");
  const run = onefold(
    "dedupe - --schema either.json --golden golden.csv --pairs pairs.csv --save-schema saved.json",
    input,
  );
  expect(run.stdout).toBe(lines("id,code,name,entity_id", `c,${X},Blick,2`, `a,${Y},Quolt,1`, "b,,Wugton,2"));
  expect(run.stderr).toContain("3 rows, 2 entities: 1 duplicate in 1 entity");
  expect(read("golden.csv")).toBe(
    lines("entity_id,record_count,id,code,name", `1,1,a,${Y},Quolt`, `2,2,b,${X},Wugton`),
  );
  expect(read("pairs.csv").split("\n")[1]).toMatch(/^100,Auto-Match,EID,,b,\w+,4,2,Wugton,c,\w+,2,2,/);
  expect(JSON.parse(read("saved.json"))).toEqual(eitherDefinition());
});

test.each([
  ["in.csv --id key --out out.csv", 1, 'in.csv: there is no id column "key". The columns are "id", "code".'],
  ["in.csv --out in.csv", 1, "--out in.csv is also an input"],
  ["in.csv --out out.csv --golden nowhere/golden.csv", 1, "cannot write nowhere/golden.csv"],
  ["in.csv --out out.csv --threads none", 2, "whole number"],
])("dedupe %s fails by name and writes nothing", (args, status, message) => {
  write("in.csv", lines("id,code", `1,${X}`));
  expect(onefold(`dedupe --schema either.json ${args}`)).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
  expect([existsSync(path("out.csv")), read("in.csv")]).toEqual([false, lines("id,code", `1,${X}`)]);
});

test("cells come back unchanged, but for the formula guard", async () => {
  const cells = [
    "plain",
    " spaced ",
    'say "hi"',
    "a,b",
    "two\nlines",
    "Zoë",
    "ßig",
    "＝1+1",
    "=1+1",
    "@cmd",
    "-12.5",
    "\ttab",
    "x".repeat(600_000),
  ];
  const rows = cells.map((cell, at) => [String(100 + at), "", "", cell]);
  const input = [["id", "code", "name", "note"], ...rows].map((row) => csvLine(row, { raw: true })).join("");
  for (const raw of [false, true]) {
    const expected = rows.map((row, at) => csvLine([...row, String(at + 1)], { raw })).join("");
    expect((await deduped({ "cells.csv": input }, { raw })).csv).toBe(`id,code,name,note,entity_id\n${expected}`);
  }
});

test("repeated keys, blank keys and unreadable rows are reported with their lines, and all are written", async () => {
  const { csv, warnings } = await deduped({
    "odd.csv": lines("id,code,name", `1,${X},a`, `2,${Y},b,extra`, `1,${X},c`, `,${X},d`),
  });
  expect(csv).toBe(lines("id,code,name,entity_id", `1,${X},a,1`, `2,${Y},"b,extra",`, `1,${X},c,1`, `,${X},d,1`));
  expect(warnings).toEqual([
    expect.stringMatching(/^odd.csv: line 3: the row has 4 cells/),
    expect.stringMatching(/^odd.csv: line 5: the key "id" is blank/),
    expect.stringMatching(/^odd.csv: line 4: the key "1" repeats that of line 2/),
  ]);
});

test("each file is a system, and linking gives an entity one row of each", async () => {
  const files = {
    "crm.csv": lines("id,code,name", `1,${X},`, `2,${X},`),
    "erp.ndjson": lines(`{"id": 1, "Code": "${X}", "name": null, "vat": true}`),
  };
  expect((await deduped(files, { link: true })).csv).toBe(
    lines(
      "id,code,name,vat,source_file,entity_id",
      `1,${X},,,crm.csv,1`,
      `2,${X},,,crm.csv,2`,
      `1,${X},,true,erp.ndjson,1`,
    ),
  );
});

test("a source column holds the system", async () => {
  const files = { "both.csv": lines("id,code,name,from", `1,${X},,a`, `2,${X},,a`, `1,${X},,b`) };
  expect(await deduped(files, { link: true, source: "From" })).toEqual({
    csv: lines("id,code,name,from,entity_id", `1,${X},,a,1`, `2,${X},,a,2`, `1,${X},,b,1`),
    warnings: [],
  });
  expect((await deduped(files, { link: true })).warnings.at(-1)).toMatch(/all rows are of one system/);
});

test("an empty file, a header alone, and a column already named entity_id", async () => {
  await expect(deduped({ "failed.csv": "" })).rejects.toThrow("failed.csv: the file is empty");
  await expect(deduped({ "failed.csv": "id,code,name\n1,2\n3,4,5,6\n" })).rejects.toThrow(
    /No row could be read\. .*failed\.csv: line 2: /,
  );
  expect((await deduped({ "empty.csv": "id,code,name\n" })).csv).toBe("id,code,name,entity_id\n");
  expect((await deduped({ "again.csv": lines("code,name,entity_id", `${X},,9`) })).csv).toBe(
    lines("code,name,entity_id,entity_id_2", `${X},,9,1`),
  );
});

test("a column of the schema that the file lacks is warned of", async () => {
  expect((await deduped({ "part.csv": lines("id,code", `1,${X}`) })).warnings).toEqual([
    'part.csv lacks "name", which the table "T" matches on',
  ]);
});

test("a large file is the same whether one thread loads it or two", async () => {
  const note = (n) =>
    n % 5000 === 0 ? `"two\nlines, ${n}"` : `a note that is long enough to make a large file ${n % 977}`;
  const large = write(
    "large.csv",
    lines("id,name,note", ...Array.from({ length: 75_000 }, (_, n) => `${n},Zoë ${n % 31},${note(n)}`)),
  );
  const paths = [large, write("more.ndjson", lines('{"id":"x","extra":"y"}'))];
  const [one, two] = [await loadDataset(paths, { threads: 1 }), await loadDataset(paths, { threads: 2 })];
  const bytesOf = ({ shared }) =>
    shared.cells
      .flatMap(({ ids, texts }) =>
        [ids, texts.starts, texts.items].map((each) => Buffer.from(each.buffer).toString("base64")),
      )
      .join();
  expect(statSync(large).size).toBeGreaterThan(4 * 2 ** 20);
  expect(bytesOf(two) === bytesOf(one)).toBe(true);
  expect([two.record(70_000), two.lineOf(70_001), two.record(75_000)]).toEqual([
    { id: "70000", name: "Zoë 2", note: "two\nlines, 70000" },
    70_018,
    { id: "x", extra: "y" },
  ]);
});
