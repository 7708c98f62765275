import { runDedupe } from "../../src/dedupe/dedupe.ts";
import { normaliseSchema } from "../../src/schema/read.ts";
import { flatDefinition } from "../support/schemas.js";
import { engineOf, problemOf } from "./support.js";

function definitionWith(clean) {
  const definition = flatDefinition("cleaned", { email: "MatchIdentifier" });
  definition.Tables[0].columns.find(({ colName }) => colName === "email").clean = clean;
  return definition;
}

const STEPS = [{ replace: "(?i)mailto:(\\w+)", with: "$1" }, { split: ";" }, { missing: ["Shop@Example.com"] }];
const valuesOf = (clean, email) => engineOf(definitionWith(clean)).standardise({ id: "1", email }).values[0];

test.each([
  ["MAILTO:ann@a.example", ["ann@a.example"]],
  ["ann@a.example; shop@example.com ;bo@b.example;", ["ann@a.example", "bo@b.example"]],
  [
    ["ann@a.example;bo@b.example", { $: "SHOP@EXAMPLE.COM" }],
    ["ann@a.example", "bo@b.example"],
  ],
  [" shop@example.com", []],
])("the steps run in order on %j", (email, expected) => {
  expect(valuesOf(STEPS, email)).toEqual(valuesOf([], expected));
  expect(valuesOf(STEPS, email)).toHaveLength(expected.length);
});

test("a pattern that would make another engine backtrack takes linear time", () => {
  const email = `${"a".repeat(5000)}@a.example`;
  expect(valuesOf([{ replace: "^(a+)+$", with: "" }], email)).toEqual(valuesOf([], email));
});

test.each([
  [{ replace: "(?<=a)b" }, "is no RE2 pattern"],
  [{ split: "" }, "must not be empty"],
  [{ split: ";", missing: [] }, "a clean step is one of"],
  [{}, "a clean step is one of"],
])("the step %j is refused", (step, message) => {
  expect(problemOf(() => normaliseSchema(definitionWith([step])))).toContain(message);
});

test.each([
  [STEPS, [0, 0, 2, 3]],
  [STEPS.slice(2), [0, 1, 2, 3]],
  [[], [0, 1, 2, 2]],
])("the offline run honours %j", async (clean, firsts) => {
  const emails = ["ann@a.example;zed@z.example", "mailto:zed@z.example", "shop@example.com", "shop@example.com"];
  const records = emails.map((email, id) => ({ id: String(id), email }));
  const { matching } = await runDedupe({ records }, { definition: definitionWith(clean), threads: 1 });
  expect([...matching.entityOf].map((entity) => matching.entityOf.indexOf(entity))).toEqual(firsts);
});
