import { once } from "node:events";
import http from "node:http";
import { buffer, text } from "node:stream/consumers";
import { backOff, signedHeaders } from "../../src/service/webhooks/post.ts";
import { eventually } from "../support/programs.js";
import { structure } from "../support/schemas.js";
import { parseLines, TestServer } from "../support/server.js";
import { allPages, code, EITHER, schemasOn, X, Y } from "./fixtures.js";

/** What came to each path, and how each path answers: with a status, and perhaps headers. */
const [received, answers] = [{}, {}];
const receiver = http.createServer(async (request, response) => {
  const message = { headers: request.headers, body: await text(request) };
  (received[request.url] ??= []).push({ ...message, items: JSON.parse(message.body || "{}").items });
  response.writeHead(...((await answers[request.url]?.()) ?? [204])).end();
});
const server = new TestServer();
const others = [];
const newSchema = schemasOn(server);
let origin;

beforeAll(async () => {
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  server.env.WEBHOOK_ALLOW = origin = `http://127.0.0.1:${receiver.address().port}`;
  await server.start();
});
afterAll(async () => {
  await Promise.all([server, ...others].map((each) => each.close()));
  receiver.close().closeAllConnections();
});

async function hooked(more) {
  const s = await newSchema(EITHER);
  const path = `/${s.name}`;
  received[path] = [];
  const webhook = await s.post("/webhooks", { url: origin + path, ...more });
  const state = async () => (await s.get("/webhooks")).items[0];
  const until = (what, holds) => eventually(what, async () => holds(await state()));
  return { s, path, webhook, state, until, delivered: () => until("all is taken", ({ pending }) => pending === 0) };
}

test("a signature is that of the example in the specification's libraries", () => {
  const [secret, id] = ["whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "msg_p5jXN8AQM9LWM0D4loKWxJek"];
  expect(signedHeaders(secret, id, 1614265330, '{"test": 2432232314}')["webhook-signature"]).toBe(
    "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
  );
});

test("pauses double, up to ten minutes", () => {
  for (const [failures, most] of [
    [0, 1],
    [3, 8],
    [10, 600],
    [5000, 600],
  ]) {
    expect(backOff(failures)).toBeLessThanOrEqual(most);
    expect(backOff(failures)).toBeGreaterThanOrEqual(0.8 * most);
  }
});

test("only an allowed address and a known cursor are taken", async () => {
  const s = await newSchema(EITHER);
  const statusOf = async (url, after) => (await s.send("POST", "/webhooks", { url, after })).status;
  expect(await statusOf(origin.replace("127.0.0.1", "localhost"))).toBe(403);
  for (const url of ["feed", `blob:${origin}/x`, origin.replace("//", "//me:pw@")])
    expect(await statusOf(url)).toBe(422);
  expect(await statusOf(origin, "c1")).toBe(422);
  expect((await s.get("/webhooks")).items).toEqual([]);
  expect((await s.send("DELETE", "/webhooks/none")).status).toBe(404);
});

test("a failure repeats the same message, and shows; a redirect is not followed; 410 stops it", async () => {
  const { s, path, webhook, state, until, delivered } = await hooked();
  answers[path] = () => [307, { location: `${origin}/elsewhere`, "retry-after": "900" }];
  await s.index([{ id: "p", a: X }]);
  await until("it fails", ({ status }) => status === "failing");
  await s.index([{ id: "q", a: Y }]);
  const { retryAt, ...failing } = await state();
  expect(failing).toMatchObject({ pending: 2, failures: 1, failure: expect.stringContaining("307, and redirects") });
  expect(Date.parse(retryAt) - Date.now()).toBeGreaterThan(800_000);
  const metrics = await server.get("/metrics");
  expect(metrics).toContain(`onefold_webhook_pending_events{schema="${s.name}",webhook="${webhook.id}"} 2`);
  expect(metrics).toContain(`onefold_webhook_failures{schema="${s.name}",webhook="${webhook.id}"} 1`);

  answers[path] = () => [410];
  await s.post(`/webhooks/${webhook.id}/retry`);
  await until("it stops", ({ status }) => status === "stopped");
  answers[path] = () => [received[path].length === 3 ? 200 : received[path].length === 4 ? 500 : 200];
  await s.post(`/webhooks/${webhook.id}/retry`);
  await delivered();

  const [p, q] = (await s.get("/changes")).items;
  expect(received[path].map(({ items }) => items)).toEqual([[p], [p], [p], [q], [q]]);
  const ids = received[path].map(({ headers }) => headers["webhook-id"]);
  expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 0, 3, 3]);
  for (const { headers, body } of received[path])
    expect(headers).toMatchObject(
      signedHeaders(webhook.secret, headers["webhook-id"], headers["webhook-timestamp"], body),
    );
  expect(await state()).toMatchObject({ status: "active", failures: 0, failure: null, cursor: q.cursor });
  expect(received["/elsewhere"]).toBeUndefined();
  expect(server.output + JSON.stringify(await state())).not.toContain(webhook.secret);
});

