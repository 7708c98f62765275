import type { Command } from "commander";
import { addLearningFlags, warn, writeSchema, type LearningFlags } from "../learning/flags.ts";

interface Flags extends LearningFlags {
  schema: string;
  labels?: string;
  table?: string;
}

const EXAMPLES = `
Examples:
  onefold learn customers.csv --schema customers.json --out schemas/customers.json
  onefold learn customers.csv --schema customers.json --labels pairs.csv --out customers.json`;

async function learn(files: string[], flags: Flags): Promise<void> {
  const { checkDestinations } = await import("../../dedupe/destinations.ts");
  const { loadDataset } = await import("../../columns/load.ts");
  const { readSchemaFile } = await import("../../dedupe/schema-file.ts");
  const { normaliseSchema } = await import("../../schema/read.ts");
  const { withOwnQueries } = await import("../../dedupe/keyed-files.ts");
  const { refitToRows } = await import("../../dedupe/labels.ts");
  await checkDestinations([...files, ...(flags.labels === undefined ? [] : [flags.labels])], { "--out": flags.out });
  const { definition, custom } = await readSchemaFile(flags.schema, warn);
  const columns = normaliseSchema(definition).Tables.flatMap((table) => table.columns.map(({ colName }) => colName));
  const options = { ...withOwnQueries(files, flags), columns, custom, onWarning: warn };
  await writeSchema(await refitToRows(definition, await loadDataset(files, options), options), flags.out);
}

export function register(program: Command): void {
  addLearningFlags(program.command("learn"))
    .description("fit a schema's learned rule to files, and keep the rest of the schema")
    .requiredOption("--schema <file>", "the schema; where it has no learned rule, its first EID rule becomes one")
    .option("--labels <file>", "pairs called same or different: the columns key_a, key_b and verdict")
    .option("--table <name>", "the schema's table that the rows are from (default: the one that fits each file)")
    .addHelpText("after", EXAMPLES)
    .action(learn);
}
