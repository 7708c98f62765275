import { z } from "zod";
import { define, document } from "../definition.ts";
import { compileAddFields } from "../operators/projection.ts";
import { mapped } from "../streams.ts";

export const addFields = define(
  { usage: "addFields({field: expression, …})", does: "sets fields, and keeps the others", takes: z.tuple([document]) },
  ([fields]) => {
    const reshape = compileAddFields(fields);
    return { pipe: (input) => mapped(input, reshape) };
  },
);
