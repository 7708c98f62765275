// Replies that a healthy server does not give on demand.
import { once } from "node:events";
import http from "node:http";
import fc from "fast-check";
import { ConnectionError, createClient, UnavailableError } from "../../src/client/index.ts";
import { fromJson, toJson } from "../../src/client/json.ts";

let answer;
const server = http.createServer((request, response) => answer(response, request));
const connect = (base = "") => createClient({ url: `http://127.0.0.1:${server.address().port}${base}` });
beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => server.close().closeAllConnections());

test("leaving a cursor's loop hangs up", async () => {
  const hungUp = new Promise((resolve) => {
    answer = (response) => response.once("close", () => resolve(!response.writableEnded)).write('{"n":1}\n');
  });
  expect(await connect().query("db.c.find()").first()).toEqual({ n: 1 });
  expect(await hungUp).toBe(true);
});

test.each([
  ["is cut", (response) => response.write('{"n":1}\n', () => response.destroy())],
  ["ends within a line", (response) => response.end('{"n":1}\n{"n"')],
  ["never comes", (response) => response.destroy()],
])("a reply that %s never passes for a whole one", async (_, reply) => {
  answer = reply;
  await expect(connect().export.records().toArray()).rejects.toBeInstanceOf(ConnectionError);
});

test("a last line of $error is thrown", async () => {
  answer = (response) => response.end('{"n":1}\n{"$error":{"type":"about:blank","status":503,"detail":"Gone."}}\n');
  await expect(connect().query("db.c.find()").toArray()).rejects.toMatchObject({
    name: "UnavailableError",
    message: "Gone.",
  });
});

test("a proxy's path is kept, and its error page is an error too", async () => {
  answer = (response, request) =>
    response.writeHead(request.url === "/mdm/stats" ? 503 : 404, { "retry-after": "7" }).end("<html>");
  const error = await connect("/mdm/")
    .stats()
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UnavailableError);
  expect(error.retryAfter).toBe(7);
});

test("every whole number keeps its digits", () => {
  const roundTrip = (n) => expect(String(fromJson(toJson({ list: [n] })).list[0])).toBe(String(n));
  fc.assert(fc.property(fc.oneof(fc.bigInt(-(10n ** 17n), 10n ** 17n), fc.bigInt()), roundTrip), { seed: 1 });
});
