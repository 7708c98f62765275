import { queryOnce } from "../support/database.js";
import { eventually } from "../support/programs.js";
import { TestServer } from "../support/server.js";
import { codes, EITHER, X, Y, Z } from "./fixtures.js";

const server = new TestServer([codes("s", EITHER)], { QUEUE_LIMIT: "7" }, ["--no-worker"]);
beforeAll(() => server.start());
afterAll(() => server.close());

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
  await damage("unscorable", '["T","s",[null]]');
  await damage("twin1", '["T","s",[]]');
  server.startWorker();
  expect(await server.groups("s")).toEqual(["p q", "r", "twin1", "twin2", "unreadable", "unscorable"]);
  const { items } = await server.get("/set-aside");
  expect(items.map(({ key }) => key)).toEqual(["unreadable", "unscorable", "twin1", "twin2"]);
  expect(items[0]).toMatchObject({ record: records[2], detail: expect.stringContaining("JSON") });

  await server.post("/rebuild", {});
  expect(await server.groups("s")).toEqual(["p q unreadable unscorable", "r", "twin1 twin2"]);
  expect((await server.get("/set-aside")).total).toBe(0);
});
