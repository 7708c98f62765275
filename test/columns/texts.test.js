import fc from "fast-check";
import { Texts, TextsBuilder, textRanks } from "../../src/columns/texts.ts";

test("texts are numbered once each, come back whole, and rank in byte order", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\0", "é", "\uffee", "😀"), maxLength: 5 });
  fc.assert(
    fc.property(fc.array(text, { maxLength: 400, size: "max" }), (all) => {
      const builder = new TextsBuilder();
      const ids = [...builder.addAll(all)];
      const texts = new Texts(builder.finish());
      const ranks = textRanks(texts.shared);
      const sorted = [...new Set(["", ...all])].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
      expect(ids.map((id) => texts.text(id))).toEqual(all);
      expect(ids.map((id) => sorted[ranks[id]])).toEqual(all);
    }),
    { seed: 33, numRuns: 30 },
  );
});
