// Stages that bring in another collection's documents.
import { z } from "zod";
import { prepareFilter } from "../collections/find.ts";
import { createFinder } from "../collections/finder.ts";
import { collectionName, define, document, field, options, optionsOr } from "../definition.ts";
import { MAX_DOCUMENT_SIZE } from "../limits.ts";
import { invalid } from "../mistakes.ts";
import { compileExpression } from "../operators/expression.ts";
import { parsePath, withPath } from "../operators/paths.ts";
import { type Document, isNil, itemsOf, sizeOf, valuesAt } from "../operators/values.ts";
import { mapped } from "../streams.ts";

export const lookup = define(
  {
    usage: "lookup({from, localField, foreignField, as})",
    does: "adds the list of another collection's matching documents, if there are any",
    takes: z.tuple([options({ from: collectionName, localField: field, foreignField: field, as: field })]),
  },
  ([{ from, localField, foreignField, as }], { run }) => {
    const find = createFinder(run, from, [foreignField]);
    const [local, target] = [parsePath(localField), parsePath(as)];
    return {
      pipe: (input) =>
        mapped(input, async (each) => {
          const found: Document[] = [];
          let size = 0;
          for await (const other of find([itemsOf(valuesAt(each, local)).filter((value) => !isNil(value))])) {
            size += sizeOf(other);
            if (size > MAX_DOCUMENT_SIZE) throw invalid("lookup finds more than one document may hold: use join");
            found.push(other);
          }
          return found.length > 0 ? withPath(each, target, found) : each;
        }),
    };
  },
);

export const join = define(
  {
    usage: "join({with, on, into?, filter?})",
    does: "gives each document once for each match in another collection",
    takes: z.tuple([
      options({
        with: collectionName,
        on: document,
        into: field.optional(),
        as: field.optional(),
        filter: document.optional(),
      }),
    ]),
  },
  ([given], { run }) => {
    const fields = Object.keys(given.on);
    if (fields.length === 0) throw invalid("join needs at least one field in on");
    const expressions = Object.values(given.on).map(compileExpression);
    const find = createFinder(run, given.with, fields, given.filter);
    const target = parsePath(given.into ?? given.as ?? given.with);
    return {
      async *pipe(input) {
        for await (const each of input) {
          const values = expressions.map((evaluate) => itemsOf([evaluate(each)]).filter((value) => !isNil(value)));
          for await (const other of find(values)) yield withPath(each, target, other);
        }
      },
    };
  },
);

export const union = define(
  {
    usage: "union({with, filter?})",
    does: "appends another collection's documents",
    takes: z.tuple([optionsOr("with", { with: collectionName, filter: document.optional() })]),
  },
  ([given], { run }) => {
    const { toCollection } = prepareFilter(run, given.filter);
    return {
      async *pipe(input) {
        yield* input;
        yield* await toCollection(given.with);
      },
    };
  },
);
