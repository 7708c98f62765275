import iconv from "iconv-lite";
import { decodeText } from "../../src/sources/encoding.ts";
import { CLEAN, expectPeople, expectProblem, read } from "./support.js";

test.each(["utf-8", "utf-16le", "utf-16be", "utf-32le"])("%s with a mark", async (encoding) => {
  const bytes = iconv.encode(CLEAN, encoding, { addBOM: true });
  expect((await expectPeople(bytes)).warnings).toEqual([]);
  expect(decodeText(bytes, "windows-1251")).toBe(CLEAN);
});

test.each(["utf-16le", "utf-16be", "windows-1252", "macintosh", "cp850"])("%s without a mark", async (encoding) => {
  await expectPeople(iconv.encode(CLEAN, encoding));
  expect(decodeText(iconv.encode(CLEAN, encoding))).toBe(CLEAN);
});

test.each([
  ["windows-1252", "Müller"],
  ["windows-1252", "O’Brien – Søren,€5,São João,Peña,François"],
  ["windows-1252", "Guðrún Þórsdóttir,Reykjavík"],
  ["windows-1250", "Jiří Dvořák,Plzeň,Šťastný,MŮŽE"],
  ["windows-1250", "Łukasz Wałęsa,Łódź,Gdańsk"],
  ["windows-1254", "Ayşe Yılmaz,İstanbul,Erdoğan"],
  ["windows-1257", "Jānis Bērziņš,Rīga,Liepāja"],
  ["windows-1251", "Иван Петров,Москва,Ольга Смирнова,Новосибирск,улица Ленина"],
  ["windows-1253", "Γιώργος Παπαδόπουλος,Αθήνα,Μαρία Οικονόμου,Θεσσαλονίκη"],
  ["shift_jis", "山田太郎,東京都のみなと区,さとう はなこ,株式会社トヨタ"],
  ["gb18030", "王小明,北京市海淀区中关村大街,中国人民银行有限公司,上海"],
])("tells %s from %s", (encoding, cells) => {
  const text = `name\n${cells.replaceAll(",", "\n")}\n`;
  expect(decodeText(iconv.encode(text, encoding))).toBe(text);
});

test("a guess is a warning, and a stated encoding is not", async () => {
  const bytes = iconv.encode(CLEAN, "windows-1252");
  expect((await read(bytes)).warnings).toEqual([expect.stringMatching(/windows-1252.*José.*set the encoding/)]);
  expect((await expectPeople(bytes, { encoding: "latin1" })).warnings).toEqual([]);
  expect((await expectPeople(bytes, { contentType: "text/csv; charset=ISO-8859-1" })).warnings).toEqual([]);
  await expectProblem(read(bytes, { encoding: "klingon" }), 400, /unknown encoding "klingon"/);
});

test.each(["Ann", "Zoë 😀"])("a code page that first shows late, after rows of %s", async (name) => {
  const start = Buffer.from(`id,name\n${`1,${name}${" x".repeat(50)}\n`.repeat(3000)}`);
  const { records, warnings } = await read(Buffer.concat([start, Buffer.from("2,Müller\n", "latin1")]));
  expect(new Set(records.map((record) => record.name.replace(/ x/g, "")))).toEqual(new Set([name, "Müller"]));
  expect(warnings).toEqual([expect.stringMatching(/Müller/)]);
});

test("a stray byte leaves the UTF-8 around it alone", () => {
  const bytes = Buffer.concat([Buffer.from("José,Köln,O"), Buffer.from([0x92]), Buffer.from("Neil,Zoë")]);
  expect(decodeText(bytes)).toBe("José,Köln,O’Neil,Zoë");
});

test("no character is split in a line longer than a block", async () => {
  const name = "é語😀".repeat(30_000);
  expect(await read(`name\n${name}\n`)).toMatchObject({ records: [{ name }], warnings: [] });
});
