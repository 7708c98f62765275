import fs from "node:fs";
import path from "node:path";
import { rule } from "../support/schemas.js";
import { TestServer } from "../support/server.js";
import { codes, CSV, schemasOn, W, X, Y, Z } from "./fixtures.js";

const server = new TestServer([], { API_KEYS: "Adi:admin:adi-secret,Rex:reviewer:rex-secret" });
server.headers = { authorization: "Bearer adi-secret" };
const AS_REX = { authorization: "Bearer rex-secret" };
const newSchema = schemasOn(server);
beforeAll(() => server.start());
afterAll(() => server.close());

describe("decisions travel", () => {
  const ROWS = [
    { id: "=p", a: X },
    { id: "q", a: X },
    { id: "r", a: Y },
    { id: "s", a: Z },
    { id: "t", a: W },
  ];
  const BY_A = [rule(["a"])];
  const BAD = "key_a,key_b,verdict\nq,r,same\nr,nobody,same\nr,s,same\ns,q,different\nt,t,same\nq,t,maybe\n";
  const inFolder = (name, text) => {
    if (text !== undefined) fs.writeFileSync(path.join(server.folder, name), text);
    return path.join(server.folder, name);
  };
  async function onefold(...args) {
    const child = server.spawn(args, { ONEFOLD_KEY: "adi-secret" });
    return { status: await child.ended, output: child.output };
  }
  const dedupe = (file, ...more) =>
    onefold(
      "dedupe",
      inFolder("rows.csv", `id,a\n${ROWS.map(({ id, a }) => `${id},${a}\n`).join("")}`),
      "--schema",
      inFolder("schema.json", JSON.stringify(codes("offline", BY_A))),
      "--decisions",
      file,
      "--out",
      inFolder("out.csv"),
      ...more,
    );

  test("to an offline run, and to another server under their authors' names", async () => {
    const [from, to] = [await newSchema(BY_A, { System: "crm" }), await newSchema(BY_A, { System: "crm" })];
    const { "=p": p, q, r, s } = await from.index(ROWS);
    await to.index(ROWS.toReversed());
    const different = { a: p._id, b: q._id, verdict: "different", note: "=twins, not one" };
    await from.post("/decisions", different, AS_REX);
    await from.decide(r, s, "same");
    const file = inFolder("decisions.csv", await from.get("/export?what=decisions&format=csv"));

    expect(await dedupe(file)).toMatchObject({ status: 0 });
    expect(fs.readFileSync(inFolder("out.csv"), "utf8").match(/\d$/gm)).toEqual(["1", "2", "3", "3", "4"]);
    expect((await onefold("import-decisions", file, "--schema", to.name)).output).toContain("2 new");
    const told = async (each) => (await each.get("/decisions")).items.map(({ by, at, note }) => [by, at, note]);
    expect([await to.groups(), await told(to)]).toEqual([await from.groups(), await told(from)]);
    expect(await to.post("/decisions/import", fs.readFileSync(file), CSV)).toMatchObject({ imported: 0, unchanged: 2 });
  });

  test("only an admin's import may bear other people's names", async () => {
    const s = await newSchema(BY_A);
    await s.index(ROWS);
    await s.post("/decisions/import", "key_a,key_b,verdict,by\nr,s,same,Adi\n", { ...CSV, ...AS_REX });
    expect((await s.get("/decisions")).items).toMatchObject([{ by: "Rex" }]);
  });

  test("every fault is told with its line, and nothing is stored or written", async () => {
    const s = await newSchema(BY_A);
    const { r, t } = await s.index(ROWS);
    await s.decide(r, t, "different");
    const { status, body } = await s.send("POST", "/decisions/import", `${BAD}t,s,same\n`, CSV);
    const faults = [/^3 no \w+ has the key "nobody"/, /^5 it contradicts lines 2, 4/, /^6 both keys/, /^7 the verdict/];
    expect([status, (await s.get("/decisions")).total]).toEqual([422, 1]);
    expect(body.errors.map(({ line, detail }) => `${line} ${detail}`)).toEqual(
      [...faults, /^8 it contradicts line 4\. Adi already/].map((fault) => expect.stringMatching(fault)),
    );
    const offline = await dedupe(inFolder("bad.csv", BAD));
    expect(offline.status).toBe(1);
    expect(
      Array.from(offline.output.matchAll(/bad\.csv, line (\d): (.*)/g), ([, line, text]) => `${line} ${text}`),
    ).toEqual(faults.map((fault) => expect.stringMatching(fault)));
    const partly = BAD.split("\n").slice(0, 3).join("\n");
    expect(await s.post("/decisions/import?skipUnknown", partly, CSV)).toMatchObject({
      imported: 1,
      skipped: [{ line: 3 }],
    });
  });
});
