import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { BUILTIN_CLASSES } from "../../../src/engine/classes/registry.ts";
import { classOf, labelledPairs } from "./names-support.js";

const RUNS = { seed: 11, numRuns: 150 };
const labelled = [...labelledPairs("name-pairs.tsv"), ...labelledPairs("values-pairs.tsv")];
const anyText = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" }), fc.constant("\ud800 a"));

/** Jest cannot interrupt code that never yields. Work that grows with the square of the length runs into this limit. */
const withoutHanging = (work) => runInNewContext("work()", { work }, { timeout: 10_000 });

/** Any two strings, a labelled pair, or two heaps of the words of one. */
function pairsFor(kind) {
  const pair = fc.constantFrom(...labelled.filter(([name]) => name === kind).map((row) => row.slice(2)));
  const heaps = pair.chain(([a, b]) => {
    const heap = fc.array(fc.constantFrom(...`${a} ${b}`.split(" ")), { maxLength: 5 }).map((words) => words.join(" "));
    return fc.tuple(heap, heap);
  });
  return fc.oneof(fc.tuple(anyText, anyText), pair, heaps, heaps);
}

describe.each([...BUILTIN_CLASSES.keys()].map((name) => name.replace("Match", "")))("%s", (kind) => {
  test.each([0, 3])("is symmetric, within 0 to 100, and 100 for equal values, with gradient %i", (gradientType) => {
    const { score, standard, read, keys, matcher } = classOf(kind, [], { gradientType });
    const property = fc.property(pairsFor(kind), ([a, b]) => {
      const scored = score(a, b);
      expect(scored >= 0 && scored <= 100).toBe(true);
      expect(score(b, a)).toBe(scored);
      if (standard(a) === undefined || standard(b) === undefined) return;
      expect(score(a, a)).toBe(100);
      expect(keys(a)).not.toEqual([]);
      expect(matcher.explain(read(a), read(b))).not.toEqual([]);
    });
    fc.assert(property, RUNS);
  });

  test.each(["ab", "a.", "Bob Ltd, ", "王", "ü1 "])("takes 100 KB of %j, and makes few keys of it", (piece) => {
    const { score, standard, matcher } = classOf(kind);
    const long = piece.repeat(100_000 / Buffer.byteLength(piece));
    withoutHanging(() => {
      expect(score(long, long)).toBe(100);
      expect(score(`x${long}q`, `${long} z`)).toBeLessThan(100);
      expect(matcher.keyParts(standard(long)).tokens.length).toBeLessThanOrEqual(6);
    });
  });
});
