import { z } from "zod";
import { openCollection } from "../collections/open.ts";
import { collectionName, define, optionsOr } from "../definition.ts";
import { afterReading } from "../spill.ts";

export const out = define(
  {
    usage: "out(name) or out({to, replace?})",
    does: "saves the documents in a collection, by _id",
    role: "writer",
    takes: z.tuple([optionsOr("to", { to: collectionName, replace: z.boolean().optional() })]),
  },
  ([{ to, replace = false }], { run }) => ({
    sink: (input) =>
      afterReading(run, input, async (all) =>
        (await openCollection(run, to)).write((writer) => writer.load(all, replace)),
      ),
  }),
);
