import { z } from "zod";
import { prepareFilter } from "../collections/find.ts";
import { define, document } from "../definition.ts";

export const match = define(
  { usage: "match(filter)", does: "keeps the documents that match", takes: z.tuple([document.optional()]) },
  ([filter], { run, collection, isFirst }) => {
    const { toStream, toCollection } = prepareFilter(run, filter);
    return isFirst ? { source: () => toCollection(collection) } : { pipe: toStream };
  },
);
