// Loads that are large enough for the bulk path: a thread prepares the file, threads link it, and a sweep groups it.
import { csvOf, deduped, people } from "../learn/support.js";
import { TestServer } from "../support/server.js";

const CSV = { "content-type": "text/csv" };
const { records } = people(26_000);
const [first, later] = [records.slice(0, 22_000), records.slice(22_000)];
let definition;
let server;

async function offlineGroups(all) {
  const { entityOf } = await deduped(all, { id: "id", definition });
  const keys = [];
  entityOf.forEach((entity, row) => (keys[entity] ??= []).push(all[row].id));
  return keys.flatMap((own) => own.toSorted().join(" ")).toSorted();
}

beforeAll(async () => {
  const learned = await deduped(first.slice(0, 3000), { id: "id" });
  definition = { ...learned.definition, commitSize: 8000, threadSize: 2 };
  server = await new TestServer([definition]).start();
}, 60_000);
afterAll(() => server.close());

test("a large file gives the offline run's entities, and names its bad rows", async () => {
  const text = `${csvOf([...first, first[7]])}r0,too,short\n`;
  const reply = await server.post("/index?wait=true", text, CSV);
  expect(reply).toMatchObject({ accepted: first.length, rejectedCount: 2 });
  expect(reply.rejected).toEqual([
    { line: first.length + 2, detail: expect.stringContaining("repeats that of line 9") },
    { line: first.length + 3, detail: expect.stringContaining("3 cells") },
  ]);
  const groups = await server.groups("records");
  expect(groups).toEqual(await offlineGroups(first));
  expect(await server.get("/stats")).toMatchObject({ records: first.length, entities: groups.length });
}, 90_000);

test("a second file changes some records, and leaves a decision and the other entities' ids standing", async () => {
  const stranger = (id, surname) => ({ ...first[0], id, surname, first_name: "", address: "", dob: "", email: "" });
  const { x, y } = await server.index("records", [stranger("x", "Xyloquist"), stranger("y", "Ybbarzu")]);
  await server.post("/decisions", { a: x._id, b: y._id, verdict: "same" });
  const { entityId } = await server.get(`/records/${x._id}`);

  const changed = first.slice(0, 300).map(({ id }, at) => ({ ...first[at + 300], id }));
  await server.post("/index?wait=true", csvOf([...changed, stranger("x", "Xyloqvist"), ...later]), CSV);
  const expected = await offlineGroups([...changed, ...records.slice(changed.length)]);
  expect(await server.groups("records")).toEqual([...expected, "x y"].toSorted());
  expect(await server.get(`/records/${y._id}`)).toMatchObject({ entityId });
}, 90_000);
