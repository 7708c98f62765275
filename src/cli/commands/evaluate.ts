import type { Command } from "commander";
import type { EvaluateFlags } from "../learning/evaluation.ts";
import { queryOption } from "../read-flags.ts";

const EXAMPLES = `
Examples:
  onefold evaluate entities.csv --truth truth.csv
  onefold evaluate entities.csv --truth truth.csv --schema customers.json --source source --link`;

async function evaluate(result: string, flags: EvaluateFlags & { json?: boolean }): Promise<void> {
  const { evaluateFiles } = await import("../learning/evaluation.ts");
  const { evaluationText } = await import("../learning/evaluation-text.ts");
  const evaluation = await evaluateFiles(result, flags);
  console.log(flags.json ? JSON.stringify(evaluation, null, 2) : evaluationText(evaluation));
}

export function register(program: Command): void {
  program
    .command("evaluate")
    .description("score the output of dedupe against the truth: precision, recall, F1 and the worst errors")
    .argument("<result>", "rows with a key and an entity_id")
    .requiredOption("--truth <file>", "each row's key and its true entity")
    .option("--id <column>", "the column that holds each row's key, in both files", "id")
    .option(
      "--entity <column>",
      "the truth's column of entities (default: entity, entity_id, or its only other column)",
    )
    .option("--source <column>", "the result's column that holds each row's system")
    .option("--link", "count only pairs from two systems; needs --source")
    .option("--schema <file>", "the schema that was used: explains each error, and counts what its indexes lost")
    .addOption(queryOption())
    .option("--json", "print the figures and errors as JSON")
    .addHelpText("after", EXAMPLES)
    .action(evaluate);
}
