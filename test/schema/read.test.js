import { Ajv } from "ajv";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { packagePath } from "../../src/package-path.ts";
import { formatFinding, normaliseSchema, readSchema } from "../../src/schema/read.ts";
import { BUILTIN_CLASSES } from "../../src/engine/classes/registry.ts";
import { MAX_INDEXES, SURVIVORSHIP_ACTIONS } from "../../src/schema/types.ts";
import { dynamicRule, flatDefinition, index, list, rule, table } from "../support/schemas.js";

const sound = () => flatDefinition("people", { name: "MatchPersonName", email: "MatchEmail" });
const firstColumn = (definition) => definition.Purposes[0].purposeColumns[0];
const firstMap = (definition) => firstColumn(definition).purposeColumnMaps[0];
const model = (purposeName) => ({
  nonMatches: [{ kind: "strangers", odds: 100 }],
  comparisons: [{ purposeName, method: "class", levels: [{ score: 100, weights: [9] }] }],
});

function readEdited(edit) {
  const definition = sound();
  edit(definition);
  return readSchema(JSON.stringify(definition, null, 1), "people.json");
}

const only = (pointer, cause) => [expect.objectContaining({ pointer, message: expect.stringContaining(cause) })];

const COLUMN = "/Purposes/0/purposeColumns/0";
const MAP = `${COLUMN}/purposeColumnMaps/0`;

