import { execFileSync } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { parseJson } from "../../src/sources/json.ts";
import { csvLine, flatten, writeAtomically } from "../../src/sources/write.ts";
import { packagePath } from "../../src/package-path.ts";
import { expectProblem, temporaryFolder } from "./support.js";

const folder = temporaryFolder();

test.each(["=1+1", "@SUM(A1)", "+A1", "-2+3", "-1+cmd|' /C x'!A0", " =A1", "\tx", "＝1"])(
  "%j gets a leading quote",
  (cell) => {
    expect(csvLine([cell])).toBe(`'${cell}\n`);
    expect(csvLine([cell], { raw: true })).toBe(`${cell}\n`);
  },
);

test.each(["-12.5", "+3", "-1e-5", "-5%", "+44 (0)20 7946-0958", "+1-555-0100 x12", "-", "a=b"])("%j stays", (cell) => {
  expect(csvLine([cell, ""])).toBe(`${cell},\n`);
});

test("csv-parse reads back any line", () => {
  const cell = fc.string({ unit: fc.constantFrom("a", " ", ",", ";", '"', "\n", "\r", "=") });
  const readsBack = (cells) => void expect(parse(csvLine(cells, { raw: true }))).toEqual([cells]);
  fc.assert(fc.property(fc.array(cell, { minLength: 1 }), readsBack), { seed: 4 });
});

test("flatten loses no value", () => {
  const record = parseJson(
    '{"a":{"b":1,"c":{"$":"x","@l":"en"}},"a.b":2,"n":12345678901234567890,"l":[1,{}],"z":null,"__proto__":true}',
  );
  expect(JSON.stringify(flatten(record))).toBe(
    '{"a.b":"1","a.c":"x","a.c.@l":"en","a.b_2":"2","n":"12345678901234567890","l":"[1,{}]","z":"","__proto__":"true"}',
  );
});

describe("writeAtomically", () => {
  test("replaces a file through its link and keeps its mode", async () => {
    const [file, link] = [join(folder, "file"), join(folder, "link")];
    writeFileSync(file, "old", { mode: 0o600 });
    symlinkSync(file, link);
    await writeAtomically(link, ["n", "é".repeat(70_000), "w"]);
    expect(readFileSync(file, "utf8")).toBe(`n${"é".repeat(70_000)}w`);
    expect([statSync(file).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([0o600, true]);
  });

  test("leaves the old file and nothing else when the source fails", async () => {
    const inner = join(folder, "failing");
    mkdirSync(inner);
    writeFileSync(join(inner, "file"), "old");
    function* failing() {
      yield "x".repeat(100_000);
      throw new Error("broken");
    }
    await expect(writeAtomically(join(inner, "file"), failing())).rejects.toThrow("broken");
    expect([readdirSync(inner), readFileSync(join(inner, "file"), "utf8")]).toEqual([["file"], "old"]);
  });

  test("names a path that cannot be written", async () => {
    await expectProblem(writeAtomically(join(folder, "none/file"), ["x"]), 404, /cannot write .*none\/file: no such/);
    await expectProblem(writeAtomically(folder, ["x"]), 400, /is a folder/);
  });

  test("writes into a pipe", async () => {
    const pipe = join(folder, "pipe");
    execFileSync("mkfifo", [pipe]);
    const [text] = await Promise.all([readFile(pipe, "utf8"), writeAtomically(pipe, ["a", "b"])]);
    expect([text, statSync(pipe).isFIFO()]).toEqual(["ab", true]);
  });

  test("writes to standard output and leaves it open", () => {
    const script = `import { writeAtomically } from "${pathToFileURL(packagePath("dist/sources/write.js")).href}";
      await writeAtomically("-", ["a"]); await writeAtomically("/dev/stdout", ["b"]); console.log("c");`;
    expect(execFileSync(process.execPath, ["--input-type=module", "-e", script]).toString()).toBe("abc\n");
  });
});
