import { z } from "zod";
import { count, define } from "../definition.ts";
import { sliced } from "../streams.ts";

export const limit = define(
  { usage: "limit(n)", does: "keeps the first n documents", takes: z.tuple([count]) },
  ([n]) => ({
    pipe: (input) => sliced(input, 0, n),
  }),
);
