import fc from "fast-check";
import { distance as levenshtein } from "fuzzball";
import iconv from "iconv-lite";
import damerauLevenshtein from "talisman/metrics/damerau-levenshtein.js";
import { fold } from "../../../src/engine/text/fold.ts";
import { memoise } from "../../../src/engine/text/memo.ts";
import { editDistance, fewestEdits, gradedDistance, letterMask } from "../../../src/engine/text/metrics.ts";
import { joinLetters, numberIn, splitHan, words } from "../../../src/engine/text/tokens.ts";

const RUNS = { seed: 3, numRuns: 2000 };
const text = fc.string({ unit: fc.constantFrom("A", "B", "C", "D", "1"), maxLength: 45, size: "max" });

test("the edit distance lies between talisman's, which swaps more freely, and fuzzball's, which never swaps", () => {
  const property = fc.property(text, text, (a, b) => {
    const distance = editDistance(a, b);
    expect(distance).toBeGreaterThanOrEqual(damerauLevenshtein(a, b));
    expect(distance).toBeLessThanOrEqual(levenshtein(a, b, { full_process: false }));
    expect(distance).toBeGreaterThanOrEqual(fewestEdits(letterMask(a), letterMask(b)));
    expect(editDistance(b, a)).toBe(distance);
  });
  fc.assert(property, RUNS);
});

test("a swap of neighbours is one edit", () => {
  expect([editDistance("JONATHAN", "JONAHTAN"), editDistance("ABCDEF", "BACDFE"), editDistance("", "AB")]).toEqual([
    1, 2, 2,
  ]);
});

test("a graded distance is symmetric, and from half to one and a half times the plain one", () => {
  const short = text.map((each) => each.slice(0, 20));
  const property = fc.property(short, short, fc.constantFrom(1, 2, 3), (a, b, gradient) => {
    const graded = gradedDistance(a, b, gradient);
    expect(gradedDistance(b, a, gradient)).toBe(graded);
    expect(Math.abs(graded - editDistance(a, b))).toBeLessThanOrEqual(editDistance(a, b) / 2 + 1e-9);
  });
  fc.assert(property, RUNS);
});

test.each([
  ["  tarn\t\u00a0bridge\n", "TARN BRIDGE"],
  ["Jose\u0301 Straße", "JOSE STRASSE"],
  ["soft\u00adhyphen zero\u200bwidth", "SOFTHYPHEN ZEROWIDTH"],
  ["Ольга Соловьёва", "OLGA SOLOVYEVA"],
  ["Παπαδόπουλος", "PAPADOPOULOS"],
  ["ＡＢ青葉", "AB青叶"],
  ["한빛 電子", "한빛 电子"],
  ["しゅうへい フィルム", "SHUHEI FIRUMU"],
  ["कमल कमला", "KAMAL KAMALA"],
  ["JOSÉ’S „Fuß“ CAFÉ® Nestlé™", 'JOSE\'S "FUSS" CAFE(R) NESTLETM'],
  ["R&D; AT&T &amp;amp; &OUML;L &#x41;", "R&D; AT&T & OL A"],
  ["\\emph{Erd\\H{o}s} \\& {\\L}ukasz Gro{\\ss} \\v Simon", "ERDOS & LUKASZ GROSS SIMON"],
  ["\\N C:\\users", "\\N C:\\USERS"],
])("folds %j", (raw, folded) => expect(fold(raw)).toBe(folded));

test("UTF-8 that was read as Windows-1252 or Latin-1, once or twice, folds as the text did", () => {
  const word = fc.constantFrom(
    "Müller",
    "São",
    "Łódź",
    "Nguyễn",
    "Ирина",
    "王",
    "김민수",
    "O’Hara",
    "Åse",
    "Voilà",
    "Ltd",
  );
  const encoding = fc.constantFrom("latin1", "windows-1252");
  // Windows keeps the five bytes that its code page leaves out.
  const shown = (byte, page) => iconv.decode(Buffer.of(byte), page).replace("\ufffd", String.fromCharCode(byte));
  const garble = (each, page) => Array.from(Buffer.from(each), (byte) => shown(byte, page)).join("");
  const property = fc.property(fc.array(word), fc.array(encoding, { maxLength: 2 }), (list, pages) => {
    expect(fold(pages.reduce(garble, list.join(" ")))).toBe(fold(list.join(" ")));
  });
  fc.assert(property, { ...RUNS, numRuns: 300 });
});

test("finds words, letters and numbers", () => {
  expect(splitHan(words("O'NEIL-ROSS AB青葉"))).toEqual(["ONEIL", "ROSS", "AB", "青", "葉"]);
  expect(joinLetters(["K", "L", "N", "FUND", "A", "1"])).toEqual(["KLN", "FUND", "A", "1"]);
  expect(["007", "22ND", "XLIV", "LXXXIX", "IIII", "A1"].map(numberIn)).toEqual([
    "7",
    "22",
    "44",
    "89",
    undefined,
    undefined,
  ]);
});

test("a memo keeps a text from its second visit, until another takes its slot", () => {
  const asked = [];
  const remembered = memoise((each) => asked.push(each) && each.toUpperCase(), 1);
  expect(Array.from("aaabacca", remembered).join("")).toBe("AAABACCA");
  expect(asked.join("")).toBe("aabcca");
});
