import { z } from "zod";
import { define, path } from "../definition.ts";
import { compileUnset } from "../operators/projection.ts";
import { mapped } from "../streams.ts";

export const unset = define(
  { usage: "unset(field, …)", does: "drops fields", takes: z.array(path).min(1) },
  (fields) => {
    const reshape = compileUnset(fields);
    return { pipe: (input) => mapped(input, reshape) };
  },
);
