import fc from "fast-check";
import { openDatabase } from "../../src/store/postgres/database.ts";
import { readPacked } from "../../src/store/postgres/packed.ts";
import { freshDatabase } from "../support/database.js";

const anyId = fc.maxSafeNat();
const anyRow = fc.record(
  {
    id: anyId,
    big: fc.option(anyId),
    small: fc.option(fc.integer({ min: -32_768, max: 32_767 })),
    score: fc.integer().map((number) => number / 100),
    flag: fc.boolean(),
    // "Ã©" has the numbers of the bytes of "é".
    text: fc.string({ unit: fc.constantFrom("a", "é", "Ã©", "𝔸", "\n"), maxLength: 2 }),
    list: fc.option(fc.array(anyId, { maxLength: 3 })),
  },
  { noNullPrototype: true },
);

test("packed rows are read as they are stored", async () => {
  const database = openDatabase({ connectionString: await freshDatabase() }, () => undefined);
  const from =
    "json_to_recordset($1) r (id bigint, big bigint, small smallint, score float8, flag boolean, text text, list bigint[])";
  const byId = (x, y) => x.id - y.id;
  const roundTrip = async (rows) => {
    const query = { columns: "id, big, small, score, flag, text, list", from, values: [JSON.stringify(rows)] };
    const read = await readPacked(database, query, (fields) => ({
      id: fields.bigint(),
      big: fields.bigint(),
      small: fields.smallint(),
      score: fields.double(),
      flag: fields.boolean(),
      text: fields.text("Ã©"),
      list: fields.bigints(),
    }));
    expect(read.sort(byId)).toEqual(rows.toSorted(byId));
  };
  const anyRows = fc.uniqueArray(anyRow, { selector: ({ id }) => id, size: "medium" });
  await fc.assert(fc.asyncProperty(anyRows, roundTrip), { seed: 4, numRuns: 30 }).finally(() => database.end());
});
