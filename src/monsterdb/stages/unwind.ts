import { z } from "zod";
import { define, field, optionsOr } from "../definition.ts";
import { ownValueAt, parsePath, withPath } from "../operators/paths.ts";
import { isList, isNil, type Document } from "../operators/values.ts";

export const unwind = define(
  {
    usage: "unwind({path, preserveNullAndEmptyArrays?, includeArrayIndex?})",
    does: "gives a document for each item of a list",
    takes: z.tuple([
      optionsOr("path", {
        path: field,
        preserveNullAndEmptyArrays: z.boolean().optional(),
        includeArrayIndex: field.optional(),
      }),
    ]),
  },
  ([given], { run }) => {
    const listPath = parsePath(given.path);
    const numbered = (each: Document, position: number | null) =>
      given.includeArrayIndex ? withPath(each, parsePath(given.includeArrayIndex), position) : each;
    return {
      async *pipe(input) {
        for await (const each of input) {
          const list = ownValueAt(each, listPath);
          if (isList(list) && list.length > 0) {
            for (const [position, item] of list.entries()) {
              await run.pace();
              yield numbered(withPath(each, listPath, item), position);
            }
          } else if (given.preserveNullAndEmptyArrays || !(isNil(list) || isList(list))) {
            yield numbered(isList(list) ? withPath(each, listPath, undefined) : each, null);
          }
        }
      },
    };
  },
);
