import { fold } from "../text/fold.ts";
import { aboveChance, editDistance, editSimilarity, fewestEdits, letterMask } from "../text/metrics.ts";
import { phoneticCodes } from "../text/phonetic.ts";
import { words } from "../text/tokens.ts";
import { defineClass } from "./define-class.ts";
import { isPlaceholder } from "./placeholder.ts";

export const matchString = defineClass({
  standardise(raw) {
    const folded = fold(raw);
    return isPlaceholder(folded) ? undefined : words(folded).join(" ");
  },
  parse: (text) => ({ text, mask: letterMask(text) }),
  compare: (a, b, gradient) =>
    2 * fewestEdits(a.mask, b.mask) > Math.max(a.text.length, b.text.length)
      ? 0
      : 100 * aboveChance(editSimilarity(a.text, b.text, gradient)),
  keyParts: (text) => ({ tokens: text.split(" ", 8).map(phoneticCodes), whole: [] }),
  describe: () => [],
  explain: (a, b) => [`edits: ${editDistance(a.text, b.text)}`],
});
