import { z } from "zod";
import { createFinder } from "../collections/finder.ts";
import { collectionName, define, document, field, optionsOr } from "../definition.ts";
import { parsePath, valueAt } from "../operators/paths.ts";
import { isNil, type Document } from "../operators/values.ts";
import { counted, filtered, sliced } from "../streams.ts";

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
