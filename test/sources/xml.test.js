import iconv from "iconv-lite";
import { endless, expectPeople, expectProblem, PEOPLE, read, readSource } from "./support.js";

const each = (write) => PEOPLE.map((person) => write(Object.entries(person))).join("\n");
const ELEMENTS = each(
  (cells) => `<person>${cells.map(([name, text]) => `<${name}>${text}</${name}>`).join("")}</person>`,
);
const ATTRIBUTES = each(
  (cells) => `<row ${cells.map(([name, text]) => `${name}="${text.replaceAll('"', "&quot;")}"`).join(" ")}/>`,
);
const FIELDS = each(
  (cells) => `<row>${cells.map(([name, text]) => `<field name="${name}"><![CDATA[${text}]]></field>`).join("")}</row>`,
);

test.each(
  Object.entries({
    elements: `<people>${ELEMENTS}</people>`,
    attributes: `\n<?xml version="1.0"?><!-- export --><table>${ATTRIBUTES}</table>`,
    "a database dump": `<dump><database name="d"><table_data name="t">${FIELDS}</table_data></database></dump>`,
    "wrappers and a heading": `<export><date>2024</date><by>Al</by><head><a>1</a></head><list>${ELEMENTS}</list></export>`,
    "a namespace prefix": `<people xmlns:p="urn:p">${ELEMENTS}</people>`.replace(/<(\/?)/g, "<$1p:"),
    "UTF-16": iconv.encode(`<?xml version="1.0" encoding="UTF-16"?><people>${ELEMENTS}</people>`, "utf-16"),
    "a declared code page": iconv.encode(
      `<?xml version="1.0" encoding="IBM850"?><people>${ELEMENTS}</people>`,
      "cp850",
    ),
  }),
)("XML with %s gives the clean file's records", (_, content) => expectPeople(content));

test("LEI-CDF has the shape of GLEIF's JSON", async () => {
  const xml = `<lei:LEIData xmlns:lei="http://www.gleif.org/data/schema/leidata/2016" xmlns:gleif="urn:g">
    <lei:LEIHeader><lei:RecordCount>1</lei:RecordCount></lei:LEIHeader>
    <lei:LEIRecords><lei:LEIRecord xmlns:x="urn:x"><lei:LEI>0012</lei:LEI>
      <lei:Entity><lei:LegalName xml:lang="en">A &amp; B</lei:LegalName><lei:LegalForm/>
        <lei:OtherEntityNames><lei:OtherEntityName type="T">AB</lei:OtherEntityName></lei:OtherEntityNames></lei:Entity>
      <lei:Extension><gleif:flag>OK</gleif:flag></lei:Extension></lei:LEIRecord></lei:LEIRecords></lei:LEIData>`;
  const record = {
    LEI: { $: "0012" },
    Entity: {
      LegalName: { "@xml:lang": "en", $: "A & B" },
      LegalForm: null,
      OtherEntityNames: { OtherEntityName: [{ "@type": "T", $: "AB" }] },
    },
    Extension: { "gleif:flag": { $: "OK" } },
  };
  for (const text of [xml, xml.replaceAll("lei:", "").replace("xmlns:lei", "xmlns")]) {
    const { records, lines, warnings } = await read(text);
    expect([records, lines, warnings]).toEqual([[record], [3], []]);
  }
});

test("one record is read as it would be among many", async () => {
  const person =
    "<person><id>1</id><name>Ann</name><home><city>Hull</city></home><home><city>Bath</city></home></person>";
  const record = { id: "1", name: "Ann", home: [{ city: "Hull" }, { city: "Bath" }] };
  expect((await read(person)).records).toEqual([record]);
  expect((await read(`<people>${person}</people>`)).records).toEqual([record]);
  expect((await read(`<people>${person}${person}</people>`)).records).toEqual([record, record]);
  expect((await read("<people/>")).records).toEqual([]);
});

test("skipped neighbours are named, and can be chosen", async () => {
  const xml = `<all>${ELEMENTS}<firm><__proto__>Acme</__proto__></firm></all>`;
  expect((await expectPeople(xml)).warnings).toEqual([expect.stringMatching(/line 3: <firm> elements were skipped/)]);
  expect(JSON.stringify((await read(xml, { recordElement: "firm" })).records)).toBe('[{"__proto__":"Acme"}]');
  await expectProblem(read(xml, { recordElement: "shop" }), 400, /no <shop>/);
});

test.each(['"text"', 'SYSTEM "fixtures/README.md"'])("an entity declared as %s is not expanded", (value) =>
  expectProblem(read(`<!DOCTYPE a [<!ENTITY e ${value}>]>\n<a><b><c>&e;</c></b></a>`), 400, /line 2.*not expanded/),
);

test("faults and limits", async () => {
  await expectProblem(read(`<people>${ELEMENTS}`), 400, /line 3.*unclosed tag/);
  await expectProblem(read("<a>".repeat(200)), 422, /100 levels/);
  await expectProblem(readSource(endless("<a><b>", "x")), 413, /row is longer/);
  await expectProblem(
    readSource(endless("<a><b>", `<c>${"x".repeat(999)}</c>`), { recordElement: "b" }),
    413,
    /row is longer/,
  );
});
