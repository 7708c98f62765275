// Writes the files that a run was asked for, each whole or not at all.
import type { LoadedRows } from "../columns/load.ts";
import { definitionText } from "../learn/definition-text.ts";
import { describeEstimate, type Estimate } from "../learn/estimate.ts";
import { reportPage } from "../learn/report/index.ts";
import { writeAtomically } from "../sources/write.ts";
import { entityColumn, entityCsv, goldenCsv, pairsCsv, type CsvOptions } from "./csv.ts";
import type { RunSchema } from "./learn.ts";
import type { Matching } from "./matching.ts";

export interface Run extends RunSchema {
  /** How good the grouping is, where its rule was learned in this run. */
  estimated: Estimate | undefined;
  rows: LoadedRows;
  matching: Matching;
}

/** Paths, where "-" is standard output. */
export interface Outputs {
  /** Every row, with its entity. */
  out?: string | undefined;
  saveSchema?: string | undefined;
  golden?: string | undefined;
  pairs?: string | undefined;
  report?: string | undefined;
}

export interface WriteOptions extends CsvOptions {
  outputs?: Outputs | undefined;
  onWarning?: ((message: string) => void) | undefined;
}

export async function write(run: Run, options: WriteOptions): Promise<void> {
  const { rows, definition, engine, matching } = run;
  const { out, saveSchema, golden, pairs, report } = options.outputs ?? {};
  if (out !== undefined && entityColumn(rows) !== "entity_id")
    options.onWarning?.(`the input has a column entity_id, so the new one is ${entityColumn(rows)}`);
  if (saveSchema) await writeAtomically(saveSchema, [definitionText(definition)]);
  if (golden) await writeAtomically(golden, goldenCsv(rows, engine, matching, options));
  if (pairs) await writeAtomically(pairs, pairsCsv(rows, engine, matching, options));
  if (report)
    await writeAtomically(report, [reportPage(engine, matching, [...describeEstimate(run.estimated), ...run.notes])]);
  if (out !== undefined) await writeAtomically(out, entityCsv(rows, matching, options));
}
