import { z } from "zod";
import { count, define } from "../definition.ts";
import { sliced } from "../streams.ts";

export const first = define(
  { usage: "first(n = 1)", does: "keeps the first n documents", takes: z.tuple([count.optional()]) },
  ([n = 1]) => ({ pipe: (input) => sliced(input, 0, n) }),
);
