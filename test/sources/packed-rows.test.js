import fc from "fast-check";
import { unpackRow } from "../../src/sources/packed-rows.ts";
import { readTable } from "../../src/sources/read.ts";
import { streamOf } from "./support.js";

/** Everything that a caller learns of a file, and how many of its rows came packed. */
async function readAll(text, packs) {
  const seen = { rows: [], rejected: [], warnings: [] };
  let packedCount = 0;
  const table = await readTable(streamOf(text), { packs, onWarning: (message) => seen.warnings.push(message) });
  for await (const { packed, rows, lines, rejected } of table.batches) {
    for (let row = 0; row < (packed?.count ?? 0); row++)
      seen.rows.push(`${packed.firstLine + row} ${JSON.stringify(unpackRow(packed, row))}`);
    seen.rows.push(...rows.map((row, at) => `${lines[at]} ${JSON.stringify(row)}`));
    seen.rejected.push(...rejected);
    packedCount += packed?.count ?? 0;
  }
  return { seen, packedCount };
}

const ordinary = (count) =>
  Array.from({ length: count }, (_, n) => [
    `r${n}`,
    n % 3 ? `Zoë Ångström of ${n} Lane` : '"Lee, Bo"',
    n % 5 ? "x" : "",
  ]);

const ODD_ROWS = [
  [""],
  ["", "", ""],
  [" ", "\u00a0", '""'],
  ["id", "name", "note"],
  ["id", "other", "note"],
  ["1", "short"],
  ["1", "long", "row", "here"],
  ["1", "long", "row", ""],
  ["1", '"two\nlines"', "x"],
  ["1", '"say ""hi"""', "x"],
  ["1", '5" disk', "x"],
  ["1", '"unclosed', "x"],
  ["1", ' "spaced" ', "x"],
  ["1", '"after"wards', "x"],
  ["é", "😀", ""],
  ["Total", "", "12"],
];

test("packed rows are those of the parser proper, with the same lines, rejections and warnings", async () => {
  const stretch = fc.tuple(fc.integer({ min: 0, max: 2500 }), fc.constantFrom(...ODD_ROWS));
  await fc.assert(
    fc.asyncProperty(
      fc.array(stretch, { maxLength: 4 }),
      fc.constantFrom(",", "\t", ";"),
      fc.constantFrom("\n", "\r\n", "\r"),
      fc.boolean(),
      async (stretches, delimiter, lineEnd, endsLine) => {
        const rows = [
          ["id", "name", "note"],
          ...ordinary(3000),
          ...stretches.flatMap(([count, odd]) => [...ordinary(count), odd]),
        ];
        const text = rows.map((row) => row.join(delimiter)).join(lineEnd) + (endsLine ? lineEnd : "");
        const [packed, plain] = [await readAll(text, true), await readAll(text, false)];
        expect(JSON.stringify(packed.seen) === JSON.stringify(plain.seen)).toBe(true);
        expect([packed.packedCount > 0, plain.packedCount]).toEqual([true, 0]);
      },
    ),
    { seed: 6, numRuns: 50 },
  );
});

test.each([
  ["spaces after its commas", "id, name", (n) => `${n}, Bo`],
  ["a column with no name and no values", "id,,name", (n) => `${n},,Bo`],
])("a file with %s is fitted row by row", async (_, header, line) => {
  const text = [header, ...Array.from({ length: 20_000 }, (_, n) => line(n))].join("\n");
  const { seen, packedCount } = await readAll(text, true);
  expect([packedCount, seen.rows.at(-1)]).toEqual([0, '20001 ["19999","Bo"]']);
});
