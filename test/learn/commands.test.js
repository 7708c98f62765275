import { refitToRows } from "../../src/dedupe/labels.ts";
import { loadDataset } from "../../src/columns/load.ts";
import { evaluationText } from "../../src/cli/learning/evaluation-text.ts";
import { evaluateFiles } from "../../src/cli/learning/evaluation.ts";
import { reportPage } from "../../src/learn/report/index.ts";
import { workspace } from "../dedupe/support.js";
import { csvOf, deduped, people } from "./support.js";

const { write, read, path, onefold } = workspace();
const { records, truth } = people(70);
write("people.csv", csvOf(records));
write("truth.csv", csvOf(records.map(({ id }, row) => ({ id, entity: truth[row] }))));

test("infer, learn, dedupe and evaluate work one on the other's output", () => {
  const inferred = onefold("infer people.csv --id id --out inferred.json");
  expect(inferred.stderr).toContain("first_name (a given name)");
  write("labels.csv", "key_a,key_b,verdict\nr1,r2,different\nr1,r3,\n");
  const learned = onefold("learn people.csv --schema inferred.json --labels labels.csv");
  expect(learned.stderr).toContain("1 labelled pair");
  write("learned.json", learned.stdout);
  expect(onefold("dedupe people.csv --schema learned.json --out out.csv --report report.html").status).toBe(0);
  expect(read("report.html")).toContain("<h2>Doubtful pairs</h2>");
  const { pairwise, blocking, pairs } = JSON.parse(
    onefold("evaluate out.csv --truth truth.csv --schema learned.json --json").stdout,
  );
  expect(pairwise.f1).toBeGreaterThan(0.95);
  expect(blocking.pairs).toBe(pairs.true);
}, 120_000);

test("evaluate explains an error, and counts what the indexes lost", async () => {
  const { definition } = await deduped(records, { id: "id" });
  const rows = [
    {
      ...records[0],
      id: "a",
      first_name: "Ann",
      surname: "Lee",
      dob: "1950-01-02",
      address: "",
      postcode: "",
      email: "",
      entity_id: "1",
    },
    {
      ...records[0],
      id: "b",
      first_name: "Xerxes",
      surname: "Quill",
      dob: "1999-11-30",
      address: "",
      postcode: "",
      email: "",
      entity_id: "2",
    },
  ];
  const flags = { id: "id", truth: write("one.csv", "id,who\na,x\nb,x\n"), schema: write("schema.json", definition) };
  const text = evaluationText(await evaluateFiles(write("two.csv", csvOf(rows)), flags));
  expect(text).toContain("The indexes lose 100.00% of 1 true pairs: 1 share no key");
  expect(text).toMatch(/Wrongly split.*Ann \| Lee.*GivenName 0 \(-\d/s);
});

test.each([
  ["id,entity\nzz,1\n", /line 2: .* has no row with the key "zz"/],
  ["id,entity\na,1\na,2\n", /line 3: the key "a" is also on line 2/],
  ["id,x,y\na,1,2\n", /--entity/],
])("evaluate refuses the truth %j", async (content, message) => {
  const result = write("result.csv", "id,entity_id\na,1\n");
  await expect(evaluateFiles(result, { id: "id", truth: write("bad.csv", content) })).rejects.toThrow(message);
});

test.each([
  ["key_a,key_b,verdict\nr1,zz,same\n", /line 2: no row has the key "zz"/],
  ["key_a,key_b,verdict\nr1,r2,perhaps\n", /line 2: the verdict "perhaps"/],
  ["key_a,key_b\nr1,r2\n", /needs the columns key_a, key_b and verdict/],
])("learn refuses the labels %j", async (content, message) => {
  const { definition } = await deduped(records.slice(0, 5), { id: "id" });
  const rows = await loadDataset([path("people.csv")], { id: "id" });
  await expect(refitToRows(definition, rows, { labels: write("bad.csv", content) })).rejects.toThrow(message);
});

test("the report keeps text as text, and fetches nothing", async () => {
  const rows = ["<script>a</script>", "<img src=x>"].map((id, at) => ({
    id,
    firm: ["Acme Tools Ltd", "Acme Tools Limited"][at],
    from: "a",
  }));
  const { engine, matching } = await deduped([...rows, { id: "c", firm: "Acme Tools Ltd", from: "b" }], {
    id: "id",
    source: "from",
    link: true,
  });
  const page = reportPage(engine, matching, ["<b>note</b>"]);
  expect(page).toContain("held back");
  expect(page).toContain("&#60;img src=x&#62;");
  expect(page).not.toMatch(/<(script|img|b|link)\b|https?:/);
});
