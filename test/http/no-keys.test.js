import { once } from "node:events";
import http from "node:http";
import { isLoopback } from "../../src/http/origins.ts";
import { describeWith } from "../support/programs.js";
import { TestServer } from "../support/server.js";
import { PEOPLE, runCurlExamples } from "./examples.js";

const server = new TestServer([PEOPLE], { ALLOWED_ORIGINS: "https://mdm.example" });
beforeAll(() => server.start());
afterAll(() => server.close());

/** `fetch` would not let a test choose these headers. */
async function statusWith(headers, method = "GET") {
  const [response] = await once(http.request(`${server.url}/me`, { method, headers, agent: false }).end(), "response");
  return response.resume().statusCode;
}

test("without keys the server will not listen beyond loopback", async () => {
  const child = server.spawn(["serve"], { HOST: "0.0.0.0" });
  expect(await child.ended).toBe(1);
  expect(child.output).toMatch(/will not listen on 0\.0\.0\.0 without API_KEYS/);
  expect(["127.0.0.1", "127.8.0.1", "::1", "LocalHost"].filter((host) => !isLoopback(host))).toEqual([]);
  expect(["::", "0.0.0.0", "10.0.0.1", "127.example.com", "localhost.example.com", ""].filter(isLoopback)).toEqual([]);
});

test.each([
  [{ host: "localhost:9" }, 200],
  [{ host: "[::1]" }, 200],
  [{ host: "mdm.example", origin: "https://mdm.example" }, 200],
  [{ host: "localhost:9", origin: "http://localhost:9" }, 200],
  [{ "sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate" }, 200],
  [{ host: "rebound.example" }, 403],
  [{ host: "rebound.example", origin: "http://rebound.example" }, 403],
  [{ host: "127.0.0.1.rebound.example" }, 403],
  [{ host: "mdm.example:81" }, 403],
  [{ origin: "https://evil.example" }, 403],
  [{ origin: "http://mdm.example" }, 403],
  [{ origin: "http://127.0.0.1:9" }, 403],
  [{ origin: "null" }, 403],
  [{ "sec-fetch-site": "cross-site", "sec-fetch-mode": "no-cors" }, 403],
])("%j gets %i", async (headers, status) => {
  expect([await statusWith(headers), await statusWith(headers)]).toEqual([status, status]);
});

test("a foreign page's form stores nothing", async () => {
  const reply = await server.send(
    "POST",
    "/index",
    { id: "1" },
    { origin: "https://evil.example", "content-type": "text/plain" },
  );
  expect([reply.status, reply.body.detail]).toEqual([403, expect.stringContaining("ALLOWED_ORIGINS")]);
  expect((await server.get("/stats")).records).toBe(0);
});

test("an unknown route, method or escape is a problem document", async () => {
  for (const [method, path, status] of [
    ["GET", "/nowhere", 404],
    ["PUT", "/match", 405],
    ["OPTIONS", "/match", 405],
    ["GET", "/records/%zz", 400],
  ]) {
    const { headers, body } = await server.send(method, path);
    expect([headers.get("content-type"), body.status]).toEqual([
      expect.stringMatching(/^application\/problem\+json/),
      status,
    ]);
  }
});

describeWith("curl", "the examples", () => {
  test.each(["rest.md", "reconciliation.md"])("of docs/%s give what they show", async (page) => {
    expect(await runCurlExamples(page, server.url)).toBeGreaterThan(0);
  });
});
