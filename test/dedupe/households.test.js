import { dedupe } from "../../src/index.ts";
import { PEOPLE } from "../http/examples.js";
import { workspace } from "./support.js";

const { write, onefold } = workspace();

const ROWS = [
  ["Margaret", "Ashworth", "1961-04-17", "12 Larkfield Road", "LS19 6EQ"],
  ["Dennis", "Ashworth", "1958-11-02", "12 Larkfield Rd", "LS19 6EQ"],
  ["Margaret", "Ashworth", "1961-04-17", "12 Larkfield Rd.", "LS19 6EQ"],
  ["Simon", "Ashworth", "1993-02-21", "12 Larkfield Road", "LS19 6EQ"],
  ["Olga", "Ashworth", "1949-06-30", "14 Larkfield Road", "LS19 6EQ"],
  ["Colin", "Ashworth", "1972-01-09", "12 Larkfield Road", "YO31 7PB"],
  ["Priya", "Nair", "1990-07-30", "12 Larkfield Road", "LS19 6EQ"],
  ["Anil", "Nair", "1988-03-14", "", "LS19 6EQ"],
  ["Meera", "Nair", "1965-09-05", "", "LS19 6EQ"],
];
const HOUSEHOLDS = [1, 1, 1, 1, 2, 3, 4, 5, 6];

const parted = (first_name, last_name) => ({ first_name, last_name });
const recordsOf = (name) =>
  ROWS.map(([first, last, birth_date, address, postcode], id) => ({
    id,
    ...name(first, last, id),
    birth_date,
    address,
    postcode,
  }));

test.each([
  ["names in parts", parted, undefined],
  ["whole names", (first, last, id) => ({ name: id % 2 ? `${last}, ${first}` : `${first} ${last}` }), undefined],
  ["a schema's own rule", parted, PEOPLE],
])("a household shares a surname and a home: %s", async (_, name, schema) => {
  const { householdIds, entityCount } = await dedupe(recordsOf(name), { id: "id", schema, households: true });
  expect([[...householdIds], entityCount]).toEqual([HOUSEHOLDS, 8]);
});

test("the command adds a column, and refuses a file without addresses", () => {
  write("rows.json", recordsOf(parted));
  const { stdout, stderr } = onefold("dedupe rows.json --id id --households");
  const [header, ...lines] = stdout.trim().split("\n");
  expect(header).toMatch(/,entity_id,household_id$/);
  expect(lines.map((line) => Number(line.split(",").at(-1)))).toEqual(HOUSEHOLDS);
  expect(stderr).toContain("6 households");

  write(
    "bare.json",
    ROWS.map(([first, last]) => parted(first, last)),
  );
  expect(onefold("dedupe bare.json --households")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("households need a street address"),
  });
});
