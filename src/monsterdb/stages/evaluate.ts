import { z } from "zod";
import { define, document } from "../definition.ts";
import { compileNewFields } from "../operators/projection.ts";
import { mapped } from "../streams.ts";

export const evaluate = define(
  {
    usage: "evaluate({field: expression, …})",
    does: "gives documents of only these fields",
    takes: z.tuple([document]),
  },
  ([fields]) => {
    const reshape = compileNewFields(fields);
    return { pipe: (input) => mapped(input, reshape) };
  },
);
