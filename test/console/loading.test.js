// Loading files, adding systems, erasing and removing, in Chromium.
import assert from "node:assert";
import fs from "node:fs";
import { parse } from "csv-parse/sync";
import iconv from "iconv-lite";
import { packagePath } from "../../src/package-path.ts";
import { workbook } from "../sources/support.js";
import { queryOnce } from "../support/database.js";
import { describeWith } from "../support/programs.js";
import { TestServer } from "../support/server.js";
import { launch, loadPeople, PEOPLE_CSV, peopleSchema, Tab } from "./support.js";

const BILLING = fs.readFileSync(packagePath("examples/systems/billing.csv"), "utf8");
const [HEADER, ...ACCOUNTS] = BILLING.trimEnd().split("\n");
const accounts = (rows) => [HEADER, ...rows].join("\n");

describeWith("chromium", "loading in the console", (chromium) => {
  const server = new TestServer();
  let browser, tab, page;

  beforeAll(async () => {
    [browser] = await Promise.all([launch(chromium), server.start()]);
    tab = await Tab.open(browser, server);
    page = tab.page;
  });
  afterEach(() => assert.deepEqual(tab.faults.splice(0), []));
  afterAll(() => Promise.all([browser?.close(), server.close()]));

  const drop = (name, content) =>
    page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  const seeCounts = (text) => page.locator(".counts:not([aria-busy=true])", { hasText: text }).waitFor();
  const recordsIn = async (schema) => (await server.get(`/stats?schema=${schema}`)).records;
  const withBilling = (schema) =>
    server.post(`/systems?format=csv&schema=${schema}&system=billing&id=Account&wait=true`, BILLING);

  test("refuses an empty file, and shows another sheet, encoding or separator", async () => {
    await tab.go("/start");
    await drop("nothing.csv", "");
    await tab.see("nothing.csv is empty");
    await drop("header.csv", "id,name\n");
    await tab.see("header.csv has no rows");
    expect(await tab.role("button", "Load and match").count()).toBe(0);

    await tab.use("button", "Choose another file");
    await drop("czech.csv", iconv.encode("id;name|town\n1;Jiří Dvořák|Brno\n2;Šárka Černá|Plzeň\n", "windows-1250"));
    await page.getByLabel("Encoding").selectOption("Western European");
    await page.getByLabel("Separator").selectOption("Semicolon");
    await tab.role("cell", "Jiøí Dvoøák|Brno").waitFor();
    await page.getByLabel("Encoding").selectOption("Central European");
    await page.getByLabel("Separator").selectOption("Vertical bar");
    await tab.role("cell", "1;Jiří Dvořák").waitFor();

    await tab.use("button", "Choose another file");
    const sheet = (...names) => [["id", "name"], ...names.map((name, at) => [`${at}`, name])];
    await drop("book.xlsx", workbook({ Staff: sheet("Ann Lee"), Clients: sheet("Bo Berg", "Cy Young") }));
    await page.getByLabel("Sheet").selectOption("Clients");
    await tab.see("The file has 2 rows");
    await tab.use("button", "Load and match");
    await tab.see(/^(Duplicates found|See the results)$/);
    expect((await server.get("/records?schema=book")).items.map(({ record }) => record.name)).toEqual([
      "Bo Berg",
      "Cy Young",
    ]);
  });

  test("adds a system of another shape, with a correction, and shows the overlap", async () => {
    await server.post(
      "/systems?format=csv&schema=customers&system=crm&wait=true",
      PEOPLE_CSV.replace(/^\w[^C].*,(billing|shop),.*\n/gm, ""),
    );
    await tab.go("/s/customers/add");
    await drop("billing.csv", BILLING);
    expect(await page.getByLabel("Id column").inputValue()).toBe("Account");
    expect(await page.getByLabel("Compare Account holder with").inputValue()).toBe("FullName");
    expect(await page.getByLabel("Golden field of Account holder").inputValue()).toBe("name");
    await page.getByLabel("Compare Town with").selectOption("Not compared");
    await tab.see("Leaves out Town");
    expect(await tab.violations()).toEqual([]);
    await tab.use("button", "Add the system");
    await seeCounts("New17Changed0");
    await tab.see("In billing");
    const { tables } = await server.get("/schemas/customers/outline");
    expect(tables[1].columns.find(({ colName }) => colName === "Town").purposes).toEqual([]);
    expect(await server.groups("customers")).toContain("1 C1001");
  });

  test("asks before it replaces many records, and undoes the load", async () => {
    await withBilling("clash");
    const before = await server.get("/records?schema=clash");
    await tab.go("/s/clash/add");
    await drop("other.csv", accounts(ACCOUNTS.slice(7).map((row, at) => row.replace(/^\d+/, at + 1))));
    await seeCounts("New0Changed10Unchanged0Deleted0");
    await page.getByLabel("The file holds").selectOption("All records: delete the others");
    await seeCounts("Deleted7");
    await tab.use("button", "Load and match");
    await tab.see("Replace or delete 17 records?");
    expect(await tab.violations()).toEqual([]);
    expect(await server.get("/records?schema=clash")).toEqual(before);
    await tab.use("button", "Load anyway");
    await tab.see("The file is loaded");
    expect(await recordsIn("clash")).toBe(10);
    await tab.use("button", "Undo…");
    await tab.use("button", "Undo the load");
    await tab.role("heading", "The load is undone").waitFor();
    expect(await server.get("/records?schema=clash")).toEqual(before);
  });

  test("keeps all rejected rows for later, and shows a load whose server has gone as interrupted", async () => {
    await withBilling("faulty");
    const keyless = Array.from({ length: 120 }, (_, at) => `;NOBODY ${at};;;;;`);
    const { job } = await server.post(
      "/index?schema=faulty&name=bad.csv&format=csv",
      accounts([ACCOUNTS[0], ...keyless]),
    );
    await tab.go("/s/faulty/add");
    await tab.see("1 unchanged, 120 rejected");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      tab.use("button", "Download the rejected rows"),
    ]);
    const rows = parse(fs.readFileSync(await download.path()), { columns: true, bom: true });
    expect([download.suggestedFilename(), rows.length, rows[119]["Account holder"]]).toEqual([
      "bad-rejected.csv",
      120,
      "NOBODY 119",
    ]);

    // As a killed server leaves it: its loader's lock is held by nobody.
    await queryOnce(server.databaseUrl, "UPDATE jobs SET loader = 1, total = 500 WHERE id = $1", [job]);
    await page.reload();
    await tab.see(/^interrupted$/);
    expect(await tab.violations()).toEqual([]);
  });

  test("erases an entity and keeps it out, and removes a schema once its name is typed", async () => {
    await server.put("/schemas/gone", peopleSchema("gone"));
    await loadPeople(server, "gone");
    const [{ entityId }] = (await server.get("/records?schema=gone&key=C1002")).items;
    await tab.go(`/s/gone/entities/${entityId}`);
    await tab.use("button", "Erase this entity…");
    await tab.use("button", "Erase for good");
    await tab.see("Erased 4 records");
    expect(await loadPeople(server, "gone")).toMatchObject({ suppressed: 4, created: 0 });

    await tab.go("/s/gone/schema");
    await tab.use("button", "Remove the schema…");
    expect(await tab.role("button", "Remove it for good").isDisabled()).toBe(true);
    await page.getByLabel("Type the schema’s name").fill("gone");
    await tab.use("button", "Remove it for good");
    await tab.see("Drop a CSV or Excel file here");
    expect((await server.send("GET", "/stats?schema=gone")).status).toBe(404);
  });
});
