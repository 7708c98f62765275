// Stages that keep some documents by what they hold.
import { z } from "zod";
import { prepareFilter } from "../collections/find.ts";
import { createFinder } from "../collections/finder.ts";
import { collectionName, define, document, field, nothing, optionsOr } from "../definition.ts";
import { parsePath, valueAt } from "../operators/paths.ts";
import { compileNewFields } from "../operators/projection.ts";
import { type Document, isNil } from "../operators/values.ts";
import { withoutRepeats } from "../spill.ts";
import { counted, filtered, mapped, sliced } from "../streams.ts";

export const match = define(
  { usage: "match(filter)", does: "keeps the documents that match", takes: z.tuple([document.optional()]) },
  ([filter], { run, collection, isFirst }) => {
    const { toStream, toCollection } = prepareFilter(run, filter);
    return isFirst ? { source: () => toCollection(collection) } : { pipe: toStream };
  },
);

export const minus = define(
  {
    usage: "minus({with, filter?, on?})",
    does: "drops the documents that another collection has",
    takes: z.tuple([optionsOr("with", { with: collectionName, filter: document.optional(), on: field.optional() })]),
  },
  ([{ with: other, filter, on = "_id" }], { run }) => {
    const [find, compared] = [createFinder(run, other, [on], filter), parsePath(on)];
    const isAbsent = async (each: Document) => {
      const values = [valueAt(each, compared)].filter((value) => !isNil(value));
      return (await counted(sliced(find([values]), 0, 1))) === 0;
    };
    return { pipe: (input) => filtered(input, isAbsent) };
  },
);

export const distinct = define(
  { usage: "distinct()", does: "drops each document that equals an earlier one", takes: nothing },
  (_, { run }) => ({ pipe: (input) => withoutRepeats(run, input) }),
);

export const evaluate = define(
  {
    usage: "evaluate({field: expression, …})",
    does: "gives documents of only these fields",
    takes: z.tuple([document]),
  },
  ([fields]) => {
    const reshape = compileNewFields(fields);
    return { pipe: (input) => mapped(input, reshape) };
  },
);
