// Stages that start a stream.
import { z } from "zod";
import { prepareFilter } from "../collections/find.ts";
import { collectionName, define, document, nothing, optionsOr } from "../definition.ts";

export const newDocuments = define(
  { usage: "new(document, …)", does: "starts from the documents given", takes: z.array(document) },
  (documents) => ({ source: () => (documents.length > 0 ? documents : [{}]) }),
);

export const empty = define({ usage: "empty()", does: "starts from no documents", takes: nothing }, () => ({
  source: () => [],
}));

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