// prettier-ignore
const ERRORS = [
  ["/ambiguityMargin", "0 or more", (d) => (d.ambiguityMargin = -1)],
  ["/Purposes/0/exclusive", "true or false", (d) => (d.Purposes[0].exclusive = "yes")],
  ["/Tables/0/unique", "true or false or a list", (d) => (d.Tables[0].unique = "crm")],
  ["/Tables/0/columns/1/primaryKey", 'two primary keys, "id" and "name"', (d) => (d.Tables[0].columns[1].primaryKey = true)],
  ["/Tables/0", "has no primary key", (d) => (d.Tables[0].columns[0].primaryKey = false)],
  ["/Tables/1/columns/0/primaryKey", '"ids" is a list', (d) => d.Tables.push(table("U", ["ids.id", list("ids")]))],
  ["/Tables/0/columns/3/colName", 'declare "home"', (d) => d.Tables[0].columns.push({ colName: "home.city" })],
  ["/Tables/0/columns/3/colName", 'already a column "name"', (d) => d.Tables[0].columns.push({ colName: "name" })],
  ["/Tables/0/columns/1/displayType", 'not "lsit"', (d) => (d.Tables[0].columns[1].displayType = "lsit")],
  ["/Tables/0/systemColumn", 'no column "source"', (d) => (d.Tables[0].systemColumn = "source")],
  ["/Tables/0/updatedColumn", 'no column "changed"', (d) => (d.Tables[0].updatedColumn = "changed")],
  ["/golden/0/from/0/table", 'no table "U"', (d) => (d.golden = [{ field: "n", from: [{ table: "U", columns: ["name"] }] }])],
  ["/golden/0/from/0/columns/1", 'no column "nmae"', (d) => (d.golden = [{ field: "n", from: [{ table: "T", columns: ["id", "nmae"] }] }])],
  ["/golden/0/field", "must not be dotted", (d) => (d.golden = [{ field: "n.m", from: [{ table: "T", columns: ["name"] }] }])],
  ["/golden/0/from", "must not be empty", (d) => (d.golden = [{ field: "n", from: [] }])],
  ["/Tables/1/tableName", 'already a table "T"', (d) => d.Tables.push(d.Tables[0])],
  [`${MAP}/tableName`, 'no table "U"', (d) => (firstMap(d).tableName = "U")],
  [`${MAP}/tableColumn`, 'no column "nmae"; the nearest is "name"', (d) => (firstMap(d).tableColumn = "nmae")],
  [`${MAP}/tableColumn`, 'no column "__proto__"', (d) => (firstMap(d).tableColumn = "__proto__")],
  [`${COLUMN}/matchClass`, 'the nearest is "MatchPersonName"', (d) => (firstColumn(d).matchClass = "MatchPerson")],
  [`${COLUMN}/minWidth`, "minWidth 3 is above maxWidth 2", (d) => Object.assign(firstColumn(d), { minWidth: 3, maxWidth: 2 })],
  [COLUMN, '"matchClass" is missing', (d) => delete firstColumn(d).matchClass],
  ["/Purposes/2/purposeName", 'already a purpose "name"', (d) => d.Purposes.push(d.Purposes[0])],
  ["/Indexes/0/purposeName", 'no purpose "Nowhere"', (d) => (d.Indexes[0].purposeName = "Nowhere")],
  ["/Indexes/2/indexName", "another name or instance", (d) => d.Indexes.push(d.Indexes[0])],
  ["/Indexes/0/keyThreshold", "1 or more, not 0", (d) => (d.Indexes[0].keyThreshold = 0)],
  ["/Indexes", `${MAX_INDEXES} items at most`, (d) => (d.Indexes = Array.from({ length: MAX_INDEXES + 1 }, (_, instance) => index("name", { instance })))],
  ["/Rules/0/rulePurpose/0/purposeName", 'no purpose "Name"', (d) => (d.Rules = [rule(["Name"])])],
  ["/Rules/0/lowScore", "lowScore 90 is above highScore 85", (d) => Object.assign(d.Rules[0], { lowScore: 90, highScore: 85 })],
  ["/Rules/0/highScore", 'a number, not "95"', (d) => (d.Rules[0].highScore = "95")],
  ["/Rules/1/order", "2 is given and 1 is not", (d) => d.Rules.push(rule(["name"], { order: 2 }))],
  ["/Rules/1/order", "two rules have the order 0", (d) => d.Rules.push(rule(["name"], { order: 0 }))],
  ["/Rules/0/rulePurpose", "every acceptWeight is 0", (d) => (d.Rules = [rule({ name: { acceptWeight: 0 } })])],
  ["/Rules/0/model", "needs a model", (d) => (d.Rules[0].scoring = "learned")],
  ["/Rules/0/model", '"comparisons" is missing', (d) => Object.assign(d.Rules[0], { scoring: "learned", model: { ...model(), comparisons: undefined } })],
  ["/Rules/0/model/comparisons/0/purposeName", '"phone"', (d) => Object.assign(d.Rules[0], { scoring: "learned", model: model("phone") })],
  ["/rules/MatchString/0/parent", "needs a parent", (d) => (d.rules = { MatchString: [{ type: "TR", items: ["A"] }] })],
  ["/SchemaName", "letters, digits", (d) => (d.SchemaName = "../people")],
  ["/SchemaName", "100 characters at most", (d) => (d.SchemaName = "p".repeat(101))],
  ["/System", "NUL", (d) => (d.System = "c\0rm")],
];

// prettier-ignore
const WARNINGS = [
  ["/Tables/0/unique", "lists no system", (d) => (d.Tables[0].unique = [])],
  ["/Tables/0/unique/1", "name of a column", (d) => (d.Tables[0].unique = ["crm", "id"])],
  ["/Rules/0/highscore", 'the nearest is "highScore"', (d) => (d.Rules[0].highscore = 99)],
  ["/a~1b", 'the field "a/b" is unknown', (d) => (d["a/b"] = 1)],
  ["/constructor", "is unknown", (d) => (d.constructor = 1)],
  ["/Tables/0/columns/1/action", 'counts as "latest"', (d) => (d.Tables[0].columns[1].action = "newest")],
  ["/Tables/0/columns/1/action", "no trustedSystems", (d) => (d.Tables[0].columns[1].action = "trusted")],
  [`${MAP}/purposeName`, 'stands in "name"', (d) => (firstMap(d).purposeName = "email")],
  ["/Rules/0/rulePurpose", "all count as mandatory", (d) => (d.Rules = [rule({ name: { mandatory: false } })])],
  ["/Rules/0/highScore", "from 0 to 100", (d) => Object.assign(d.Rules[0], { highScore: 0.95, lowScore: 0.8 })],
  ["/Rules/0/action", "only stores a relationship", (d) => (d.Rules[0].action = "eid")],
  ["/Rules/0/model", "not used", (d) => (d.Rules[0].model = model("name"))],
  ["/Rules", "no rule is active", (d) => (d.Rules[0].active = false)],
  ["/Indexes", "no index serves match", (d) => delete d.Indexes],
];

