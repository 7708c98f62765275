import { z } from "zod";
import { modify, type Modified } from "../collections/modify.ts";
import { define, document, options, type Place, type Step } from "../definition.ts";
import { compileFilter } from "../operators/filter.ts";
import { compileFindProjection } from "../operators/find-projection.ts";
import { compileOrder } from "../operators/order.ts";
import { compileReplace, compileUpdate, seedOf, type Update } from "../operators/update.ts";
import type { Document } from "../operators/values.ts";

const update = z.union([document, z.array(document)]);
const basic = { upsert: z.boolean().optional(), arrayFilters: z.array(document).optional() };
const returning = options({
  ...basic,
  sort: document.optional(),
  projection: document.optional(),
  returnDocument: z.enum(["before", "after"]).optional(),
  returnNewDocument: z.boolean().optional(),
});

type Settings = z.infer<typeof returning>;
type Args = [filter: Document, change: Document | Document[], settings?: Settings | undefined];
type Report = (result: Modified) => Document[];

const byOperators = ([filter, change, settings]: Args): Update => compileUpdate(change, filter, settings?.arrayFilters);
const byReplacing = ([, replacement]: Args): Update => compileReplace(replacement as Document);

const counts =
  (): Report =>
  ({ matched, changed, upsertedId }) => [
    { matchedCount: matched, modifiedCount: changed, ...(upsertedId !== undefined && { upsertedId }) },
  ];

function theDocument({ projection = {}, returnDocument, returnNewDocument }: Settings, filter: Document): Report {
  const reshape = compileFindProjection(projection, filter);
  return ({ before, after }) => {
    const chosen = returnDocument === "after" || returnNewDocument ? after : before;
    return chosen ? [reshape(chosen)] : [];
  };
}

const updating =
  (compile: (args: Args) => Update, reporter: (settings: Settings, filter: Document) => Report, many = false) =>
  (args: Args, { run, collection }: Place): Step => {
    const [filter, , settings = {}] = args;
    compileFilter(filter);
    const [apply, report] = [compile(args), reporter(settings, filter)];
    const modification = {
      filter,
      many,
      order: settings.sort && compileOrder(settings.sort),
      change: (each: Document) => apply(each),
      upsert: settings.upsert ? () => apply(seedOf(filter), true) : undefined,
    };
    return { source: async () => report(await modify(run, collection, modification)) };
  };

export const UPDATE_COMMANDS = {
  updateOne: define(
    {
      usage: "updateOne(filter, update, {upsert?, arrayFilters?}?)",
      does: "changes the first document that matches",
      role: "writer",
      takes: z.tuple([document, update, options(basic).optional()]),
    },
    updating(byOperators, counts),
  ),
  updateMany: define(
    {
      usage: "updateMany(filter, update, {upsert?, arrayFilters?}?)",
      does: "changes all documents that match",
      role: "writer",
      takes: z.tuple([document, update, options(basic).optional()]),
    },
    updating(byOperators, counts, true),
  ),
  replaceOne: define(
    {
      usage: "replaceOne(filter, replacement, {upsert?}?)",
      does: "replaces the first document that matches, and keeps its _id",
      role: "writer",
      takes: z.tuple([document, document, options({ upsert: basic.upsert }).optional()]),
    },
    updating(byReplacing, counts),
  ),
  findOneAndUpdate: define(
    {
      usage: "findOneAndUpdate(filter, update, {upsert?, sort?, projection?, returnDocument?}?)",
      does: "changes the first document that matches, and gives it",
      role: "writer",
      takes: z.tuple([document, update, returning.optional()]),
    },
    updating(byOperators, theDocument),
  ),
  findOneAndReplace: define(
    {
      usage: "findOneAndReplace(filter, replacement, {upsert?, sort?, projection?, returnDocument?}?)",
      does: "replaces the first document that matches, and gives it",
      role: "writer",
      takes: z.tuple([document, document, returning.optional()]),
    },
    updating(byReplacing, theDocument),
  ),
};
