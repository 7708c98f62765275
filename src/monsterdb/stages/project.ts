import { z } from "zod";
import { define, document } from "../definition.ts";
import { compileProjection } from "../operators/projection.ts";
import { mapped } from "../streams.ts";

export const project = define(
  {
    usage: "project({field: 1, 0 or expression, …})",
    does: "keeps, drops or computes fields",
    takes: z.tuple([document]),
  },
  ([fields]) => {
    const reshape = compileProjection(fields);
    return { pipe: (input) => mapped(input, reshape) };
  },
);
