import { z } from "zod";
import { treeToDot } from "../classifiers/index.ts";
import { modelIn, modelSource, prepareModel } from "../classifying/models.ts";
import { define } from "../definition.ts";
import type { Document } from "../operators/values.ts";
import { mapped } from "../streams.ts";

const drawn = ({ built, model }: ReturnType<typeof modelIn>): Document => ({
  _id: built._id ?? null,
  classifier: model.algorithm,
  dot: treeToDot(model),
});

export const classifierTree = define(
  {
    usage: "classifierTree({modelFilter: {from, filter?}}?)",
    does: "draws a model as DOT: the one named, or else each document",
    takes: z.tuple([modelSource.optional()]),
  },
  ([source], { run }) => {
    if (!source) return { pipe: (input) => mapped(input, (built) => drawn(modelIn(built))) };
    const load = prepareModel(run, source);
    return { source: async () => [drawn(await load())] };
  },
);
