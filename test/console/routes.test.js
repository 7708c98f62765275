import fs from "node:fs";
import { packagePath } from "../../src/package-path.ts";
import { flatDefinition, index } from "../support/schemas.js";
import { TestServer } from "../support/server.js";
import { loadPeople, PEOPLE_CSV, peopleSchema } from "./support.js";

const CSV = { "content-type": "text/csv" };
const sum = (items, each) => items.reduce((total, item) => total + each(item), 0);

const PLAIN = flatDefinition(
  "plain",
  { code: "MatchIdentifier" },
  { commitSize: 20_000, Indexes: [index("code", { exactIndex: true })] },
);

let server;
beforeAll(async () => {
  server = await new TestServer([peopleSchema("people"), peopleSchema("keyless"), PLAIN]).start();
  await loadPeople(server, "people");
});
afterAll(() => server.close());

async function search(q, more = "&schema=people") {
  const labels = [];
  for (let cursor = ""; cursor !== undefined;) {
    const { items, next } = await server.get(`/search?q=${encodeURIComponent(q)}${more}${cursor}`);
    labels.push(...items.map(({ label }) => label));
    cursor = next === null ? undefined : `&cursor=${next}`;
  }
  return [...new Set(labels)];
}

test("the console's files come under a strict policy, and no other file is served", async () => {
  const { text, headers } = await server.send("GET", "/");
  expect(headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self';/);
  expect(headers.get("content-security-policy")).not.toMatch(/unsafe|data:|\*/);
  const script = await server.send("GET", /src="\.(\/assets\/[^"]+)"/.exec(text)[1]);
  expect([script.status, script.headers.get("content-type")]).toEqual([200, expect.stringContaining("javascript")]);
  expect((await server.send("GET", "/assets/..%2Findex.html")).status).toBe(404);
});

test("the overview of a small schema is exact", async () => {
  const { estimated, sizes, systems, rules } = await server.get("/overview?schema=people");
  const { items } = await server.get("/entities?schema=people");
  const holding = (...wanted) =>
    items.filter(({ records }) => wanted.every((system) => records.some((record) => record.system === system))).length;
  expect(estimated).toBe(false);
  expect(sum(sizes, ({ size, entities }) => size * entities)).toBe(59);
  expect(systems.map(({ shared }) => shared)).toEqual(
    systems.map((a) => systems.map((b) => holding(a.system, b.system))),
  );
  const links = (await server.get("/export?schema=people&what=links"))
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  const inReview = links.filter(({ action, acceptance }) => action === "EID" && acceptance === "Review");
  expect(
    sum(
      rules.flatMap(({ bins }) => bins),
      ({ review }) => review,
    ),
  ).toBe(inReview.length);
});

test("a large schema is estimated from a sample, and previewed with neighbours", async () => {
  const rows = Array.from(
    { length: 12_000 },
    (_, id) => `${id},${id % 2 ? "odd" : "even"},K${100_000 + (id % 6000) * 7}`,
  );
  await server.post("/index?schema=plain&wait=true", `id,System,code\n${rows.join("\n")}`, CSV);
  const { estimated, sizes, systems } = await server.get("/overview?schema=plain");
  expect([estimated, sizes]).toEqual([true, [{ size: 2, entities: 6000 }]]);
  for (const { records } of systems) expect(Math.abs(records - 6000)).toBeLessThan(200);

  const { sampled, entities, splits } = await server.post("/schemas/plain/preview", {
    source: JSON.stringify({ ...PLAIN, Rules: [] }),
  });
  expect(sampled).toBeLessThanOrEqual(5000);
  expect([entities.before, entities.after, splits.total]).toEqual([sampled / 2, sampled, sampled / 2]);
  // Every record holds the word "code", as a field's name, so this search takes many pages.
  expect(await search("code", "&schema=plain")).toEqual([]);
});

test.each([
  ["part of a word", "lindq", ["Zoë Lindqvist"]],
  ["words of two columns, in any order", "LEEDS marg", ["Margaret Ashworth"]],
  ["text without its accent", "siobhan.oc callaghan", ["Siobhán O'Callaghan"]],
  ["an accent that the record lacks", "nwösu", ["Amara Nwosu"]],
  ["a misspelt name", "Margret Ashwurth", ["Margaret Ashworth"]],
  ["a primary key", "w-50c7", ["Ruth Goldberg"]],
  ["no field's name", "postcode", []],
  ["no wildcard", "%", []],
  ["no escape", "\\", []],
])("search finds %s", async (_, q, labels) => {
  expect(await search(q)).toEqual(labels);
});

