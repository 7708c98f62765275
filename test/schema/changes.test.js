import { identityErrors, keepSystems, locate } from "../../src/schema/changes.ts";
import { normaliseSchema } from "../../src/schema/read.ts";
import { table } from "../support/schemas.js";

const definitionOf = (...Tables) => ({ SchemaName: "s", System: "erp", Tables });
const schemaOf = (...tables) => normaliseSchema(definitionOf(...tables));
const [people, firms] = [table("People", ["id", "email"]), table("Firms", ["lei"])];

test("a table that holds records keeps its primary key", () => {
  const edited = definitionOf(firms, table("People", ["email", "id"]));
  const errorsWith = (holding) => identityErrors(schemaOf(people, firms), normaliseSchema(edited), holding);
  expect(errorsWith(["Firms"])).toEqual([]);

  const [{ pointer, message }, ...others] = errorsWith(["People", "Firms"]);
  expect([message, others]).toEqual([expect.stringContaining('from "id" to "email"'), []]);
  const text = JSON.stringify(edited, null, 1);
  const { line } = locate(text, "s.json", pointer, message);
  expect(
    text
      .split("\n")
      .slice(line - 2, line)
      .join(""),
  ).toMatch(/"email",\s+"primaryKey": true/);
});

test("a table that holds records cannot be removed", () => {
  expect(identityErrors(schemaOf(people, firms), schemaOf(firms), ["People"])).toEqual([
    { pointer: "/Tables", message: expect.stringContaining('"People"') },
  ]);
  expect(identityErrors(schemaOf(people, firms), schemaOf(firms), ["Firms"])).toEqual([]);
});

test("adding a second table does not move stored records to another system", () => {
  const after = schemaOf(people, firms);
  const systems = (schema) => schema.Tables.map(({ System }) => System);
  expect(systems(keepSystems(schemaOf(people), after, ["People"]))).toEqual(["erp", "Firms"]);
  expect(systems(keepSystems(schemaOf(people), after, []))).toEqual(["People", "Firms"]);
});
