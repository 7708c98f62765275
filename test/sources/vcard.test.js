import fc from "fast-check";
import { endless, read, readSource, streamOf } from "./support.js";

const card = (...lines) => ["BEGIN:VCARD", ...lines, "END:VCARD", ""].join("\r\n");

const CARDS =
  card(
    "VERSION:3.0",
    "N:Müller;José;Maria,Luis;Dr.;",
    "FN:Dr. José Müller",
    "ORG:Harlow\\, Vale \\; Co;Sales",
    "item1.EMAIL;type=INTERNET;type=pref:jose@example.org",
    "item1.X-ABLabel:_$!<Other>!$_",
    "EMAIL:jm@exam",
    " ple.com",
    'ADR;TYPE=home;LABEL="a: b":;;Föhrenweg 3, links;Köln;;50667;Germany',
    "PHOTO;ENCODING=b;TYPE=JPEG:/9j/4AAQ",
    " SkZJRg==",
    "BDAY;X-APPLE-OMIT-YEAR=1604:1604-08-17",
  ) +
  card(
    "VERSION:2.1",
    "N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=53=6D=69=74=68;=5A=6F=C3=",
    "=AB;;;",
    "PHOTO;ENCODING=BASE64;JPEG:/9j/4AAQ",
    "SkZJRg==",
    "",
    "TEL;CELL;PREF:07700 900318",
  ) +
  card("VERSION:4.0", "FN:Ann Lee", "TEL;VALUE=uri:tel:+1-555-0100", "BDAY:19840304", "UID:007");

const RECORDS = [
  {
    family_name: "Müller",
    given_name: "José",
    middle_name: "Maria Luis",
    name_prefix: "Dr.",
    full_name: "Dr. José Müller",
    organisation: "Harlow, Vale ; Co",
    department: "Sales",
    email: ["jose@example.org", "jm@example.com"],
    address: [{ street: "Föhrenweg 3, links", city: "Köln", postcode: "50667", country: "Germany" }],
    birthday: "--08-17",
  },
  { family_name: "Smith", given_name: "Zoë", phone: ["07700 900318"] },
  { full_name: "Ann Lee", phone: ["+1-555-0100"], birthday: "19840304", uid: "007" },
];

test("reads the three versions, told from the content", async () => {
  expect(await read(CARDS, { name: "contacts.csv" })).toMatchObject({ lines: [1, 15, 24], rejected: [] });
  expect((await read(CARDS)).records).toEqual(RECORDS);
});

test("line ends, blank lines and the size of chunks change nothing", () =>
  fc.assert(
    fc.asyncProperty(fc.constantFrom("\n", "\r", "\r\n"), fc.integer({ min: 1, max: 200 }), async (end, size) => {
      const text = `\uFEFF\r\n${CARDS.replaceAll("END:VCARD", "end:vcard\r\n")}`.replaceAll("\r\n", end);
      expect((await readSource(streamOf(text, size))).records).toEqual(RECORDS);
    }),
    { seed: 1, numRuns: 20 },
  ));

test("a bad card costs only itself", async () => {
  const { records, rejected } = await read(
    `${card("FN:Ann", "no colon")}stray\r\nBEGIN:VCARD\r\nFN:Bo\r\n${card("FN:Cy")}BEGIN:VCARD\r\nFN:Di`,
  );
  expect(records).toEqual([{ full_name: "Cy" }]);
  expect(rejected).toEqual([
    { line: 1, detail: 'in this card, "no colon" is no property' },
    { line: 5, detail: '"stray" stands outside any card' },
    { line: 6, detail: "the card has no END:VCARD" },
    { line: 11, detail: "the card has no END:VCARD" },
  ]);
});

test("refuses what is no vCard, and a card without end", async () => {
  await expect(read("id,name\n1,Ann\n", { format: "vcard" })).rejects.toThrow("has no BEGIN:VCARD");
  await expect(readSource(endless("BEGIN:VCARD\n", "NOTE:and on\n"))).rejects.toThrow("longer than the limit");
});