test("search puts names before other values", async () => {
  expect(await search("walk")).toEqual(["James Walker", "JAMES WALKER", "Nadia Petrescu"]);
});

test("search pages lose nothing", async () => {
  expect((await search("example", "&schema=people&limit=2")).toSorted()).toEqual((await search("example")).toSorted());
});

test("inference finds the id and the system, takes corrections, and refuses an id that repeats", async () => {
  const inferred = await server.post(
    "/infer?name=list.csv&class=city:none&class=phone:MatchIdentifier",
    PEOPLE_CSV,
    CSV,
  );
  const classes = Object.fromEntries(inferred.columns.map(({ name, matchClass }) => [name, matchClass]));
  expect(inferred).toMatchObject({ name: "list", rows: 59, idColumn: "id", sourceColumn: "source" });
  expect(classes).toMatchObject({ email: "MatchEmail", city: null, phone: "MatchIdentifier" });
  const refused = await server.send("POST", "/infer?id=last_name", PEOPLE_CSV, CSV);
  expect([refused.status, refused.body.detail]).toEqual([
    422,
    expect.stringContaining("line 8 repeats the value of line 7"),
  ]);
  expect((await server.send("POST", "/infer?class=city:MatchTown", PEOPLE_CSV, CSV)).status).toBe(422);
});

test("an unreadable file is called by its own name", async () => {
  const { body } = await server.send("POST", "/infer?name=mine.csv", "", CSV);
  expect(body.detail).toMatch(/^mine\.csv: /);
});

test("a workbook is told by its content", async () => {
  const workbook = fs.readFileSync(packagePath("test/sources/fixtures/people.xlsx"));
  const { rows, columns } = await server.post("/infer?name=people.xlsx", workbook, {
    "content-type": "application/octet-stream",
  });
  expect(rows).toBeGreaterThan(0);
  expect(columns.length).toBeGreaterThan(1);
});

test("an import keeps equal rows apart, names a bad row's line, and stores nothing twice", async () => {
  const first = await server.post(
    "/import?schema=keyless",
    'first_name,last_name\nAda,"Love\nlace"\nAlan,Turing\nAlan,Turing\nA\0,B\n1,2,3\n',
    CSV,
  );
  expect([first.accepted, first.rejected.map(({ line }) => line)]).toEqual([3, [6, 7]]);
  await server.post(
    "/import?schema=keyless",
    'last_name,first_name\nTuring,Alan\n"Love\nlace",Ada\nTuring,Alan\n',
    CSV,
  );
  expect((await server.get("/stats?schema=keyless")).records).toBe(3);
});

test("a draft is checked as saving would check it", async () => {
  const draft = peopleSchema("renamed");
  draft.Tables[0].tableName = "Other";
  const source = JSON.stringify(draft, null, 2).replaceAll('"People"', '"Other"');
  const { errors } = await server.post("/schemas/people/check", { source });
  expect(errors.map(({ pointer }) => pointer)).toEqual(["/Tables", "/SchemaName"]);
  expect((await server.send("POST", "/schemas/people/preview", { source })).status).toBe(422);
});

test("learning applies nothing, keeps comments and decisions, and foretells what saving does", async () => {
  await server.put("/schemas/learner", `// Ours\n${JSON.stringify(peopleSchema("learner"), null, 2)}`);
  expect((await server.send("POST", "/schemas/learner/learn")).status).toBe(409);
  await loadPeople(server, "learner");
  const { items } = await server.get("/review?schema=learner");
  await server.post(`/review/${items[0].id}/reject`);
  const before = await server.groups("learner");
  const { source, definition, notes, effect } = await server.post("/schemas/learner/learn");
  expect((await server.get("/schemas/learner/source")).version).toBe(1);
  expect(source).toMatch(/^\/\/ Ours/);
  expect(notes.join()).toMatch(/1 labelled/);

  await server.put("/schemas/learner", source);
  expect(await server.get("/schemas/learner")).toEqual(definition);
  expect(effect.entities).toEqual({ before: before.length, after: (await server.groups("learner")).length });
});

test("a sample loads into a schema of its own, and loading it again changes nothing", async () => {
  const { schema } = await server.post("/samples/companies");
  const groups = await server.groups(schema);
  expect(groups.some((keys) => keys.includes(" "))).toBe(true);
  await server.post("/samples/companies");
  expect(await server.groups(schema)).toEqual(groups);
  expect((await server.send("POST", "/samples/constructor")).status).toBe(404);
});
