import fs from "node:fs";
import { run } from "../http/examples.js";
import { flatDefinition } from "../support/schemas.js";
import { ONEFOLD } from "../support/server.js";
import { anagramSource, csvOf, folderWith, ROWS, WORDS } from "./support.js";

/** Forty things, each in two rows whose words only the plug-in can tell to be the same. */
const PAIRS = Array.from({ length: 80 }, (_, row) => {
  const letters = [5, 7, 11, 13, 17, 19].map((base, at) => String.fromCharCode(97 + at + ((row >> 1) % base)));
  return { id: `${row}`, word: (row % 2 ? letters.toReversed() : letters).join(""), town: `Town ${(row >> 1) % 9}` };
});

const at = folderWith({
  "a.mjs": anagramSource(),
  "words.json": WORDS,
  "towns.json": flatDefinition("towns", { word: "MatchAnagram", town: "MatchString" }),
  "bad.csv": csvOf([...ROWS, { id: "7", word: "listenzz" }]),
  "pairs.csv": csvOf(PAIRS),
  "labels.csv": "key_a,key_b,verdict\n0,1,same\n2,3,same\n0,2,different\n4,7,different\n",
});
const onefold = (line, PLUGINS = "") =>
  run(process.execPath, [ONEFOLD, ...line.split(" ")], { cwd: at(""), env: { ...process.env, PLUGINS } }).catch(
    (failure) => failure,
  );

test("PLUGINS and --plugin add to the list of classes, and to the JSON Schema", async () => {
  expect((await onefold("classes", " a.mjs, ")).stdout).toMatch(/^MatchAnagram +a jumbled word \(a\.mjs\)$/m);
  const { definitions } = JSON.parse((await onefold("classes --json-schema --plugin ./a.mjs", "a.mjs")).stdout);
  expect(definitions.matchClass.enum).toEqual(expect.arrayContaining(["MatchAnagram", "MatchGeo"]));
});

test("a plug-in that is not named, or not there, is told", async () => {
  expect(await onefold("validate words.json")).toMatchObject({ code: 1, stdout: expect.stringContaining("--plugin") });
  const missing = await onefold("serve", "no-such-plugin");
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining("no-such-plugin cannot be loaded") });
});

test("a run in which it fails writes nothing", async () => {
  const { code, stderr } = await onefold("dedupe bad.csv --schema words.json --threads 2 --out out.csv", "a.mjs");
  expect([code, stderr]).toEqual([1, expect.stringContaining("MatchAnagram of the plug-in a.mjs failed: score(")]);
  expect(fs.existsSync(at("out.csv"))).toBe(false);
});

test("a rule is learned over its scores, with labels too", async () => {
  const learned = JSON.parse((await onefold("learn pairs.csv --schema towns.json", "a.mjs")).stdout);
  expect(learned.Rules[0].model.comparisons[0]).toMatchObject({ purposeName: "word", method: "class" });
  const { stdout } = await onefold("dedupe pairs.csv --schema towns.json --labels labels.csv", "a.mjs");
  const entities = stdout.match(/\d+$/gm).map(Number);
  expect(entities.map((entity) => entities.indexOf(entity))).toEqual(PAIRS.map((_, row) => row - (row % 2)));
});

test.each([
  ["broken.mjs", 3, "broken.mjs"],
  ["imports.mjs", 3, "broken.mjs"],
  ["parses.mjs", 2, "parses.mjs"],
])("a syntax error in %s is told with its line", async (name, line, file) => {
  const inFolder = folderWith({
    "broken.mjs": "export default [\n  {\n    name: ;",
    "imports.mjs": 'export { default } from "./broken.mjs";',
    "parses.mjs": '\nexport default JSON.parse("[");',
  });
  const { stderr } = await run(process.execPath, [ONEFOLD, "classes", "--plugin", inFolder(name)]).catch(
    (error) => error,
  );
  expect(stderr).toContain(`in line ${line} of ${fs.realpathSync(inFolder(file))}`);
});
