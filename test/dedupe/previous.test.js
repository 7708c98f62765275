import { runDedupe } from "../../src/dedupe/dedupe.ts";
import { entityIdsOf } from "../../src/dedupe/results.ts";
import { summaryOf } from "../../src/dedupe/summary.ts";
import { eitherDefinition, workspace } from "./support.js";

const { write, read, path, onefold } = workspace();
const CODES = { X: "KQ48213907", Y: "BM75560142", Z: "TR90317726", V: "HD26648835", W: "LP13905583" };

/** "a:X b:Y" is two rows with keys and codes. */
const csvOf = (rows, header = "id,code") =>
  [header, ...rows.split(" ").map((row) => row.replace(/[V-Z]$/, (name) => CODES[name]).replaceAll(":", ","))].join(
    "\n",
  );

async function run(files, out, previous = [], options = {}) {
  const paths = Object.entries(files).map(([name, content]) => write(name, content));
  const warnings = [];
  const settings = { definition: eitherDefinition(), previous: previous.map(path), outputs: { out: path(out) } };
  const done = await runDedupe({ files: paths }, { ...settings, onWarning: (text) => warnings.push(text), ...options });
  return { ids: entityIdsOf(done).join(" "), summary: summaryOf(done).join("\n"), warnings: warnings.join("\n") };
}

test.each(["csv", "ndjson", "xlsx", "parquet"])("ids follow merges and splits from a result in %s", async (format) => {
  const out = `may-out.${format}`;
  expect((await run({ "may.csv": csvOf("=a:X b:X c:X d:Y e:Z f:V") }, out)).ids).toBe("1 1 1 2 3 4");
  const june = await run({ "june.csv": csvOf("0:W =a:V b:X c:X d:Z e:Z") }, "june-out.csv", [out]);
  expect(june.ids).toBe("5 6 1 1 2 2");
  expect(june.summary).toContain(
    "1 row came and 1 went.\n2 entities keep their ids; 1 merged, 1 split, 1 came, 1 went.",
  );
});

test("with older results, an undone merge restores both ids, and a retired id is not given again", async () => {
  await run({ "in.csv": csvOf("a:X b:Y c:Z") }, "1.csv");
  const second = await run({ "in.csv": csvOf("a:X b:X") }, "2.csv", ["1.csv"]);
  expect([second.ids, second.summary]).toEqual(["1 1", expect.stringContaining("The id 3 is retired")]);
  expect((await run({ "in.csv": csvOf("a:X b:Y d:V") }, "3.csv", ["2.csv", "1.csv"])).ids).toBe("1 2 4");
});

test("files with the same keys are told apart, even when renamed, reordered and keyed by other columns", async () => {
  const [crm, erp] = [csvOf("1:X 2:Y"), csvOf("1:Z 2:V", "no,code")];
  const id = ["no", "id"];
  expect((await run({ "crm-5.csv": crm, "erp-5.csv": erp }, "both.csv", [], { id })).ids).toBe("1 2 3 4");
  const files = { "erp-6.csv": csvOf("1:Z 2:W", "no,code"), "crm-6.csv": crm, "a-shop.csv": csvOf("1:V") };
  const { ids, warnings } = await run(files, "next.csv", ["both.csv"], { id });
  expect([ids, warnings]).toEqual(["3 4 1 2 5", expect.stringMatching(/has no row of \S+a-shop.csv/)]);
});

test("rows are found by their stated system, by content where keys repeat, and by content where there are none", async () => {
  const again = async (before, after, header, options) => {
    await run({ "in.csv": csvOf(before, header) }, "before.csv", [], options);
    const earlier = read("before.csv")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",").at(-1));
    const { ids } = await run({ "in.csv": csvOf(after, header) }, "after.csv", ["before.csv"], options);
    return ids.split(" ").map((id) => earlier.indexOf(id));
  };
  expect(await again("crm:1:X erp:1:Y", "erp:1:Z app:1:X", "from,id,code", { source: "from" })).toEqual([1, -1]);
  expect(await again("1:X 1:Y", "1:Z 1:X")).toEqual([1, 0]);
  expect(await again("p:X q:Y", "r:Z q:Y", "note,code")).toEqual([-1, 1]);
});

test.each([
  ["id,code\na,x", "has no column entity_id"],
  ["code,entity_id\nx,1", 'lacks the column "id"'],
  ["id,entity_id\na,e1x", 'line 2: "e1x" is no entity id'],
  ["id,entity_id\na,1.000", "is no entity id"],
  ["id,entity_id\nzz,1", "has none of these rows"],
  ["entity_id,record_count,id\n1,1,a", "holds golden records"],
  ["id,code,entity_id\na,x,1\nb,y", "line 3"],
])("the previous result %j is refused: %s", async (content, cause) => {
  write("bad.csv", content);
  await expect(run({ "in.csv": csvOf("a:X") }, "never.csv", ["bad.csv"])).rejects.toThrow(cause);
});

test("the command replaces its previous result, and every output has the lasting ids", () => {
  write("either.json", eitherDefinition());
  write("list.csv", "id,code,entity_id\na,,41\nb,,41\n");
  write("in.csv", csvOf("a:X b:X"));
  const outputs = "--out list.csv --golden golden.ndjson --pairs pairs.csv";
  expect(onefold(`dedupe in.csv --schema either.json --id no --id id --previous list.csv ${outputs}`).status).toBe(0);
  expect(read("list.csv")).toBe(`id,code,entity_id\na,${CODES.X},41\nb,${CODES.X},41\n`);
  expect(JSON.parse(read("golden.ndjson"))).toMatchObject({ entity_id: "41", record_count: 2 });
  expect(read("pairs.csv")).toMatch(/,a,T,2,41,.*,b,T,3,41,/);
});
