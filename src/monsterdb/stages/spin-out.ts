import { z } from "zod";
import { digestOf } from "../../store/collections/terms.ts";
import { openCollection } from "../collections/open.ts";
import { collectionName, define, field, options } from "../definition.ts";
import { invalid } from "../mistakes.ts";
import { ownValueAt, parsePath, withPath } from "../operators/paths.ts";
import { isDocument, isList, isNil, omit, type Document } from "../operators/values.ts";
import { mapped } from "../streams.ts";

export const spinOut = define(
  {
    usage: "spinOut({path, into})",
    does: "moves a list into another collection, each item with its parentId",
    role: "writer",
    takes: z.tuple([options({ path: field, into: collectionName })]),
  },
  ([given], { run }) => {
    const listPath = parsePath(given.path);

    // The _id comes from the item and its place, so a second run writes the same documents again and no more.
    function childOf(parentId: unknown, item: unknown, position: number): Document {
      const _id = digestOf([parentId, given.path, position, item]).toString("hex");
      if (!isDocument(item)) return { _id, value: item, parentId };
      return { _id, ...omit(item, "_id"), ...("_id" in item && { itemId: item._id }), parentId };
    }

    return {
      async *pipe(input) {
        const target = await openCollection(run, given.into);
        yield* mapped(input, async (each) => {
          const list = ownValueAt(each, listPath);
          if (isNil(list)) return each;
          if (each._id === undefined) throw invalid("spinOut needs documents with an _id, which becomes parentId");
          const children = (isList(list) ? list : [list]).map((item, position) => childOf(each._id, item, position));
          if (children.length > 0) await target.write((writer) => writer.put(children, true));
          return withPath(each, listPath, undefined);
        });
      },
    };
  },
);
