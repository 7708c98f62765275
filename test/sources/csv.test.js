import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { CsvParser } from "../../src/sources/csv-parser.ts";
import { CLEAN, csvOf, endless, expectPeople, expectProblem, FIELDS, read, readSource, ROWS } from "./support.js";

const TABLE = [FIELDS, ...ROWS];
const ids = ({ records }) => records.map(({ id }) => id);

describe("gives the clean file's records", () => {
  test("the clean file, without a warning", async () => {
    expect(await expectPeople(CLEAN)).toMatchObject({ lines: [2, 3, 4], warnings: [] });
  });

  test.each(
    Object.entries({
      semicolons: csvOf(TABLE, ";"),
      tabs: csvOf(TABLE, "\t"),
      pipes: csvOf(TABLE, "|"),
      "a sep= line": `sep=~\r\n${csvOf(TABLE, "~")}`,
      "Windows line ends": csvOf(TABLE, ",", "\r\n"),
      "old Mac line ends": csvOf(TABLE, ",", "\r"),
      "doubled returns": csvOf(TABLE, ",", "\r\r\n"),
      "no last line end": CLEAN.trimEnd(),
      "a title": `Customers\n\n${CLEAN}`,
      "a title padded by a spreadsheet": `Customers;;;\nExported:;2024-03-01;;\n;;;\n${csvOf(TABLE, ";")}`,
      "a title with another delimiter": `Customers, March\n${csvOf(TABLE, ";")}`,
      "empty rows": `\n${CLEAN.replaceAll("\n", "\n,,,\n  \n")}`,
      "trailing empty columns": CLEAN.replaceAll("\n", ",,\n"),
      "trailing delimiters on the rows alone": csvOf([FIELDS, ...ROWS.map((row) => [...row, ""])]),
      "a trailing delimiter on the header alone": csvOf([[...FIELDS, ""], ...ROWS]),
      "a leading empty column": csvOf(TABLE.map((row) => ["", ...row])),
      "stray spaces in the header": csvOf([[" id", "name ", "city\u00a0", "born"], ...ROWS]),
      "a space after each delimiter": csvOf(TABLE, ", "),
      "the header again": csvOf([FIELDS, ROWS[0], FIELDS, ...ROWS.slice(1)]),
    }),
  )("%s", (_, text) => expectPeople(text));

  test("a header in another case takes the known spelling", () =>
    expectPeople(csvOf([["ID", " Na me", "CITY", "Born"], ...ROWS]), { columns: FIELDS }));

  test("known columns find the header below a title as wide as the table", () =>
    expectPeople(`Report,of,all,customers\n${CLEAN}`, { columns: FIELDS }));

  test("a stated delimiter", () => expectPeople(csvOf(TABLE, ":"), { delimiter: ":" }));
});

test("decimal commas do not make the comma a delimiter", async () => {
  expect((await read("id;amount\n1;1,5\n2;2,25\n")).records[1]).toEqual({ id: "2", amount: "2,25" });
});

test("a skipped title is named, and lines count it", async () => {
  const { warnings, lines } = await read(`sep=,\nCustomers\n${CLEAN}`, { name: "a.csv" });
  expect(warnings).toEqual([expect.stringMatching(/^a\.csv: the header is on line 3.*Customers/)]);
  expect(lines).toEqual([4, 5, 6]);
});

test("a missing header and a total row are pointed out", async () => {
  expect((await read(csvOf(ROWS))).warnings).toEqual([expect.stringMatching(/line 1 .*looks like values/)]);
  expect((await read("id,n\na,1\nTotal,1\n")).warnings).toEqual([expect.stringMatching(/line 3 looks like a total/)]);
});

test("one column, a header alone and an empty file", async () => {
  expect((await read('name\n"Lee, Bo"\nAnn; Jo\nCy\nDi\n')).records.map(({ name }) => name)).toEqual([
    "Lee, Bo",
    "Ann; Jo",
    "Cy",
    "Di",
  ]);
  expect(await read("id,name\n")).toMatchObject({ records: [], rejected: [], warnings: [] });
  expect(await read("")).toMatchObject({ records: [], warnings: ["the file is empty"] });
});

test("every column survives, whatever its name", async () => {
  const { records } = await read(",name,name,name_2,__proto__\n0,a,b,c,d\n");
  expect(JSON.stringify(records)).toBe('[{"column_1":"0","name":"a","name_3":"b","name_2":"c","__proto__":"d"}]');
});

test("cells of several lines survive, and later lines are counted right", async () => {
  const { records, lines, rejected } = await read('id,address\n1,"High St\r\nLeeds, UK"\n2,"a\n\nb"\n3,c\n');
  expect(records.map(({ address }) => address)).toEqual(["High St\r\nLeeds, UK", "a\n\nb", "c"]);
  expect([lines, rejected]).toEqual([[2, 4, 7], []]);
});

