// Writes the files that a run was asked for, each whole or not at all.
import { definitionText } from "../learn/definition-text.ts";
import { describeEstimate, type Estimate } from "../learn/estimate.ts";
import { reportPage } from "../learn/report/index.ts";
import { writeTable } from "../sources/out/table.ts";
import type { CsvOptions } from "../sources/out/types.ts";
import { writeAtomically } from "../sources/write.ts";
import type { RunSchema } from "./learn.ts";
import { entityColumn, entityTable, goldenTable, pairsTable, type Results } from "./results.ts";

export interface Run extends RunSchema, Results {
  /** How good the grouping is, where its rule was learned in this run. */
  estimated: Estimate | undefined;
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
  if (golden) await writeTable(golden, goldenTable(run), options);
  if (pairs) await writeTable(pairs, pairsTable(run), options);
  const findings = { ...matching, idOf: run.lasting?.idOf };
  if (report)
    await writeAtomically(report, [reportPage(engine, findings, [...describeEstimate(run.estimated), ...run.notes])]);
  if (out !== undefined) await writeTable(out, entityTable(run, options), options);
}
