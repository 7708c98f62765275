import { z } from "zod";
import { predict } from "../classifiers/index.ts";
import { modelSource, prepareModel } from "../classifying/models.ts";
import { rowOf } from "../classifying/rows.ts";
import { define } from "../definition.ts";
import { mapped } from "../streams.ts";

export const classifierPredict = define(
  {
    usage: "classifierPredict({modelFilter: {from, filter?}}) or classifierPredict(model)",
    does: "adds Class: what a model predicts",
    takes: z.tuple([modelSource]),
  },
  ([source], { run }) => {
    const load = prepareModel(run, source);
    return {
      async *pipe(input) {
        const { model, dates } = await load();
        yield* mapped(input, (each) => ({ ...each, Class: predict(model, rowOf(each, dates)).label }));
      },
    };
  },
);
