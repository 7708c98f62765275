import { z } from "zod";
import { define, document } from "../definition.ts";
import { compileTotals } from "../grouping.ts";
import { compileExpression } from "../operators/expression.ts";
import { omit } from "../operators/values.ts";

export const group = define(
  {
    usage: "group({_id?, field: accumulator, …})",
    does: "gives one document for each value of _id",
    takes: z.tuple([document]),
  },
  ([given], { run }) => {
    const keyName = ["_id", "id"].find((name) => name in given);
    const keyOf = compileExpression(keyName ? given[keyName] : null);
    const { byKey } = compileTotals(keyName ? omit(given, keyName) : given);
    return {
      async *pipe(input) {
        for await (const { key, totals } of byKey(run, input, keyOf)) yield keyName ? { _id: key, ...totals } : totals;
      },
    };
  },
);
