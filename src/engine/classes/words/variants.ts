// Words that pick one of several like things: a part, a size, a side, a colour.

import { numberIn } from "../../text/tokens.ts";
import { lazily, writtenList } from "../../text/word-lists.ts";

const KINDS = ["number", "size", "side", "end", "height", "direction", "colour", "wearer"];
const NUMBER = 1;
/** The list of numbers has twenty Roman ones, then ten cardinals and ten ordinals. */
const ROMANS = 20;

export interface Variant {
  /** A bit for its kind, or 0. Two words of one kind are two things, unless they state one number. */
  variant: number;
  number: string | undefined;
}

const listed = lazily(() => {
  const entries = KINDS.flatMap((kind, bit) =>
    writtenList("variants", kind).map((word, at): [string, Variant] => {
      const number = bit === 0 ? String(1 + (at < ROMANS ? at : at % 10)) : undefined;
      return [word, { variant: 1 << bit, number }];
    }),
  );
  return new Map(entries);
});

export function variantOf(word: string): Variant {
  const number = /^\d\d?(?:ST|ND|RD|TH)?$/.test(word) ? numberIn(word) : undefined;
  return listed().get(word) ?? { variant: number ? NUMBER : 0, number };
}
