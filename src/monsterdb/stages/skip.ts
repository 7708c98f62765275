import { z } from "zod";
import { count, define } from "../definition.ts";
import { sliced } from "../streams.ts";

export const skip = define(
  { usage: "skip(n)", does: "drops the first n documents", takes: z.tuple([count]) },
  ([n]) => ({
    pipe: (input) => sliced(input, n),
  }),
);
