import { z } from "zod";
import { prepareFilter } from "../collections/find.ts";
import { collectionName, define, document, optionsOr } from "../definition.ts";

export const union = define(
  {
    usage: "union({with, filter?})",
    does: "appends another collection's documents",
    takes: z.tuple([optionsOr("with", { with: collectionName, filter: document.optional() })]),
  },
  ([given], { run }) => {
    const { toCollection } = prepareFilter(run, given.filter);
    return {
      async *pipe(input) {
        yield* input;
        yield* await toCollection(given.with);
      },
    };
  },
);
