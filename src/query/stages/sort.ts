import { z } from "zod";
import { define, document } from "../definition.ts";
import { compileOrder } from "../operators/order.ts";
import { sorted } from "../spill.ts";
import type { Stream } from "../streams.ts";

export const sort = define(
  {
    usage: "sort({field: 1 or -1, …})",
    does: "orders the documents; equal ones keep their order",
    takes: z.tuple([document]),
  },
  ([given], { run, wanted }) => {
    const order = compileOrder(given);
    async function* keyed(input: Stream) {
      for await (const each of input) yield { key: order.keyOf(each), each };
    }
    return {
      async *pipe(input) {
        for await (const { each } of sorted(run, keyed(input), (a, b) => order.compare(a.key, b.key), wanted))
          yield each;
      },
    };
  },
);
