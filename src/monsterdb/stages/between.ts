import { z } from "zod";
import { count, define, options } from "../definition.ts";
import { sliced } from "../streams.ts";

export const between = define(
  {
    usage: "between(from, to)",
    does: "keeps the documents from position from up to but not including to, counted from 0",
    takes: z.union([
      z.tuple([count, count]),
      z.tuple([options({ from: count, to: count })]).transform(([{ from, to }]) => [from, to] as const),
    ]),
  },
  ([from, to]) => ({ pipe: (input) => sliced(input, from, to) }),
);