test.each(ERRORS)("error at %s: %s", (pointer, cause, edit) => {
  const { errors, schema, definition } = readEdited(edit);
  expect(errors).toEqual(only(pointer, cause));
  expect(schema).toBeUndefined();
  expect(definition.Tables).toBeDefined();
});

test.each(WARNINGS)("warning at %s: %s", (pointer, cause, edit) => {
  const { errors, warnings, schema } = readEdited(edit);
  expect([errors, warnings]).toEqual([[], only(pointer, cause)]);
  expect(schema.SchemaName).toBe("people");
});

test("errors of syntax, shape and reference come together, each on its line", () => {
  const text = `{
    "SchemaName": "people"
    "Tables": [{ "tableName": "T", "columns": [{ "colName": "id", "primaryKey": "yes" }] }],
    "Indexes": [
      { "indexName": "Idx",
        "purposeName": "Name" }
    ],
    "SchemaName": "folk"
  }`;
  expect(readSchema(text, "p.json").errors.map(formatFinding)).toEqual([
    'p.json:3: a comma is missing before "Tables"',
    'p.json:3: primaryKey must be true or false, not "yes" (at /Tables/0/columns/0/primaryKey)',
    'p.json:3: the table "T" has no primary key (at /Tables/0)',
    'p.json:6: there is no purpose "Name" (at /Indexes/0/purposeName)',
    'p.json:8: "SchemaName" is given twice; the first is on line 2 (at /SchemaName)',
  ]);
});

describe("defaults", () => {
  test("are filled in, and the definition is left as it was", () => {
    const definition = sound();
    const schema = normaliseSchema(definition);
    expect(definition).toEqual(sound());
    expect(schema).toMatchObject({ commitSize: 1000, builtinMapset: true, trustedSystems: [], rules: [] });
    expect(schema.Tables[0]).toMatchObject({ unique: false, candidateThreshold: 60 });
    expect(firstColumn(schema)).toMatchObject({ gradientType: 0, mandatory: true, minWidth: 1, maxWidth: 3 });
    expect(schema.Indexes[0]).toMatchObject({ instance: 0, exactIndex: false, match: true, search: true });
    expect(schema.Rules[0]).toMatchObject({ order: 0, action: "EID", active: true, highScore: 95, lowScore: 80 });
  });

  test("a table's system is its own, else the schema's for one table, else its name", () => {
    const systems = (...Tables) =>
      normaliseSchema({ SchemaName: "s", System: "erp", Tables }).Tables.map(({ System }) => System);
    expect(systems(table("A", ["id"]))).toEqual(["erp"]);
    expect(systems(table("A", ["id"]), table("B", ["id"], { System: "crm" }))).toEqual(["A", "crm"]);
  });

  test("rules are put in order, and their weights completed", () => {
    const Rules = [
      rule({ name: { acceptWeight: 3, mandatory: false } }, { order: 1 }),
      rule(["email"], { order: 0, action: "" }),
    ];
    const [first, second] = normaliseSchema({ ...sound(), Rules }).Rules;
    expect([first.action, first.rulePurpose[0].purposeName]).toEqual(["EID", "email"]);
    expect(second.rulePurpose[0]).toMatchObject({ rejectWeight: 3, mandatory: true });
  });

  test("maps with no columnOrder are joined as they stand", () => {
    const { schema } = readEdited((d) => {
      firstColumn(d).purposeColumnMaps = ["email", "name"].map((tableColumn) => ({ tableName: "T", tableColumn }));
    });
    expect(firstColumn(schema).purposeColumnMaps.map(({ columnOrder }) => columnOrder)).toEqual([1, 2]);
  });

  test("null is the same as left out", () => {
    expect(readEdited((d) => (d.Rules[0].highScore = null)).schema).toEqual(normaliseSchema(sound()));
  });

  test("a normalised schema normalises to itself", () => {
    const Rules = [rule(["name"], { scoring: "learned", model: model("name") })];
    const schema = normaliseSchema({ ...sound(), Rules, rules: { MatchString: [{ type: "IR", items: ["THE"] }] } });
    expect(schema.rules).toEqual([dynamicRule("MatchString", "IR", ["THE"])]);
    expect(schema.Rules[0].model).toEqual(model("name"));
    expect(normaliseSchema(schema)).toEqual(schema);
  });
});

