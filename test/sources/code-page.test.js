import iconv from "iconv-lite";
import { guessCodePage } from "../../src/sources/code-page.ts";

test.each([
  ["shift_jis", "1,山田太郎,東京 2,佐藤花子,大阪"],
  ["shift_jis", "1,田中,東京"],
  ["shift_jis", "1,ポプラ,サッポロ 2,タナカ,トウキョウ"],
  ["shift_jis", "1,すずき いちろう,Osaka 2,ABC商事,京都"],
  ["gbk", "1,王小明,北京市 2,张伟,上海市"],
  ["big5", "1,王小明,台北市 2,陳美玲,高雄市"],
  ["euc-kr", "1,김민준,서울 2,이서연,부산"],
  ["windows-1251", "1,Иван Петров,Москва 2,Ольга Смирнова,Казань"],
  ["koi8-r", "1,Иван Петров,Москва 2,Ольга Смирнова,Казань"],
  ["windows-1253", "1,Γιώργος Παπαδόπουλος,Αθήνα 2,Μαρία Νικολάου,Πάτρα"],
  ["windows-1252", "1,O’Brien,Cork 2,D’Arcy,Sligo"],
  ["macintosh", "1,Hélène,Orléans 2,Müller,Köln"],
])("a short table in %s reads as written: %s", (encoding, text) => {
  const bytes = iconv.encode(text, encoding);
  expect(iconv.decode(bytes, guessCodePage(bytes))).toBe(text);
});
