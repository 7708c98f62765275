import { builtinMapset } from "../../../src/schema/builtin-mapset.ts";
import { faultsOf } from "./bands.js";
import { classOf, labelledPairs } from "./names-support.js";

const pairs = labelledPairs("name-pairs.tsv");

test.each(["PersonName", "CompanyName", "Text", "String"])(
  "pairs of %s keep to their bands and meet from 90",
  (kind) => {
    const own = pairs.filter(([name]) => name === kind);
    expect(own.length).toBeGreaterThan(15);
    expect(faultsOf(classOf(kind), own)).toEqual([]);
  },
);

test.each(["PersonName", "CompanyName"])("each built-in TR and TK of %s has its twin", (kind) => {
  const listed = (type) =>
    builtinMapset()
      .filter((rule) => rule.rulePurpose === `Match${kind}` && rule.type === type)
      .map(({ parent, items }) => [parent, items]);
  expect(listed("TR").length).toBeGreaterThan(5);
  expect(listed("TK")).toEqual(listed("TR"));
});

test("nicknames and abbreviations meet in keys of two words", () => {
  const wide = { minWidth: 2, maxWidth: 2 };
  expect(classOf("PersonName").meet("Dr Peggy Tolland", "Tolland, Margaret", wide)).toBe(true);
  expect(classOf("PersonName").meet("Peggy Tolland", "Oscar Tolland", wide)).toBe(false);
  expect(classOf("CompanyName").meet("Orvane Mfg Ltd", "The Orvane Manufacturing Group", wide)).toBe(true);
});

test("a company meets its acronym and its misspelling, but no other through its legal form", () => {
  const { meet } = classOf("CompanyName");
  expect(meet("Northern Valve Works Ltd", "NVW")).toBe(true);
  expect(meet("Lightbourne Corporation", "Ligtbourne")).toBe(true);
  expect(meet("Orin Holdings Limited", "Tavo Holdings Limited")).toBe(false);
});

test("a name scores less with each slip", () => {
  const { score } = classOf("PersonName");
  const scores = ["pemberton", "pembarton", "pemkerton", "pemkerson", "pamkerson", "quill"].map((b) =>
    score("pemberton", b),
  );
  expect(scores).toEqual([...new Set(scores)].sort((a, b) => b - a));
  expect(scores.at(-1)).toBe(0);
});

test("names are found across scripts and spellings, but for the known misses", () => {
  const faults = faultsOf(classOf("PersonName"), labelledPairs("script-pairs.tsv"));
  expect(faults.map((fault) => fault.split(" | ")[0])).toEqual([
    "Lotfi Ben Achour",
    "Farhad Ghorbani",
    "呂紹軍",
    "Li Xinguo",
    "Lee Jung-hoon",
    "कमल चतुर्वेदी",
  ]);
});

test.each([
  ["Tina Lee", "Dina Lee"],
  ["Sam Lee", "Sami Lee"],
  ["Li Kang", "Li Gang"],
  ["Eli Khalil", "Ali Khalil"],
  ["Nicola Petrov", "Nikolai Petrov"],
])("sound does not make one person of %s and %s", (a, b) => {
  const { matcher, read } = classOf("PersonName");
  expect(matcher.explain(read(a), read(b)).join()).not.toContain("can sound like");
});
