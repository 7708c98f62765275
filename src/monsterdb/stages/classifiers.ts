// Stages that build and use classifiers.
import { z } from "zod";
import { LIMITS, listClassifiers, predict, type Row, treeToDot } from "../classifiers/index.ts";
import { modelIn, modelSource, prepareModel } from "../classifying/models.ts";
import { attributesOf, attributeType, datesIn, rowOf } from "../classifying/rows.ts";
import { train } from "../classifying/train.ts";
import { define, document } from "../definition.ts";
import { invalid, pick, unknownName } from "../mistakes.ts";
import { type Document, isDocument, shown } from "../operators/values.ts";
import { mapped } from "../streams.ts";

export const arrf = define(
  {
    usage: "arrf({attribute: type, …}?)",
    does: "tells the classifier stages the attributes' types",
    takes: z.tuple([document.optional()]),
  },
  ([types = {}], place) => {
    for (const [name, type] of Object.entries(types)) {
      if (attributeType.safeParse(type).success) continue;
      throw invalid(`${name} is numeric, nominal, string, date or a list of values, and not ${shown(type)}`);
    }
    place.attributeTypes = types;
    return { pipe: (input) => input };
  },
);

function readOrder(algorithm: string, given: unknown) {
  const known = pick(Object.fromEntries(listClassifiers().map((each) => [each.name, each])), algorithm, "classifier");
  if (!isDocument(given) || typeof given.className !== "string") throw invalid(`${algorithm} needs a className`);
  const settings = Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(known.options, name)));
  return { algorithm, given, className: given.className, numFolds: given.numFolds as number, options: settings };
}

export const classifierBuild = define(
  {
    usage: "classifierBuild({algorithm: {className, numFolds?, …}, …})",
    does: "trains and cross-validates a model for each algorithm",
    takes: z.tuple([document]),
  },
  ([wanted], { run, attributeTypes = {} }) => {
    const orders = Object.entries(wanted).map(([algorithm, given]) => readOrder(algorithm, given));
    if (orders.length === 0) throw invalid("classifierBuild needs an algorithm: listClassifiers names them");
    const dateAttributes = datesIn(attributeTypes);
    return {
      async *pipe(input) {
        const rows: Row[] = [];
        const names = new Set<string>();
        let cells = 0;
        for await (const each of input) {
          const row = rowOf(each, dateAttributes);
          for (const name of Object.keys(row)) names.add(name);
          cells += Object.keys(row).length;
          if (rows.push(row) <= LIMITS.rows && cells <= LIMITS.cells) continue;
          throw invalid(`a classifier takes at most ${LIMITS.rows} documents and ${LIMITS.cells} values`);
        }
        if (rows.length === 0) throw invalid("classifierBuild has no documents to learn from");
        const stray = [...Object.keys(attributeTypes), ...orders.map(({ className }) => className)].find(
          (name) => name !== "_id" && !names.has(name),
        );
        if (stray !== undefined) throw invalid(unknownName("attribute", stray, names));
        const attributes = attributesOf(rows, names, attributeTypes);
        for (const { given, ...order } of orders) {
          const { model, evaluation } = await train(run, { ...order, rows, attributes });
          const { accuracy, numFolds } = evaluation;
          const createDate = new Date().toISOString();
          yield {
            ...given,
            numFolds,
            classifier: order.algorithm,
            accuracy,
            createDate,
            evaluation,
            dateAttributes,
            model,
          };
        }
      },
    };
  },
);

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
