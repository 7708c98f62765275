import fc from "fast-check";
import { compile } from "../../src/engine/compile.ts";
import { normaliseSchema } from "../../src/schema/read.ts";
import { index, purpose, rule, table } from "../support/schemas.js";

const engineWith = (cacheSize) =>
  compile(
    normaliseSchema({
      SchemaName: "plain",
      cacheSize,
      Tables: [table("T", ["id", "first", "last", "born"])],
      Purposes: [
        purpose("Name", "MatchPersonName", { T: ["first", "last"] }),
        purpose("Born", "MatchDate", { T: ["born"] }),
      ],
      Indexes: [index("Name"), index("Born")],
      Rules: [rule(["Name", "Born"])],
    }),
    { builtin: [] },
  );

test("the quick way with flat text, and what it remembers, give what the general way gives", () => {
  const [quick, general] = [engineWith(3), engineWith(10_000)];
  const text = fc.oneof(
    fc.constantFrom("", " ", "N/A", "Null", " Ida ", "Voss", "03/04/1984", "1984-02-17"),
    fc.string(),
  );
  const property = fc.property(fc.record({ first: text, last: text, born: text }), (record) => {
    const wrapped = Object.fromEntries(Object.entries(record).map(([name, $]) => [name, { $ }]));
    const [a, b] = [quick.standardise(record), general.standardise(wrapped)];
    expect([a, quick.keyHashes(a), quick.warnings(record)]).toEqual([
      b,
      general.keyHashes(b),
      general.warnings(wrapped),
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
