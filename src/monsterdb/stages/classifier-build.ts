import { z } from "zod";
import { LIMITS, listClassifiers, type Row } from "../classifiers/index.ts";
import { attributesOf, datesIn, rowOf } from "../classifying/rows.ts";
import { train } from "../classifying/train.ts";
import { define, document } from "../definition.ts";
import { invalid, pick, unknownName } from "../mistakes.ts";
import { isDocument } from "../operators/values.ts";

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
