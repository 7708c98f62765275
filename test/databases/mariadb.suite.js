// `npm run test:mariadb`. It starts a MariaDB of its own, from Debian's mariadb-server say.
import { execFileSync } from "node:child_process";
import { userInfo } from "node:os";
import mysql from "mysql2/promise";
import { databaseNdjson } from "../../src/sources/databases/database.ts";
import { Child, freePort, scratchFolder } from "../support/programs.js";
import { describeDatabase } from "./suite.js";

const PASSWORD = "s3cret/@#?";
let mariadb, admin, url;

async function open() {
  const [folder, port] = [scratchFolder(), await freePort()];
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const own = [
    "--no-defaults",
    `--datadir=${folder}/data`,
    `--user=${userInfo().username}`,
    "--innodb-log-file-size=8M",
  ];
  execFileSync("mariadb-install-db", [...own, "--auth-root-authentication-method=normal", "--skip-test-db"], { env });
  const socketPath = `${folder}/socket`;
  const settings = [
    `--socket=${socketPath}`,
    `--port=${port}`,
    "--bind-address=127.0.0.1",
    "--sql-mode=NO_BACKSLASH_ESCAPES",
  ];
  mariadb = new Child("mariadbd", [...own, ...settings], { env });
  const connect = () =>
    mysql.createConnection({ socketPath, user: "root", multipleStatements: true, charset: "utf8mb4" });
  admin = await mariadb.until("MariaDB listens", () => connect().catch(() => undefined));
  await admin.query(`SET sql_mode = 'ANSI_QUOTES'; CREATE DATABASE crm CHARACTER SET utf8mb4; USE crm;
    GRANT ALL ON crm.* TO etl@'127.0.0.1' IDENTIFIED BY '${PASSWORD}'`);
  url = `mysql://etl:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/crm`;
  return { url, sql: async (text, values) => (await admin.query(text, values))[0] };
}

afterAll(async () => {
  await admin?.end();
  await mariadb?.stop();
});

describeDatabase(open, {
  timestamp: "datetime(6)",
  fiveValues: "?, ?, ?, ?, ?",
  numbers: "(SELECT seq AS n FROM seq_1_to_3000) numbers",
  manyRows: "SELECT seq, REPEAT('x', 100) FROM seq_1_to_1000000000",
  endOtherSessions: (sql) => sql("KILL USER etl"),
});

const firstOf = async (address, query) => JSON.parse((await databaseNdjson(address, query).next()).value);

test("MySQL's own types arrive as text", async () => {
  await admin.query(`CREATE TABLE kinds (a bit(10), b binary(2), c json, d int(5) zerofill, e date, f text CHARACTER SET latin1, g bigint unsigned);
    INSERT INTO kinds VALUES (513, x'00ff', '{"n": 12345678901234567890}', 7, '0000-00-00', 'Zoë', 18446744073709551615)`);
  const pages = databaseNdjson(url, "SELECT * FROM kinds");
  const row = JSON.parse((await pages.next()).value);
  await pages.return();
  expect(Object.values(row)).toEqual([
    "513",
    "\\x00ff",
    '{"n": 12345678901234567890}',
    "00007",
    "0000-00-00",
    "Zoë",
    "18446744073709551615",
  ]);
});

test("a wish for encryption is never passed over", async () => {
  await expect(firstOf(`${url}?ssl-mode=REQUIRED`, "SELECT 1")).rejects.toThrow("ssl={}");
  await expect(firstOf(`${url}?ssl={}`, "SELECT 1")).rejects.toThrow(/secure/);
});
