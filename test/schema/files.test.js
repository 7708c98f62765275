import iconv from "iconv-lite";
import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../src/package-path.ts";
import { builtinMapset } from "../../src/schema/builtin-mapset.ts";
import { MAX_FILE_BYTES } from "../../src/schema/document.ts";
import { formatFinding, normaliseSchema, readMapset, readSchema } from "../../src/schema/read.ts";
import { dynamicRule, flatDefinition } from "../support/schemas.js";

describe("a schema file as people save it", () => {
  const definition = flatDefinition("Käufer", { Œuvre: "MatchString" });
  const text = JSON.stringify(definition, null, 1);

  test.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"])("in %s, with or without a mark", (encoding) => {
    for (const addBOM of [true, false]) {
      expect(readSchema(iconv.encode(text, encoding, { addBOM }), "s.json")).toEqual({
        schema: normaliseSchema(definition),
        definition,
        errors: [],
        warnings: [],
      });
    }
  });

  test("in Windows-1252, with a warning at the first letter in doubt", () => {
    const reading = readSchema(iconv.encode(text, "windows-1252"), "s.json");
    expect(reading.definition).toEqual(definition);
    expect(reading.warnings.map(formatFinding)).toEqual([expect.stringMatching(/^s.json:2: .*Windows-1252/)]);
  });

  test("with comments and trailing commas", () => {
    const typed = `\uFEFF// ours\n/* since May */ ${text.replaceAll(/([}\]])(\n *[}\]])/g, "$1,$2")}`;
    expect(readSchema(typed, "s.json").definition).toEqual(definition);
  });

  test.each(["\n", "\r\n", "\r"])("lines that end in %j are counted", (end) => {
    const { errors } = readSchema(["{", '"SchemaName": "s",', "", '"Tables": 5', "}"].join(end), "s.json");
    expect(errors.map(({ line }) => line)).toEqual([4]);
  });

  test.each([
    ["", "1: the file is empty"],
    ["[]", "1: the file's content must be an object, not []"],
    ['{\n"SchemaName": “s”\n}', '2: cannot read "“s”": names and text need straight double quotes'],
    ['{\n\u00a0"SchemaName": "s"}', "2: the invisible character U+00A0 stands outside quotes; delete it"],
    ['{\n"SchemaName": "s"', "2: a closing } is missing before the end of the file"],
    ['{"icon": "C:\\icons"}', '1: a backslash must be doubled in "C:\\\\icons"'],
    ["[".repeat(100_000), "1: the file is nested too deeply"],
    [" ".repeat(MAX_FILE_BYTES + 1), "1: the file is larger than the limit of 16 MB"],
  ])("unreadable file %#", (content, cause) => {
    expect(readSchema(content, "s.json").errors.map(formatFinding)).toEqual([`s.json:${cause}`]);
  });
});

describe("a mapset file", () => {
  const equal = dynamicRule("MatchCompanyName", "ER", ["ACCT", "ACCOUNTING"]);
  const byClass = { MatchCompanyName: [{ type: "ER", items: equal.items }] };
  const read = (content) => readMapset(JSON.stringify(content, null, 1), "mapset.custom");

  test.each([[[equal]], [byClass], [{ rules: byClass }], [{ rules: [equal] }]])("may be %j", (content) => {
    expect(read(content)).toEqual({ rules: [equal], errors: [], warnings: [] });
  });

  test.each([
    [[equal, { type: "ER", items: ["A", "B"] }], "/1", "names the match class"],
    [{ rules: { MatchCompany: [] } }, "/rules/MatchCompany", 'the nearest is "MatchCompanyName"'],
    [{ MatchPersonName: [equal] }, "/MatchPersonName/0/rulePurpose", "stands under"],
    [[{ ...equal, items: ["012", 12] }], "/0/items/1", "double quotes"],
    [[{ ...equal, type: "TK" }], "/0/parent", "needs a parent"],
  ])("gives no rules where one is wrong: %j", (content, pointer, cause) => {
    expect(read(content)).toMatchObject({ rules: [], errors: [{ pointer, message: expect.stringContaining(cause) }] });
  });

  test("warns of what it does not read", () => {
    expect(read({ rules: [], ...byClass }).warnings).toMatchObject([{ pointer: "/MatchCompanyName" }]);
  });

  test("the built-in ones are valid, and their quick reading loses nothing", () => {
    const files = readdirSync(packagePath("mapset")).filter((file) => file.endsWith(".json"));
    const readings = files.sort().map((file) => readMapset(readFileSync(packagePath(`mapset/${file}`)), file));
    expect(readings.flatMap(({ errors, warnings }) => [...errors, ...warnings]).map(formatFinding)).toEqual([]);
    expect(builtinMapset().length).toBeGreaterThan(0);
    expect(builtinMapset()).toMatchObject(readings.flatMap(({ rules }) => rules));
  });
});
