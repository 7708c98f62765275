import type { Pair, ReviewReason } from "../../api/types.ts";
import { number } from "../../ui/format.ts";

export const REASON_NAMES: Record<ReviewReason, string> = {
  score: "Doubtful score",
  conflict: "Conflicting values",
  unique: "Source without duplicates",
  cohesion: "Groups disagree",
  ambiguous: "Several rivals",
};

export function reasonInWords({ reason = "score", score, rule }: Pair): string {
  const sentences: Record<ReviewReason, string> = {
    score: `It is ${number(score)}, and this rule joins records by itself only from ${number(rule?.highScore ?? 100)}.`,
    conflict:
      "These two match, but their entities hold values that rule each other out, such as two legal forms or birth dates.",
    unique: "These two match, but joining them would unite two records of a source that holds no duplicates.",
    cohesion: "These two match, but the other records of their entities are too unlike each other.",
    ambiguous:
      "The first record matches, about equally well, records that cannot be one entity. Accept joins it to the second record; reject says that it is none of them.",
  };
  return sentences[reason];
}
