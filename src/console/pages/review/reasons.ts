import type { Pair, ReviewReason } from "../../api/types.ts";
import { number } from "../../ui/format.ts";

export const REASON_NAMES: Record<ReviewReason, string> = {
  score: "Doubtful score",
  conflict: "Conflicting values",
  unique: "Source without duplicates",
  cohesion: "Groups disagree",
};

export function reasonInWords({ reason = "score", score, rule }: Pair): string {
  const sentences: Record<ReviewReason, string> = {
    score: `It is ${number(score)}, and this rule joins records by itself only from ${number(rule?.highScore ?? 100)}.`,
    conflict: "These two match, but their entities hold values that rule each other out, such as two legal forms.",
    unique: "These two match, but joining them would unite two records of a source that holds no duplicates.",
    cohesion: "These two match, but the other records of their entities are too unlike each other.",
  };
  return sentences[reason];
}
