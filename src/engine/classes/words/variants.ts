// Variant words pick one of several like things: a part, a size, a side, a colour.

import { numberIn } from "../../text/tokens.ts";
import { lazily, writtenList } from "../../text/word-lists.ts";

/** The sorts that MatchText heeds. Each has a bit. */
const PLAIN_SORTS = ["number", "size", "side", "end", "height", "direction", "colour", "wearer"];
/** These tell things apart less surely, so only a learned rule weighs them. */
const OTHER_SORTS = ["where", "hanNumber", "season", "month", "grade", "holding", "notice"];

/** Two words of one sort exclude each other, unless they mean the same. */
export interface VariantWord {
  sort: string;
  meaning: string;
}

/** In the lists, `=` joins words that mean the same. */
export const listedVariants = lazily(() => {
  const groups = [...PLAIN_SORTS, ...OTHER_SORTS].flatMap((sort) =>
    writtenList("variants", sort).map((group) => ({ sort, words: group.split("=") })),
  );
  return new Map<string, VariantWord>(
    groups.flatMap(({ sort, words }) => words.map((word) => [word, { sort, meaning: words[0]! }] as const)),
  );
});

export interface Variant {
  /** A bit for its sort, or 0. */
  variant: number;
  number: string | undefined;
}

export function variantOf(word: string): Variant {
  const number = /^\d\d?(?:ST|ND|RD|TH)?$/.test(word) ? numberIn(word) : undefined;
  const { sort, meaning } = listedVariants().get(word) ?? { sort: number ? "number" : "", meaning: number };
  const bit = PLAIN_SORTS.indexOf(sort);
  return { variant: bit < 0 ? 0 : 1 << bit, number: sort === "number" ? meaning : undefined };
}