test("fields of the format that have no effect, and dots that are punctuation, pass without a word", () => {
  const { errors, warnings } = readEdited((d) => {
    Object.assign(d.Tables[0], { isHistory: false, useInPaths: true, isInternal: true });
    d.Tables[0].columns.push({ colName: "Reg. No.", isEID: false, displayPage: "", action: "" });
    d.Purposes[0].targetAlgo = 0;
    d.Indexes.push({ ...d.Indexes[0], instance: 1 });
  });
  expect([...errors, ...warnings]).toEqual([]);
});

test("an unknown field is kept in the definition", () => {
  expect(readEdited((d) => (d.owner = "finance")).definition.owner).toBe("finance");
});

test("normaliseSchema refuses with every error", () => {
  const definition = { ...sound(), commitSize: 0, Indexes: [index("Nowhere")] };
  const errors = [...only("/commitSize", "1 or more"), ...only("/Indexes/0/purposeName", "Nowhere")];
  expect(() => normaliseSchema(definition)).toThrow(expect.objectContaining({ status: 422, extras: { errors } }));
  expect(() => normaliseSchema(definition)).toThrow(/commitSize[^]*Nowhere/);
  expect(() => normaliseSchema(undefined)).toThrow(/must be an object/);
});

test("any value in any place gives a schema or an error, never a crash", () => {
  const whole = normaliseSchema({ ...sound(), rules: [dynamicRule("MatchString", "ER", ["A", "B"])] });
  whole.Rules.push(rule(["name"], { scoring: "learned", model: model("name") }));
  const pathsIn = (value) =>
    typeof value === "object"
      ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
      : [];
  fc.assert(
    fc.property(fc.constantFrom(...pathsIn(whole)), fc.jsonValue({ maxDepth: 2 }), (path, value) => {
      const definition = JSON.parse(JSON.stringify(whole));
      path.slice(0, -1).reduce((parent, key) => parent[key], definition)[path.at(-1)] = value;
      const { schema, errors } = readSchema(JSON.stringify(definition), "any.json");
      expect(schema === undefined).toBe(errors.length > 0);
      expect(schema && normaliseSchema(schema)).toEqual(schema);
    }),
    { seed: 2, numRuns: 600 },
  );
});

test("the published JSON Schema is valid, stands alone, and agrees with the types", () => {
  const published = JSON.parse(readFileSync(packagePath("dist/schema/onefold.schema.json"), "utf8"));
  const validate = new Ajv({ allowUnionTypes: true }).compile(published);
  expect([validate(sound()), validate({ ...sound(), Tables: [] })]).toEqual([true, false]);
  expect(published.definitions.matchClass.enum).toEqual([...BUILTIN_CLASSES.keys()]);
  expect(published.definitions.survivorship.examples).toEqual(SURVIVORSHIP_ACTIONS);
  expect(published.properties.Indexes.maxItems).toBe(MAX_INDEXES);
});
