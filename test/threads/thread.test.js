import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { packagePath } from "../../src/package-path.ts";
import { Problem } from "../../src/problem.ts";
import { Thread } from "../../src/threads/thread.ts";
import { scratchFolder } from "../support/programs.js";

const built = (file) => JSON.stringify(pathToFileURL(packagePath(`dist/${file}`)).href);
const SOURCE = `
import { setTimeout as sleep } from "node:timers/promises";
import { Problem } from ${built("problem.js")};
import { serve } from ${built("threads/serve.js")};
const seen = [];
serve({
  async note(item, milliseconds) { await sleep(milliseconds); seen.push(item); },
  seen: () => seen,
  refuse() { throw new Problem(409, "no", { errors: [{ line: 3 }] }); },
  slip() { throw Object.assign(new SyntaxError("oops"), { code: "E_SLIP" }); },
  uncopyable: () => () => 1,
  crash: () => new Promise(() => setTimeout(() => { throw new Error("crashed"); })),
  exit: () => process.exit(3),
  spin() { for (;;); },
});`;

const started = [];
function start(settings, source = SOURCE) {
  const file = path.join(scratchFolder(), "thread.mjs");
  fs.writeFileSync(file, source);
  started.push(new Thread(pathToFileURL(file), settings));
  return started.at(-1);
}
afterAll(() => Promise.all(started.map((thread) => thread.stop())));

const failureOf = (call) => call.then(() => undefined).catch((error) => error);

test("calls run in the order they were made", async () => {
  const thread = start();
  thread.tell("note", "slow", 30);
  thread.tell("note", "quick", 0);
  expect(await thread.call("seen")).toEqual(["slow", "quick"]);
});

test("a feeder can wait for the thread to catch up", async () => {
  const thread = start();
  const answered = [];
  for (const item of [1, 2, 3]) void thread.call("note", item, 5).then(() => answered.push(item));
  await thread.untilWaiting(1);
  expect(answered.slice(0, 2)).toEqual([1, 2]);
  thread.tell("exit");
  await expect(thread.untilWaiting(0)).rejects.toThrow("exit code 3");
});

test("an error crosses whole, and the thread goes on", async () => {
  const thread = start();
  const problem = await failureOf(thread.call("refuse"));
  expect(problem).toBeInstanceOf(Problem);
  expect([problem.status, problem.message, problem.extras]).toEqual([409, "no", { errors: [{ line: 3 }] }]);
  const slip = await failureOf(thread.call("slip"));
  expect(slip).toBeInstanceOf(SyntaxError);
  expect([slip.code, slip.stack]).toEqual(["E_SLIP", expect.stringContaining("thread.mjs")]);
  await expect(thread.call("uncopyable")).rejects.toThrow("could not be cloned");
  expect(await thread.call("seen")).toEqual([]);
});

test("what was told and failed fails the calls after it", async () => {
  const thread = start();
  thread.tell("refuse");
  await expect(thread.call("seen")).rejects.toMatchObject({ status: 409 });
  expect(await thread.ended).toMatchObject({ status: 409 });
});

test.each([
  ["crash", SOURCE, "crashed"],
  ["exit", SOURCE, "exit code 3"],
  ["seen", 'throw new Error("cannot load");', "cannot load"],
])("a thread that dies in %s leaves no call waiting", async (name, source, cause) => {
  const thread = start({}, source);
  const failures = await Promise.all([thread.call(name), thread.call("seen")].map(failureOf));
  failures.push(await thread.ended, await failureOf(thread.call("seen")));
  for (const { message } of failures) expect(message).toContain(cause);
});

test("a signal stops a thread that never yields", async () => {
  const hangUp = new AbortController();
  const thread = start({ signal: hangUp.signal });
  await thread.call("seen");
  const spinning = failureOf(thread.call("spin"));
  hangUp.abort("gone");
  expect([await spinning, await thread.ended]).toEqual(["gone", "gone"]);
  expect(() => start({ signal: hangUp.signal })).toThrow("gone");
});
