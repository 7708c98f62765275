import { z } from "zod";
import { modify } from "../collections/modify.ts";
import { define, document, type Place, type Step } from "../definition.ts";
import { compileFilter } from "../operators/filter.ts";
import type { Document } from "../operators/values.ts";

const deleting =
  (many: boolean) =>
  ([filter]: [Document], { run, collection }: Place): Step => {
    compileFilter(filter);
    return {
      async *source() {
        const { changed } = await modify(run, collection, { filter, many, change: () => null });
        yield { deletedCount: changed };
      },
    };
  };

export const DELETE_COMMANDS = {
  deleteOne: define(
    {
      usage: "deleteOne(filter)",
      does: "deletes the first document that matches",
      role: "writer",
      takes: z.tuple([document]),
    },
    deleting(false),
  ),
  deleteMany: define(
    {
      usage: "deleteMany(filter)",
      does: "deletes all documents that match",
      role: "writer",
      takes: z.tuple([document]),
    },
    deleting(true),
  ),
};
