import type { Command } from "commander";
import { addLearningFlags, warn, writeSchema, type LearningFlags } from "../learning/flags.ts";

const EXAMPLES = `
Examples:
  onefold infer customers.csv --id id --out schemas/customers.json
  onefold infer crm.csv billing.xlsx --link > schemas/customers.json`;

async function infer(files: string[], flags: LearningFlags & { link?: boolean }): Promise<void> {
  const { draftFor } = await import("../../dedupe/learn.ts");
  const { checkDestinations } = await import("../../dedupe/destinations.ts");
  const { loadDataset } = await import("../../columns/load.ts");
  await checkDestinations(files, { "--out": flags.out });
  const rows = await loadDataset(files, { ...flags, onWarning: warn });
  await writeSchema(draftFor(rows, flags).finish(), flags.out);
  if (rows.idColumn === undefined) {
    warn("without --id, the schema's primary key is a column that the rows lack, and the service needs one");
  }
  for (const { name, idColumn } of rows.files.filter((file) => file.idColumn !== rows.idColumn))
    warn(`the schema's primary key is ${rows.idColumn}; send ${name} to a server with load --add --id ${idColumn}`);
}

export function register(program: Command): void {
  addLearningFlags(program.command("infer"))
    .description("propose a schema for files: its purposes, indexes and a learned rule")
    .option("--link", "no system holds duplicates")
    .addHelpText("after", EXAMPLES)
    .action(infer);
}
