// From rows to a schema file, with no labels: infer the purposes, fit a learned rule, choose the indexes.
import { compile } from "../engine/compile.ts";
import type { Engine, Mapsets } from "../engine/types.ts";
import { builtinMapset } from "../schema/builtin-mapset.ts";
import { normaliseSchema } from "../schema/read.ts";
import { estimator } from "./estimate.ts";
import { fitModel } from "./fit/fit.ts";
import { fitInput } from "./fit/input.ts";
import { chooseIndexes, type IndexChoice } from "./indexes/choose.ts";
import { draftSchema, purposeColumn, type DraftOptions } from "./infer/draft.ts";
import { writeIndexes } from "./indexes/write.ts";
import { methodOf } from "./roles.ts";
import type { Rows } from "./rows.ts";
import { PRIORS } from "./priors/index.ts";
import { describeFit, groupingFor, isExclusive, standardiseLabels, type Label, type Learned } from "./rule.ts";
import { Sampler } from "./sample.ts";

export { evaluate, type Evaluation } from "./evaluate.ts";
export { refitSchema, type RefitOptions } from "./refit.ts";
export { rowsOf, type Rows } from "./rows.ts";
export type { Label, Learned } from "./rule.ts";

const ROWS_TO_INFER = 1500;
const LARGE = { rows: 100_000, commitSize: 50_000, cacheSize: 100_000 };

export interface LearnOptions extends DraftOptions {
  /** No system holds duplicates. */
  link?: boolean | undefined;
  /** A list is looked up in a register: only rows of two systems match, and many may match one. */
  lookup?: boolean | undefined;
  /** Unset, the built-in dynamic rules. */
  mapsets?: Mapsets | undefined;
}

const describeIndexes = ({ plans, recall }: IndexChoice): string =>
  `Should find about ${Math.min(99, Math.floor(100 * recall))}% of the matches, through ${plans.length} ${plans.length === 1 ? "index" : "indexes"}.`;

/** A user's word that no system holds duplicates is taken, unless the rows plainly show many. */
function describeSystems(link: boolean, unique: boolean | string[]): string[] {
  if (link === (unique === true)) return [];
  return link
    ? ["Many rows match several rows of one other system, so an entity may hold more than one row of a system."]
    : ["Finds no duplicates inside any one system, so an entity gets at most one row from each."];
}

/** A schema's tables and the purposes that it compares, which are soon known; and the slow step to the rest. */
export interface Draft {
  engine: Engine;
  finish(labels?: Label[]): Learned;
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
  const { table, fields, golden, notes } = draftSchema(data, sampler.uniform(ROWS_TO_INFER), { ...options, name });
  const purposes = fields.map((field) => ({
    purposeName: field.purposeName,
    purposeColumns: [purposeColumn(field, name)],
  }));
  const draft = { SchemaName: name, Tables: [table], Purposes: purposes, Indexes: [], Rules: [] };
  const engine = compile(normaliseSchema(draft), mapsets);
  return { engine, finish: (labels = []) => (fields.length === 0 ? { definition: draft, notes } : finish(labels)) };

  function finish(labels: Label[]): Learned {
    const fitFields = fields.map(({ role }, at) => ({
      purpose: engine.purposes[at]!,
      role,
      method: methodOf(role, engine.purposes[at]!.columns[0]!.matchClass),
    }));
    const input = fitInput(engine, fitFields, data, sampler);
    const fitted = fitModel(input, {
      acrossSystems: link || options.lookup === true,
      unique: options.lookup ? false : link || undefined,
      labels: standardiseLabels(engine, labels),
    });
    const { unique } = fitted;
    const choice = chooseIndexes(input, fitted);
    const { indexes, indexPurposes } = writeIndexes(choice.plans, fields, name);
    const rule = {
      order: 0,
      action: "EID",
      scoring: "learned",
      ...PRIORS.thresholds.balanced,
      matchSameSystem: !link && unique !== true,
      rulePurpose: fields.map(({ purposeName }) => ({ purposeName })),
      model: fitted.model,
    };
    return {
      definition: {
        SchemaName: name,
        ...(data.rowCount >= LARGE.rows && { commitSize: LARGE.commitSize, cacheSize: LARGE.cacheSize }),
        ...groupingFor(fitted),
        ...(golden.length > 0 && { golden }),
        Tables: [unique ? { unique, ...table } : table],
        Purposes: [
          ...purposes.map((purpose, at) =>
            isExclusive(input, fitted, at) ? { ...purpose, exclusive: true } : purpose,
          ),
          ...indexPurposes,
        ],
        Indexes: indexes,
        Rules: [rule],
      },
      notes: [
        ...notes,
        ...describeFit(input, fitted, labels),
        ...describeSystems(link, unique),
        // Where nothing matches there is no share to find.
        ...(fitted.matches < 0.5 ? [] : [describeIndexes(choice)]),
      ],
      estimate: estimator(input, fitted),
    };
  }
}
