import { z } from "zod";
import { openCollection } from "../collections/open.ts";
import { define, document, options, type Place, type Step } from "../definition.ts";
import type { Document } from "../operators/values.ts";

const one = z.tuple([document]);
const many = z.tuple([z.array(document), options({ ordered: z.boolean().optional() }).optional()]);

const putting = (
  { run, collection }: Place,
  documents: Document[],
  overwrite: boolean,
  report: (ids: unknown[]) => Document,
): Step => ({
  async *source() {
    yield report(await (await openCollection(run, collection)).write((writer) => writer.put(documents, overwrite)));
  },
});

export const INSERT_COMMANDS = {
  insertOne: define(
    { usage: "insertOne(document)", does: "stores a new document", role: "writer", takes: one },
    (documents, place) => putting(place, documents, false, ([insertedId]) => ({ insertedId })),
  ),
  insertMany: define(
    { usage: "insertMany([document, …])", does: "stores new documents, all or none", role: "writer", takes: many },
    ([documents], place) =>
      putting(place, documents, false, (ids) => ({ insertedCount: ids.length, insertedIds: ids })),
  ),
  save: define(
    { usage: "save(document)", does: "stores a document, in place of any with its _id", role: "writer", takes: one },
    (documents, place) => putting(place, documents, true, ([_id]) => ({ _id })),
  ),
  saveMany: define(
    { usage: "saveMany([document, …])", does: "saves documents, all or none", role: "writer", takes: many },
    ([documents], place) => putting(place, documents, true, (ids) => ({ savedCount: ids.length, savedIds: ids })),
  ),
};