test("a server that dies within a message loses nothing, and two servers send each event once, in order", async () => {
  const { s, path, delivered } = await hooked();
  answers[path] = () => new Promise(() => {});
  await s.index(Array.from({ length: 950 }, (_, id) => ({ id, a: code(id) })));
  await eventually("a message is on its way", () => received[path].length > 0);
  await server.stop("SIGKILL");

  // The first message is held until both servers are up.
  others.push(new TestServer([], { DATABASE_URL: server.databaseUrl, WEBHOOK_ALLOW: origin }, ["--no-worker"]));
  const bothUp = Promise.all([server.start(), others[0].start()]);
  answers[path] = () => bothUp.then(() => new Promise((answer) => setTimeout(answer, 60)));
  await bothUp;
  await delivered();
  await others[0].stop();
  const [lost, ...messages] = received[path];
  expect([lost.body, lost.headers["webhook-id"]]).toEqual([messages[0].body, messages[0].headers["webhook-id"]]);
  expect(messages.flatMap(({ items }) => items)).toEqual(await allPages(s.get, "/changes?limit=1000", "after"));
});

test("the command adds one from the start; a backup keeps it; a copy without the setting calls nobody", async () => {
  const s = await newSchema(EITHER);
  await s.index([{ id: "p", a: X }]);
  const onefold = async (...args) => {
    const child = server.spawn(["webhooks", ...args, "--schema", s.name, "--url", server.url]);
    expect(await child.ended).toBe(0);
    return parseLines(child.output);
  };
  const [{ id }] = await onefold("add", `${origin}/command`, "--after", "start");
  await eventually("the old event comes", async () => (await s.get("/webhooks")).items[0].pending === 0);
  expect(received["/command"]).toMatchObject([{ items: [{ type: "created" }] }]);
  expect(await onefold("list")).toMatchObject([{ id, status: "active" }]);

  const copy = new TestServer();
  others.push(copy);
  await copy.start();
  await copy.post("/restore", await buffer((await fetch(`${server.url}/backup`)).body), {
    "content-type": "application/gzip",
  });
  await copy.index(s.name, [{ id: "q", a: Y }]);
  expect((await copy.get(`/webhooks?schema=${s.name}`)).items).toMatchObject([{ id, status: "blocked", pending: 1 }]);
  await onefold("delete", id);
  expect((await s.get("/webhooks")).total).toBe(0);
});

test("an update names the records and golden fields that changed, until a version is erased", async () => {
  const s = await newSchema(EITHER, { otherColumns: ["phone", structure("home"), "home.city", "home.street"] });
  const ann = { id: "p", a: X, phone: "1", home: { city: "Ayr", street: "Mill Lane" } };
  const { p } = await s.index([ann]);
  await s.index([{ ...ann, home: { ...ann.home, city: "Hull" } }]);
  const { q } = await s.index([{ id: "q", a: X, phone: "2" }]);
  await s.index([{ id: "q", a: X, phone: "2", note: "" }]);
  await s.delete(`/records/${q._id}?wait`);
  const updates = async () =>
    (await s.get("/changes")).items.slice(1).map(({ type, changed, fields }) => [type, changed, fields]);
  expect(await updates()).toEqual([
    ["updated", [p._id], ["home.city"]],
    ["updated", [], ["id", "phone"]],
    ["updated", [q._id], []],
    ["updated", [], ["id", "phone"]],
  ]);
  await s.delete(`/records/${q._id}?erase&wait`);
  expect((await updates()).map(([, , fields]) => fields)).toEqual([["home.city"], undefined, undefined, undefined]);
});

test("an update of a very large entity names its records and no fields", async () => {
  const s = await newSchema(EITHER);
  await s.index(Array.from({ length: 201 }, (_, id) => ({ id, a: X })));
  const { 7: edited } = await s.index([{ id: 7, a: X, note: "new" }]);
  const { changed, fields } = (await s.get("/changes")).items.at(-1);
  expect([changed, fields]).toEqual([[edited._id], undefined]);
});
