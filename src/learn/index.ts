// From rows to a schema file, with no labels: infer the purposes, fit a learned rule, choose the indexes.
import { compile } from "../engine/compile.ts";
import type { Engine, Mapsets } from "../engine/types.ts";
import { builtinMapset } from "../schema/builtin-mapset.ts";
import { normaliseSchema } from "../schema/read.ts";
import { fitModel, fitInput, type FitInput, type Fitted } from "./fit/fit.ts";
import { chooseIndexes, type IndexChoice } from "./fit/indexes.ts";
import { holdsDuplicates } from "./fit/unique.ts";
import { draftSchema, purposeColumn, type DraftOptions } from "./infer/draft.ts";
import { writeIndexes } from "./infer/index-purposes.ts";
import { methodOf } from "./roles.ts";
import type { Rows } from "./rows.ts";
import { cohesionFor, describeFit, THRESHOLDS, type Learned } from "./rule.ts";
import { Sampler } from "./sample.ts";

export { evaluate, type Evaluation } from "./evaluate.ts";
export { refitSchema, type Label, type RefitOptions } from "./refit.ts";
export { rowsOf, type Rows } from "./rows.ts";
export type { Learned } from "./rule.ts";

const ROWS_TO_INFER = 1500;
const LARGE = { rows: 100_000, commitSize: 50_000, cacheSize: 100_000 };

export interface LearnOptions extends DraftOptions {
  /** No system holds duplicates. */
  link?: boolean | undefined;
  /** Unset, the built-in dynamic rules. */
  mapsets?: Mapsets | undefined;
}

const describeIndexes = ({ plans, recall }: IndexChoice): string =>
  `Finds ${Math.floor(1000 * recall) / 10}% of the sampled matches through ${plans.length} ${plans.length === 1 ? "index" : "indexes"}.`;

/** A user's word that no system holds duplicates is taken, unless the rows plainly show many. */
function fitLinked(input: FitInput, notes: string[]): { fitted: Fitted; unique: boolean } {
  const fitted = fitModel(input);
  if (!input.oneToOne || !holdsDuplicates(input, fitted)) return { fitted, unique: input.oneToOne };
  notes.push("Many rows match several rows of one other system, so an entity may hold more than one row of a system.");
  return { fitted: fitModel({ ...input, oneToOne: false }), unique: false };
}

/** A schema's tables and the purposes that it compares, which are soon known; and the slow step to the rest. */
export interface Draft {
  engine: Engine;
  finish(): Learned;
}

export const learnSchema = (data: Rows, options: LearnOptions): Learned => startLearning(data, options).finish();

export function startLearning(data: Rows, options: LearnOptions): Draft {
  const name =
    options.name
      .slice(0, 60)
      .match(/[\p{L}\p{N}_]+/gu)
      ?.join("-") ?? "records";
  const { link = false, mapsets = { builtin: builtinMapset() } } = options;
  const sampler = new Sampler(data);
  const { table, fields, notes } = draftSchema(data, sampler.uniform(ROWS_TO_INFER), { ...options, name });
  const purposes = fields.map((field) => ({
    purposeName: field.purposeName,
    purposeColumns: [purposeColumn(field, name)],
  }));
  const draft = { SchemaName: name, Tables: [table], Purposes: purposes, Indexes: [], Rules: [] };
  const engine = compile(normaliseSchema(draft), mapsets);
  return { engine, finish: () => (fields.length === 0 ? { definition: draft, notes } : finish()) };

  function finish(): Learned {
    const fitFields = fields.map(({ role }, at) => ({
      purpose: engine.purposes[at]!,
      role,
      method: methodOf(role, engine.purposes[at]!.columns[0]!.matchClass),
    }));
    const input = { ...fitInput(engine, fitFields, data, sampler), acrossSystems: link, oneToOne: link };
    const { fitted, unique } = fitLinked(input, notes);
    const choice = chooseIndexes(input, fitted);
    const { indexes, indexPurposes } = writeIndexes(choice.plans, fields, name);
    const rule = {
      order: 0,
      action: "EID",
      scoring: "learned",
      ...THRESHOLDS,
      matchSameSystem: !link,
      rulePurpose: fields.map(({ purposeName }) => ({ purposeName })),
      model: fitted.model,
    };
    return {
      definition: {
        SchemaName: name,
        ...(data.rowCount >= LARGE.rows && { commitSize: LARGE.commitSize, cacheSize: LARGE.cacheSize }),
        cohesion: cohesionFor(fitted),
        Tables: [unique ? { unique, ...table } : table],
        Purposes: [...purposes, ...indexPurposes],
        Indexes: indexes,
        Rules: [rule],
      },
      notes: [...notes, describeFit(input, fitted), describeIndexes(choice)],
    };
  }
}
