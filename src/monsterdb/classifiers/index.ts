import { z } from "zod";
import { Problem } from "../../problem.ts";
import { parse } from "./algorithm.ts";
import { ALGORITHMS, findAlgorithm } from "./catalogue.ts";
import { type Attribute, instanceAt, type Row, stratifiedFolds, toDataset } from "./data.ts";
import { type Evaluation, evaluate } from "./evaluation.ts";
import { checkLimit, LIMITS, stepCounter } from "./limits.ts";
import { FORMAT, type Model } from "./model.ts";
import { largest, range, seededRandom, zeros } from "./numbers.ts";

export type { Attribute, Evaluation, Model, Row };
export { LIMITS };
export { predict, readModel, treeToDot } from "./model.ts";

const USUAL_FOLDS = 10;
const SEED = z.int32().default(1).describe("Starts the random choices: the same seed and rows give the same result");

export interface ClassifierInfo {
  name: string;
  description: string;
  options: Record<string, { default: unknown; description: string }>;
}

export interface BuildRequest {
  algorithm: string;
  /** The class may be among them. */
  attributes: Attribute[];
  rows: Row[];
  className: string;
  numFolds?: number;
  /** Only those that `listClassifiers` names for the algorithm. */
  options?: Record<string, unknown>;
}

export function listClassifiers(): ClassifierInfo[] {
  return ALGORITHMS.map(({ name, description, options }) => {
    const shapes = Object.entries<z.ZodType>({ ...options.shape, seed: SEED });
    const described = shapes.map(([option, shape]) => [
      option,
      { default: shape.parse(undefined), description: shape.description },
    ]);
    return { name, description, options: Object.fromEntries(described) as ClassifierInfo["options"] };
  });
}

/** The model is fitted to all rows. The evaluation is of further models, each tried on the fold that it did not see. */
export function buildClassifier(request: BuildRequest): { model: Model; evaluation: Evaluation } {
  const algorithm = findAlgorithm(request.algorithm);
  const { seed, ...own } = request.options ?? {};
  const options = parse(algorithm.options.strict(), own, `the options of ${algorithm.name}`);
  const random = seededRandom(parse(SEED, seed, "seed"));
  const data = toDataset(request.attributes, request.rows, request.className);
  const { classes, attributes } = data;
  const all = range(data.labels.length);
  const numFolds = foldsFor(all.length, request.numFolds);
  const folds = [...stratifiedFolds(data, all, numFolds, random)];
  const fit = (rows: number[]) => algorithm.fit({ data, rows, random, spend: stepCounter(numFolds + 1) }, options);

  const { className } = request;
  const model: Model = {
    format: FORMAT,
    algorithm: algorithm.name,
    className,
    classes,
    attributes,
    parameters: fit(all),
  };
  checkLimit(JSON.stringify(model).length, LIMITS.modelCharacters, "characters of JSON to store");

  const confusion = classes.map(() => zeros(classes.length));
  for (const { kept, heldOut } of folds) {
    const classify = algorithm.family.compile(fit(kept), data);
    for (const row of heldOut) confusion[data.labels[row]!]![largest(classify(instanceAt(data, row)))]!++;
  }
  return { model, evaluation: evaluate(classes, confusion, numFolds) };
}

function foldsFor(rows: number, asked: number | undefined): number {
  if (asked === undefined) return Math.min(USUAL_FOLDS, rows);
  const folds = parse(z.int().min(2).max(LIMITS.folds), asked, "numFolds");
  if (folds > rows) throw new Problem(422, `numFolds is ${folds}, but only ${rows} rows have a class`);
  return folds;
}
