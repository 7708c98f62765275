import { linkNext } from "../../src/service/matching/link/link.ts";
import { createLog } from "../../src/service/runtime/log.ts";
import { SchemaRegistry } from "../../src/service/schemas/registry.ts";
import { openDatabase } from "../../src/store/postgres/database.ts";
import { queryOnce } from "../support/database.js";
import { eventually } from "../support/programs.js";
import { rule } from "../support/schemas.js";
import { TestServer } from "../support/server.js";
import { codes, EITHER, X, Y, Z } from "./fixtures.js";

const server = new TestServer([codes("s", [rule(["c"]), ...EITHER])], { QUEUE_LIMIT: "7" }, ["--no-worker"]);
beforeAll(() => server.start());
afterAll(() => server.close());

/** Links what waits, here, with a match class that throws on one value. */
async function linkWithFaultyClass(value) {
  const database = openDatabase({ connectionString: server.databaseUrl }, () => {});
  const core = { database, log: createLog("silent"), schemas: new SchemaRegistry(database) };
  const schema = await core.schemas.get("s");
  const { matcher } = schema.engine.parts.columns[0];
  const read = matcher.read.bind(matcher);
  matcher.read = (text) => {
    if (text === value) throw new Error("a fault in a match class");
    return read(text);
  };
  await linkNext(core, schema);
  await database.end();
}

test("a full queue refuses writes, and records that make the matcher throw block no others", async () => {
  const records = [
    ...["p", "q", "unreadable", "unscorable"].map((id) => ({ id, a: X, c: `${id}4711` })),
    ...["twin1", "twin2"].map((id) => ({ id, b: Z })),
    { id: "r", a: Y },
  ];
  await server.post("/index", records);
  const refusal = await eventually("the queue is full", async () =>
    ((reply) => reply.status === 429 && reply)(await server.send("POST", "/index", records[0])),
  );
  expect([refusal.body.detail, refusal.headers.get("retry-after")]).toEqual([
    expect.stringContaining("QUEUE_LIMIT is 7"),
    "2",
  ]);

  // No real record is known to make the engine throw, so stored profiles are damaged instead.
  const damage = (key, content) =>
    queryOnce(
      server.databaseUrl,
      `UPDATE profiles SET content = '${content}' FROM records WHERE profile = profiles.id AND key = '${key}'`,
    );
  await damage("unreadable", "{");
  await damage("twin1", "{");
  await linkWithFaultyClass("UNSCORABLE4711");
  server.startWorker();
  expect(await server.groups("s")).toEqual(["p q", "r", "twin1", "twin2", "unreadable", "unscorable"]);
  const { items } = await server.get("/set-aside");
  expect(items.map(({ key }) => key)).toEqual(["unreadable", "unscorable", "twin1", "twin2"]);
  expect(items[0]).toMatchObject({ record: records[2], detail: expect.stringContaining("does not fit") });

  await server.post("/rebuild", {});
  expect(await server.groups("s")).toEqual(["p q unreadable unscorable", "r", "twin1 twin2"]);
  expect((await server.get("/set-aside")).total).toBe(0);
});
