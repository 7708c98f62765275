import { randomBytes } from "node:crypto";
import pg from "pg";

let serverUrl;

async function startSharedServer() {
  const reply = await fetch(process.env.ONEFOLD_TEST_STARTER);
  const text = await reply.text();
  if (!reply.ok) throw new Error(`the tests' PostgreSQL did not start (is the package built?): ${text}`);
  return text;
}

/** TEST_DATABASE_URL runs the tests on a PostgreSQL of your own, where they leave databases named onefold_test_…. */
const sharedServer = async () => (serverUrl ??= process.env.TEST_DATABASE_URL || (await startSharedServer()));

/** The rows of one statement, run on a connection of its own. `connection` is a URL or pg's settings. */
export async function queryOnce(connection, text, values) {
  const client = new pg.Client(connection).on("error", () => undefined);
  try {
    await client.connect();
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new, empty database. `options` are those of CREATE DATABASE. */
export async function freshDatabase(options = "") {
  const url = new URL(await sharedServer());
  const name = `onefold_test_${randomBytes(6).toString("hex")}`;
  await queryOnce(url.href, `CREATE DATABASE ${name} ${options}`);
  url.pathname = `/${name}`;
  return url.href;
}
