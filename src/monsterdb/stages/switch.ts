import { z } from "zod";
import { prepareFilter } from "../collections/find.ts";
import { collectionName, define, document, optionsOr } from "../definition.ts";

export const switchTo = define(
  {
    usage: "switch({to, filter?})",
    does: "goes on with another collection's documents",
    takes: z.tuple([optionsOr("to", { to: collectionName, filter: document.optional() })]),
  },
  ([{ to, filter }], place) => {
    const { toCollection } = prepareFilter(place.run, filter);
    place.collection = to;
    return { source: () => toCollection(to) };
  },
);
