import { z } from "zod";
import { define, expression, optionsOr } from "../definition.ts";
import { compileReplacement } from "../operators/projection.ts";
import { mapped } from "../streams.ts";

export const replaceRoot = define(
  {
    usage: "replaceRoot({newRoot})",
    does: "puts an expression's value in each document's place",
    takes: z.tuple([optionsOr("newRoot", { newRoot: expression })]),
  },
  ([{ newRoot }]) => {
    const reshape = compileReplacement(newRoot);
    return { pipe: (input) => mapped(input, reshape) };
  },
);
