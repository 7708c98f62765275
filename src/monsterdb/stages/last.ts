import { z } from "zod";
import { count, define } from "../definition.ts";
import { sorted } from "../spill.ts";
import { sliced } from "../streams.ts";

export const last = define(
  { usage: "last(n = 1)", does: "keeps the last n documents", takes: z.tuple([count.optional()]) },
  ([n = 1], { run }) => ({
    async *pipe(input) {
      async function* numbered() {
        let position = 0;
        for await (const each of input) yield { position: position++, each };
      }
      const latest = sliced(
        sorted(run, numbered(), (a, b) => b.position - a.position, n),
        0,
        n,
      );
      for await (const { each } of sorted(run, latest, (a, b) => a.position - b.position)) yield each;
    },
  }),
);
