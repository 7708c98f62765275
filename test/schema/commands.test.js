import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/package-path.ts";
import { scratchFolder } from "../support/programs.js";
import { flatDefinition, index } from "../support/schemas.js";

/** Makes a folder of the files given, and returns a way to run onefold in it. */
function folderOf(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), JSON.stringify(content));
  const run = (...args) =>
    spawnSync(process.execPath, [packagePath("dist/cli/main.js"), ...args], { cwd, encoding: "utf8" });
  return { cwd, run };
}

const sound = flatDefinition("people", { name: "MatchPersonName" });

test("validate reports on every file, and fails if one does", () => {
  const { run } = folderOf({ "bad.json": { ...sound, commitSize: 0, Indexes: [index("nmae")] }, "words.json": [] });
  const { status, stdout } = run("validate", "bad.json", "absent.json", "words.json");
  expect(status).toBe(1);
  expect(stdout.trim().split("\n")).toEqual([
    "bad.json:1: error: commitSize must be 1 or more, not 0 (at /commitSize)",
    'bad.json:1: error: there is no purpose "nmae"; the nearest is "name" (at /Indexes/0/purposeName)',
    "absent.json: error: no such file or directory",
    "words.json: valid: a mapset of 0 dynamic rules",
  ]);
});

test("a warning fails only with --strict", () => {
  const { run } = folderOf({ "people.json": { ...sound, cohesoin: 50 } });
  expect(run("validate", "people.json")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/warning.*"cohesion"/),
  });
  expect(run("validate", "--strict", "people.json").status).toBe(1);
});

test("a folder is read as the service reads it", () => {
  const { run } = folderOf({ "a.json": sound, "b.json": sound, "c.json": [], "mapset.custom": {}, "notes.txt": "" });
  expect(run("validate", ".").stdout.trim().split("\n")).toEqual([
    expect.stringMatching(/^a.json: valid/),
    expect.stringMatching(/^b.json:1: error: a.json is already the schema "people"/),
    expect.stringMatching(/^c.json:1: error: .*must be an object/),
    expect.stringMatching(/^mapset.custom: valid/),
  ]);
});

test("init starts a valid folder, and overwrites nothing", () => {
  const { cwd, run } = folderOf({ taken: "" });
  const [schema, records] = ["schemas/people.json", "examples/people.csv"].map((file) => join(cwd, "new/crm", file));
  expect(run("init", "new/crm").status).toBe(0);
  expect(run("validate", "--strict", schema).status).toBe(0);

  writeFileSync(schema, "mine");
  rmSync(records);
  expect(run("init", "new/crm").stdout).toMatch(/^kept .*people.json\ncreated .*people.csv/);
  expect(readFileSync(schema, "utf8")).toBe("mine");
  expect(readFileSync(records, "utf8")).toMatch(/^id,source,/);
  expect(run("init", "taken")).toMatchObject({ status: 1, stderr: expect.stringContaining("cannot create") });
});