describe("a bad row costs only itself", () => {
  test.each([
    ["too short", "2,Bob", /2 cells, but the header has 3/],
    ["too long", "2,Lee,Bob,York", /4 cells, but the header has 3/],
    ["too short, over two lines", '2,"Bob\nLee"', /2 cells/],
    ["an unclosed quote", '2,"Bob,York', /quote/],
  ])("%s", async (_, row, cause) => {
    for (const later of ["3,Cy,Hull", '3,"Cy, Jr",Hull']) {
      const result = await read(`id,name,city\n1,Ann,Leeds\n${row}\n${later}\n4,Di,Bath\n`);
      expect(ids(result)).toEqual(["1", "3", "4"]);
      expect(result.rejected).toEqual([{ line: 3, detail: expect.stringMatching(cause) }]);
    }
  });

  test("two stray quotes do not swallow the rows between them", async () => {
    const result = await read('id,name,city\n1,"Ann,Leeds\n2,Bob,York\n3,Cy",Hull\n4,Di,Bath\n');
    expect(ids(result)).toEqual(["2", "3", "4"]);
    expect(result.rejected.map(({ line }) => line)).toEqual([2]);
  });

  test("where quotes may or may not be meant to join lines, that is said", async () => {
    const { warnings } = await read('id,name,city\n1,"Ann,Leeds\n2,Bob",York\n3,Cy,Hull\n');
    expect(warnings).toEqual([expect.stringMatching(/lines 2 to 3 were read as one row/)]);
  });

  test("a quote inside a cell is text, with a warning", async () => {
    const { records, warnings } = await read('id,name\n1,5" disk\n2,"Bob" Lee\n');
    expect(records.map(({ name }) => name)).toEqual(['5" disk', '"Bob" Lee']);
    expect(warnings).toEqual([expect.stringMatching(/^line 2: a stray/), expect.stringMatching(/^line 3: a stray/)]);
  });

  test("an unclosed quote before more text than a row may hold", async () => {
    const result = await read(`id,name\n0,"Ann\n${`1,${"x".repeat(5000)}\n`.repeat(1000)}`);
    expect([result.records.length, result.rejected.map(({ line }) => line)]).toEqual([1000, [2]]);
  });

  test("recurring warnings are cut off", async () => {
    expect((await read(`id,size\n${'a,5"\n'.repeat(100)}`)).warnings).toHaveLength(10);
  });
});

test("faults of the whole file", async () => {
  await expectProblem(read('id,"name\n1,Ann\n'), 400, /line 1, the header/);
  await expectProblem(read(CLEAN, { delimiter: "::" }), 400, /one character/);
  await expectProblem(readSource(endless("id,name\n1,", "x")), 413, /line 2: the row is longer/);
  await expectProblem(read(`${"a,".repeat(20_000)}\n`), 413, /more columns/);
});

describe("the parser", () => {
  const textOf = (units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 20 });
  const parseInChunks = (text, size, widths = []) => {
    const parser = new CsvParser(",", () => {});
    parser.widths = widths;
    const batches = [];
    for (let at = 0; at < text.length; at += size) batches.push(parser.push(text.slice(at, at + size)));
    batches.push(parser.push("", true));
    return Object.fromEntries(
      ["rows", "lines", "rejected"].map((key) => [key, batches.flatMap((batch) => batch[key])]),
    );
  };
  const size = fc.integer({ min: 1, max: 40 });
  const settings = { seed: 4, numRuns: 500 };

  test("agrees with csv-parse on well-formed text, however it is cut", () => {
    const rows = fc.array(
      fc.array(textOf(["a", "é", "😀", " ", ",", '"', "\n", "\r"]), { minLength: 1, maxLength: 4 }),
    );
    const agrees = (table, end, chunk) => {
      const text = csvOf(table, ",", end);
      const expected = parse(text, { relax_column_count: true, skip_empty_lines: true, record_delimiter: end });
      expect(parseInChunks(text, chunk)).toMatchObject({ rows: expected, rejected: [] });
    };
    fc.assert(fc.property(rows, fc.constantFrom("\n", "\r\n", "\r"), size, agrees), settings);
  });

  test("loses no text of a malformed file, and reads it alike however it is cut", () => {
    const keepsAll = (parts, chunk) => {
      const text = parts.join("");
      const whole = parseInChunks(text, Infinity, [2]);
      expect(parseInChunks(text, chunk, [2])).toEqual(whole);
      const kept = [...whole.rows, ...whole.rejected.map(({ cells }) => cells)].flat().join("");
      expect(kept.split("a").length).toBe(text.split("a").length);
    };
    fc.assert(fc.property(fc.array(textOf(["a", " ", ",", '"', "\n", "\r"])), size, keepsAll), settings);
  });
});
