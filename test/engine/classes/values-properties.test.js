import fs from "node:fs";
import fc from "fast-check";
import { editDistance } from "../../../src/engine/text/metrics.ts";
import { withinSlips } from "../../../src/engine/classes/value/slips.ts";
import { KINDS, valuesOf } from "./values-support.js";

const RUNS = { seed: 7, numRuns: 300 };
const rows = fs
  .readFileSync(new URL("values-pairs.tsv", import.meta.url), "utf8")
  .split("\n")
  .map((line) => line.split("\t"));

/** A labelled pair with some characters of one value replaced, or two arbitrary strings. */
function pairsOf(kind) {
  const anything = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" }), fc.string());
  const labelled = fc.constantFrom(...rows.filter(([name]) => name === kind).map((row) => row.slice(2)));
  const damaged = fc
    .tuple(labelled, fc.nat(30), fc.nat(3), fc.string({ maxLength: 2 }))
    .map(([[a, b], at, cut, put]) => [a, b.slice(0, at) + put + b.slice(at + cut)]);
  return fc.oneof(fc.tuple(anything, anything), damaged, damaged);
}

describe.each(KINDS)("%s", (kind) => {
  test.each([0, 1])("scores any two strings symmetrically from 0 to 100, with gradient %i", (gradientType) => {
    const { score, standard, read, keys, matcher } = valuesOf(kind, { gradientType });
    const property = fc.property(pairsOf(kind), ([a, b]) => {
      expect(score(a, b)).toBe(score(b, a));
      expect(score(a, b)).toBeGreaterThanOrEqual(0);
      expect(score(a, b)).toBeLessThanOrEqual(100);
      if (standard(a) === undefined || standard(b) === undefined) return;
      expect(score(b, b)).toBe(100);
      expect(keys(b).length).toBeGreaterThan(0);
      // A range of dates has a key for each of up to twelve years.
      expect(keys(b).length).toBeLessThanOrEqual(kind === "Date" ? 12 : 4);
      expect(matcher.explain(read(a), read(b))).not.toEqual([]);
      expect(matcher.describe(read(b)).length).toBeGreaterThan(1);
    });
    fc.assert(property, RUNS);
  });

  test("does no more work on a 100 KB value than to tell it from others", () => {
    const { score, standard } = valuesOf(kind);
    for (const piece of ["1", "a ", "1, ", "é", "a@", "/"]) {
      const long = `7${piece.repeat(100_000)}`;
      expect(standard(long).length).toBeLessThan(100);
      expect(score(long, long)).toBe(100);
      expect(score(long, `${long}2`)).toBe(0);
    }
  });
});

test("withinSlips agrees with the edit distance", () => {
  const text = fc.string({ unit: fc.constantFrom("A", "B", "C"), maxLength: 7 });
  const property = fc.property(text, text, fc.constantFrom(1, 2), (a, b, slips) => {
    expect(withinSlips(a, b, slips)).toBe(editDistance(a, b) <= slips);
  });
  fc.assert(property, { ...RUNS, numRuns: 2000 });
});

test("points that score 90 share a key, anywhere but at the poles", () => {
  const { score, meet } = valuesOf("Geo");
  const step = fc.integer({ min: -450, max: 450 });
  const start = [fc.integer({ min: -89e6, max: 89e6 }), fc.integer({ min: -179e6, max: 179e6 })];
  const property = fc.property(...start, step, step, (latitude, longitude, north, east) => {
    const point = (y, x) => `${(y / 1e6).toFixed(6)},${(x / 1e6).toFixed(6)}`;
    const [a, b] = [point(latitude, longitude), point(latitude + north, longitude + east)];
    fc.pre(score(a, b) >= 90);
    expect(meet(a, b)).toBe(true);
  });
  fc.assert(property, RUNS);
});

test("a date reads back from the runtime's own spelling in each language", () => {
  const { standard } = valuesOf("Date");
  for (const language of "en-US en-GB fr de es it pt nl sv da nb fi pl cs hu ro tr el ru uk ja ko zh".split(" ")) {
    for (const dateStyle of ["full", "long", "medium"]) {
      const format = new Intl.DateTimeFormat(language, { dateStyle, timeZone: "UTC" });
      for (let month = 0; month < 12; month += 1) {
        const day = new Date(Date.UTC(1984, month, 13 + month));
        const written = format.format(day);
        expect([written, standard(written)]).toEqual([written, day.toISOString().slice(0, 10)]);
      }
    }
  }
});

test("a number reads back from the runtime's own spelling in each language", () => {
  for (const [language, decimal] of Object.entries({
    en: ".",
    "en-IN": ".",
    "de-CH": ".",
    de: ",",
    fr: ",",
    sv: ",",
  })) {
    const { standard } = valuesOf("Number", { notation: { decimal } });
    const format = new Intl.NumberFormat(language);
    const property = fc.property(fc.integer(), (thousandths) => {
      expect(standard(format.format(thousandths / 1000))).toBe(String(thousandths / 1000));
    });
    fc.assert(property, { ...RUNS, numRuns: 100 });
  }
});
