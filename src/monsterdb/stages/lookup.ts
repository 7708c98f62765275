import { z } from "zod";
import { createFinder } from "../collections/finder.ts";
import { collectionName, define, field, options } from "../definition.ts";
import { MAX_DOCUMENT_SIZE } from "../limits.ts";
import { invalid } from "../mistakes.ts";
import { parsePath, withPath } from "../operators/paths.ts";
import { isNil, itemsOf, sizeOf, valuesAt, type Document } from "../operators/values.ts";
import { mapped } from "../streams.ts";

export const lookup = define(
  {
    usage: "lookup({from, localField, foreignField, as})",
    does: "adds the list of another collection's matching documents, if there are any",
    takes: z.tuple([options({ from: collectionName, localField: field, foreignField: field, as: field })]),
  },
  ([{ from, localField, foreignField, as }], { run }) => {
    const find = createFinder(run, from, [foreignField]);
    const [local, target] = [parsePath(localField), parsePath(as)];
    return {
      pipe: (input) =>
        mapped(input, async (each) => {
          const found: Document[] = [];
          let size = 0;
          for await (const other of find([itemsOf(valuesAt(each, local)).filter((value) => !isNil(value))])) {
            size += sizeOf(other);
            if (size > MAX_DOCUMENT_SIZE) throw invalid("lookup finds more than one document may hold: use join");
            found.push(other);
          }
          return found.length > 0 ? withPath(each, target, found) : each;
        }),
    };
  },
);
