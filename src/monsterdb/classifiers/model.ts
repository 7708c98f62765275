import { z } from "zod";
import { Problem } from "../../problem.ts";
import { parse } from "./algorithm.ts";
import { ALGORITHMS, findAlgorithm } from "./catalogue.ts";
import { type Header, readerOf, type Row } from "./data.ts";
import { LIMITS } from "./limits.ts";
import { largest } from "./numbers.ts";

export const FORMAT = 1;
const NOT_A_MODEL = "this is not a model as classifierBuild makes them";

/** Plain JSON. Users' text is never a key in it, so no store changes or refuses it. */
export type Model = Header & { format: typeof FORMAT; algorithm: string; className: string; parameters: unknown };

const attributeShape = z.discriminatedUnion("type", [
  z.object({ name: z.string(), type: z.literal("numeric") }),
  z.object({ name: z.string(), type: z.literal("nominal"), values: z.array(z.string()) }),
]);

const modelShape = z.object({
  format: z.literal(FORMAT, `this version of onefold reads format ${FORMAT}`),
  algorithm: z.string(),
  className: z.string(),
  classes: z.array(z.string()).min(2).max(LIMITS.classes),
  attributes: z.array(attributeShape).min(1).max(LIMITS.attributes),
  parameters: z.unknown(),
});

/** Checks a model that was stored or typed in. */
export function readModel(json: unknown): Model {
  const model = parse(modelShape, json, NOT_A_MODEL);
  const parameters = findAlgorithm(model.algorithm).family.shape(model);
  return { ...model, ...parse(z.object({ parameters }), model, NOT_A_MODEL) };
}

const compiled = new WeakMap<Model, (row: Row) => number[]>();

function compile(model: Model): (row: Row) => number[] {
  const classify = findAlgorithm(model.algorithm).family.compile(model.parameters, model);
  const readers = model.attributes.map(readerOf);
  return (row) => classify(readers.map((read) => read(row)));
}

export function predict(model: Model, row: Row): { label: string; probabilities: Record<string, number> } {
  if (!compiled.has(model)) compiled.set(model, compile(model));
  const probabilities = compiled.get(model)!(row);
  return {
    label: model.classes[largest(probabilities)]!,
    probabilities: Object.fromEntries(model.classes.map((label, at) => [label, probabilities[at]!])),
  };
}

export function treeToDot(model: Model): string {
  const dot = findAlgorithm(model.algorithm).family.draw?.(model.parameters, model);
  if (dot !== undefined) return dot;
  const drawable = ALGORITHMS.filter(({ family }) => family.draw !== undefined).map(({ name }) => name);
  throw new Problem(422, `a model of ${model.algorithm} cannot be drawn; those of ${drawable.join(", ")} can`);
}
