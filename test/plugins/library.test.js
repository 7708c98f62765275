import fs from "node:fs";
import { compile, dedupe } from "../../src/index.ts";
import { inheritPlugins, loadPlugins } from "../../src/plugins.ts";
import { dynamicRule, flatDefinition } from "../support/schemas.js";
import { anagramSource, folderWith, ROWS, WORDS } from "./support.js";

const CODES = flatDefinition("codes", { code: "MatchCode" });
const CODE = { name: "MatchCode", standardise: (text) => text, keys: (value) => [value[0]], score: () => 50 };
const engineWith = (changes, schema = CODES) => compile(schema, { classes: [{ ...CODE, ...changes }] });

function verdictOf(engine, ...codes) {
  const [a, b] = codes.map((code) => engine.standardise({ code }));
  engine.keys(a);
  return engine.compare(a, b);
}

test("a class belongs to the engine that was given it", () => {
  const [low, high] = [engineWith({ score: () => 10 }), engineWith({ score: () => 95 })];
  expect([low, high].map((engine) => verdictOf(engine, "a", "b").score)).toEqual([10, 95]);
  expect(() => compile(CODES)).toThrow('there is no match class "MatchCode"');
});

test("a lopsided score gives the same whichever record comes first", () => {
  const engine = engineWith({ score: (a) => a.length * 10 });
  expect([verdictOf(engine, "a", "bbb").score, verdictOf(engine, "bbb", "a").score]).toEqual([10, 10]);
});

test("an instance of a class will do, and its text is made fit to store", () => {
  class Code {
    name = "MatchCode";
    #tail = "\u001f\ud800";
    standardise(text) {
      return text + this.#tail;
    }
    keys = CODE.keys;
    score = CODE.score;
  }
  expect(compile(CODES, { classes: [new Code()] }).standardise({ code: "a" }).values).toEqual([["a \ufffd"]]);
});

test("dynamic rules apply to it", () => {
  const rules = [dynamicRule("MatchCode", "IR", ["no"]), dynamicRule("MatchCode", "NR", ["left", "right"])];
  const engine = engineWith({}, { ...CODES, rules });
  expect(verdictOf(engine, "no 7", "7").score).toBe(100);
  expect(verdictOf(engine, "7 left", "7 right").explanation[0].veto).toContain("left is not right");
});

test.each([
  [{ name: "iban" }, "The match class in place 1 of the classes option needs a name"],
  [{ name: "MatchDate" }, "MatchDate of the classes option takes a name that is built in"],
  [{ keys: undefined, score: 3 }, "MatchCode of the classes option has no function keys, score"],
  [{ role: "boss" }, 'has the role "boss", which is none of identifier,'],
  [{ standardise: () => 7 }, 'MatchCode of the classes option failed: standardise("a") gave 7'],
  [{ standardise: () => null }, 'MatchCode of the classes option failed: standardise("a") gave null'],
  [{ standardise: () => Promise.reject(new Error("late")) }, "gave a promise"],
  [{ keys: () => "a" }, 'keys("a") gave "a", and not a list of texts'],
  [{ keys: () => ["a", null] }, "gave a list that holds null"],
  [{ score: () => NaN }, 'score("a", "b") gave NaN'],
  [{ score: () => 101 }, "gave 101, and not a number from 0 to 100"],
  [{ score: () => "90" }, 'gave "90"'],
  [{ score: (a) => a.no.such }, `score("a", "b") threw "Cannot read`],
])("nonsense is named: %#", (changes, message) => {
  expect(() => verdictOf(engineWith(changes), "a", "b")).toThrow(message);
});

test.each([
  ["gone.mjs", "cannot be loaded: there is no such file"],
  ["throws.mjs", "cannot be loaded: not today"],
  ["bare.mjs", "must be a list of match classes"],
  ["twice.mjs", "takes a name that"],
])("the plug-in %s is refused by name", async (name, cause) => {
  const at = folderWith({
    "good.mjs": anagramSource(),
    "throws.mjs": 'throw new Error("not today");',
    "bare.mjs": "export const classes = [];",
    "twice.mjs": anagramSource(),
  });
  const { message } = await loadPlugins([at("good.mjs"), at("good.mjs"), at(name)]).catch((error) => error);
  expect([message.includes(at(name)), message]).toEqual([true, expect.stringContaining(cause)]);
});

test("compile refuses the modules that it cannot load", () => {
  expect(() => compile(WORDS, { plugins: ["./a.mjs"] })).toThrow("pass its default export as `classes`");
});

test("a thread refuses a plug-in that has changed since the start", async () => {
  const at = folderWith({ "a.mjs": anagramSource() });
  const { plugin } = (await loadPlugins([at("a.mjs")])).get("MatchAnagram");
  fs.writeFileSync(at("a.mjs"), anagramSource("score: () => 0"));
  await expect(inheritPlugins([plugin])).rejects.toThrow("has changed");
});

test("dedupe takes modules on threads, and classes on one", async () => {
  const at = folderWith({ "a.mjs": anagramSource() });
  const threaded = await dedupe(ROWS, { schema: WORDS, plugins: [at("a.mjs")], threads: 2 });
  const alone = await dedupe(ROWS, { schema: WORDS, classes: (await import(at("a.mjs"))).default, threads: 2 });
  for (const { entityIds } of [threaded, alone]) expect([...entityIds]).toEqual([1, 1, 1, 2, 3, 4]);
  expect([threaded.warnings, alone.warnings]).toEqual([[], [expect.stringContaining("one thread")]]);
  await expect(
    dedupe([...ROWS, { id: "7", word: "boom" }], { schema: WORDS, plugins: [at("a.mjs")], threads: 2 }),
  ).rejects.toMatchObject({
    status: 422,
    message: expect.stringContaining(`MatchAnagram of the plug-in ${at("a.mjs")}`),
  });
});
