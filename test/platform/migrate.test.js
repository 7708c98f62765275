import fs from "node:fs";
import path from "node:path";
import { openDatabase } from "../../src/store/postgres/database.ts";
import { migrate } from "../../src/store/postgres/migrate.ts";
import { freshDatabase } from "../support/database.js";
import { scratchFolder } from "../support/programs.js";

const FIRST = { "0001_first.sql": "CREATE TABLE runs (n int); SELECT pg_sleep(0.1); INSERT INTO runs VALUES (1);" };
const BOTH = { ...FIRST, "0002_second.sql": "INSERT INTO runs VALUES (2);" };

const pools = [];
afterAll(() => Promise.all(pools.map((pool) => pool.end())));

async function open(options, settings) {
  const pool = openDatabase({ connectionString: await freshDatabase(options), ...settings }, () => undefined);
  pools.push(pool);
  return pool;
}

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
  return folder;
}

const runs = async (database) => (await database.query("SELECT n FROM runs ORDER BY n")).rows.map((row) => row.n);

test("each file runs once, however many start together and whatever the server's defaults", async () => {
  const database = await open("", { options: "-c default_transaction_isolation=serializable -c lock_timeout=10" });
  const folder = folderOf({ ...BOTH, "notes.txt": "no SQL" });
  await Promise.all(Array.from({ length: 6 }, () => migrate(database, folder)));
  expect(await runs(database)).toEqual([1, 2]);
});

test("an older database is brought up to date, and a newer one is refused", async () => {
  const database = await open();
  await migrate(database, folderOf(FIRST));
  await migrate(database, folderOf(BOTH));
  expect(await runs(database)).toEqual([1, 2]);
  await expect(migrate(database, folderOf(FIRST))).rejects.toThrow(/format 2 .* up to 1: upgrade onefold$/);
});

test("a failing file is named, and undoes the whole upgrade", async () => {
  const database = await open();
  await migrate(database, folderOf(FIRST));
  const broken = folderOf({ ...BOTH, "0003_broken.sql": "SELECT 1 / 0" });
  await expect(migrate(database, broken)).rejects.toThrow(/0003_broken.sql.*division by zero/);
  expect(await runs(database)).toEqual([1]);
});

test("two files with one number are refused", async () => {
  await expect(migrate(await open(), folderOf({ ...FIRST, "0001_other.sql": "" }))).rejects.toThrow("0001_other.sql");
});

test("a database that is not UTF-8 is refused", async () => {
  const database = await open("ENCODING 'SQL_ASCII' LOCALE_PROVIDER libc LOCALE 'C' TEMPLATE template0");
  await expect(migrate(database, folderOf(FIRST))).rejects.toThrow("encoding is SQL_ASCII, not UTF-8");
});
