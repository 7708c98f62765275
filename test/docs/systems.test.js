// Runs the guide to several systems, with PostgreSQL as its source and its warehouse.
import fs from "node:fs";
import { packagePath } from "../../src/package-path.ts";
import { blocksOf, run } from "../http/examples.js";
import { freshDatabase, queryOnce } from "../support/database.js";
import { scratchFolder } from "../support/programs.js";
import { ONEFOLD, TestServer } from "../support/server.js";

const server = new TestServer();
beforeAll(() => server.start());
afterAll(() => server.close());

const shell = (code, more) =>
  run("sh", ["-ec", code.replaceAll("npx onefold", '"$NODE" "$ONEFOLD"')], {
    cwd: packagePath("."),
    env: { ...process.env, NODE: process.execPath, ONEFOLD, ONEFOLD_URL: server.url, ...more },
  });

async function idsByKey(schema) {
  const { items } = await server.get(`/records?schema=${schema}`);
  return new Map(items.map(({ system, key, entityId }) => [`${system} ${key}`, entityId]));
}

test("three systems of different shapes reach the warehouse as one customer list", async () => {
  const [CRM, WAREHOUSE] = [await freshDatabase(), await freshDatabase()];
  const unseen = [];
  const outputs = [];
  let firstNight;
  for (const { language, code } of blocksOf("systems.md", server.url)) {
    const script = /^psql "\$CRM" -f (.*)$/m.exec(code)?.[1];
    if (script) await queryOnce(CRM, fs.readFileSync(packagePath(script), "utf8"));
    else if (language === "sh") outputs.push((await shell(code, { CRM, WAREHOUSE })).stdout);
    else if (language === "text") unseen.push(...code.split("\n").filter((line) => !outputs.at(-1).includes(line)));
    else {
      firstNight = await idsByKey("customers");
      await queryOnce(CRM, code);
    }
  }

  expect(unseen).toEqual([]);
  expect(outputs.join()).toMatch(/Of its 17 entities, billing shares 1\d with crm, \d with shop/);
  expect(firstNight.size).toBe(22 + 17 + 20);
  const keys = await queryOnce(WAREHOUSE, "SELECT * FROM customer_keys");
  const ids = new Map(keys.map(({ system, key, entity_id }) => [`${system} ${key}`, entity_id]));
  expect([...firstNight].flatMap(([key, id]) => (ids.get(key) === id ? [] : key)).sort()).toEqual([
    "billing 17",
    "crm 17",
  ]);
  expect([ids.get("billing 1"), ids.get("shop w-7f3a")]).toEqual([ids.get("crm 1"), ids.get("crm 1")]);
  expect(ids.get("billing 18")).toBe(ids.get("shop w-50c7"));
  expect(ids.get("billing 4")).not.toBe(ids.get("crm 4"));
  const customers = await queryOnce(WAREHOUSE, "SELECT * FROM customers");
  expect(customers).toHaveLength(new Set(ids.values()).size);
  expect(customers.filter(({ name }) => !/\S \S/.test(name ?? ""))).toEqual([]);
});

test("a system of the same shape and keys replaces nothing, and files without ids follow one another", async () => {
  const folder = scratchFolder();
  const [header, ...rows] = fs.readFileSync(packagePath("examples/systems/billing.csv"), "utf8").trimEnd().split("\n");
  const keyless = (lines) => [header, ...lines].map((line) => line.replace(/^[^;]*;/, "")).join("\n");
  const renumbered = rows.slice(8, 16).map((line, at) => line.replace(/^\d+/, at + 1));
  const files = {
    "north.csv": [header, ...rows.slice(0, 8)].join("\n"),
    "south.csv": [header, ...renumbered].join("\n"),
    "may.csv": keyless(rows.slice(0, 10)),
    "june.csv": keyless(rows.slice(5)),
  };
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(`${folder}/${name}`, text);
  const load = async (flags) => (await shell(`cd "$FOLDER"; npx onefold load ${flags}`, { FOLDER: folder })).stdout;

  await load("north.csv south.csv --add --id Account --schema branches");
  expect((await idsByKey("branches")).size).toBe(16);
  expect(await load("south.csv --schema branches")).toContain("0 created, 0 updated, 8 unchanged");
  const again = await server.post("/systems?format=csv&schema=branches&system=south", files["south.csv"]);
  expect(again).toMatchObject({ made: null, table: "south", load: { unchanged: 8 } });
  expect((await server.get("/schemas/branches/source")).version).toBe(2);

  await load("may.csv --add --schema leads");
  expect(await load("june.csv --schema leads")).toContain("7 created, 0 updated, 5 unchanged");
});

test("a refused file makes no schema, and a new schema takes no other's name", async () => {
  const refusal = async (query, file) =>
    (await server.send("POST", `/systems?format=csv&schema=none&${query}`, file)).body.detail;
  expect(await refusal("system=a", "id,name\n")).toMatch(/no rows/);
  expect(await refusal("system=a&id=no", "id,name\n1,Ann\n")).toMatch(/no id column "no"/);
  expect(await refusal("", "id,name\n1,Ann\n")).toMatch(/which system/);
  expect((await server.send("GET", "/schemas/none")).status).toBe(404);

  await server.post("/systems?format=csv&schema=taken&system=a", "id,name\n1,Ann Lee\n");
  const definition = await server.get("/schemas/taken");
  expect((await server.send("PUT", "/schemas/taken?create=true", { ...definition, cohesion: 1 })).status).toBe(409);
  expect(await server.get("/schemas/taken")).toEqual(definition);
});

test.each(["AcctNo", "Cust_Nr", "uid"])("a first system's %s is guessed to be its id", async (header) => {
  const file = `${header},name\n1,Ann Lee\n2,Bob Marsh\n`;
  const { mapping } = await server.post("/systems?format=csv&schema=guessed&system=a&dryRun", file);
  expect(mapping.idColumn).toBe(header);
});

test("a first system without duplicates is promised no share of its matches", async () => {
  const file = "id,name,email\n1,Ann Lee,ann@example.org\n2,Bob Marsh,marsh@example.com\n";
  const notes = (await server.post("/systems?format=csv&schema=clean&system=a&dryRun", file)).notes.join("\n");
  expect(notes).toContain("no pair is likely to match");
  expect(notes).not.toContain("of the matches");
});
