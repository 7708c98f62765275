import { InvalidArgumentError, Option, type Command } from "commander";
import type { ReadOptions } from "../../io/types.ts";

interface Flags extends Pick<ReadOptions, "format" | "encoding" | "delimiter" | "sheet" | "recordElement"> {
  schema?: string;
  id?: string;
  source?: string;
  table?: string;
  link?: boolean;
  out: string;
  saveSchema?: string;
  golden?: string;
  pairs?: string;
  raw?: boolean;
  threads?: number;
  quiet?: boolean;
}

const EXAMPLES = `
Examples:
  onefold dedupe customers.csv --out entities.csv
  onefold dedupe crm.csv billing.xlsx --link --golden golden.csv --out entities.csv
  onefold dedupe customers.csv --id id --save-schema schemas/customers.json > entities.csv`;

function threadCount(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1 to 999.");
  return Number(text);
}

async function dedupe(files: string[], flags: Flags): Promise<void> {
  const { runDedupe } = await import("../../batch/dedupe.ts");
  const { checkDestinations } = await import("../../batch/destinations.ts");
  const { entityColumn, entityCsv, goldenCsv, pairsCsv } = await import("../../batch/output.ts");
  const { readSchemaFile } = await import("../../batch/schema-file.ts");
  const { summaryOf } = await import("../../batch/summary.ts");
  const { writeAtomically } = await import("../../io/write.ts");
  const { RunProgress } = await import("../dedupe-progress.ts");

  const { out, saveSchema, golden, pairs, quiet = false } = flags;
  await checkDestinations(files, { "--out": out, "--save-schema": saveSchema, "--golden": golden, "--pairs": pairs });
  const progress = new RunProgress(quiet);
  const onWarning = (message: string) => progress.say(`warning: ${message}`);
  const tell = (lines: string[]) => (quiet ? undefined : lines.forEach((line) => progress.say(line)));
  const run = await runDedupe(
    { files },
    {
      ...flags,
      ...(flags.schema !== undefined && (await readSchemaFile(flags.schema, onWarning))),
      onWarning,
      onNotes: tell,
      onRows: (count) => progress.rows(count),
      onProgress: (stage, done, total) => progress.stage(stage, done, total),
    },
  ).finally(() => progress.clear());

  const { rows, engine, matching } = run;
  if (entityColumn(rows) !== "entity_id")
    onWarning(`the input has a column entity_id, so the new one is ${entityColumn(rows)}`);
  if (saveSchema) await writeAtomically(saveSchema, [`${JSON.stringify(run.definition, null, 2)}\n`]);
  if (golden) await writeAtomically(golden, goldenCsv(rows, engine, matching, flags));
  if (pairs) await writeAtomically(pairs, pairsCsv(rows, engine, matching, flags));
  await writeAtomically(out, entityCsv(rows, matching, flags));
  tell(summaryOf(run));
}

export function register(program: Command): void {
  program
    .command("dedupe")
    .description("find the entities in files, with no server: every row as CSV, with an added entity_id")
    .argument("<file...>", "CSV, xlsx, JSON, NDJSON, XML or Parquet; - is standard input")
    .option("--schema <file>", "match under this schema; without it, one is inferred and learned from the rows")
    .option("--id <column>", "the column that holds each row's key (default: the schema's, else the row's content)")
    .option("--source <column>", "the column that holds each row's system (default: each file is one)")
    .option("--link", "no system holds duplicates: an entity gets at most one row from each")
    .option("--table <name>", "the schema's table that the rows are from (default: the one that fits each file)")
    .option("--out <file>", "where the rows go", "-")
    .option("--save-schema <file>", "write the schema that was used, ready for schemaDir")
    .option("--golden <file>", "write one best record for each entity, as CSV")
    .option("--pairs <file>", "write the matched and doubtful pairs with their scores, as CSV")
    .option("--raw", "do not put ' before cells that a spreadsheet would run as a formula")
    .option(
      "--threads <count>",
      "how many threads work (default: the schema's threadSize, else every core)",
      threadCount,
    )
    .option("--quiet", "print only warnings and errors")
    .addOption(
      new Option("--format <name>", "the files' format (default: told from content)").choices([
        "csv",
        "xlsx",
        "json",
        "ndjson",
        "xml",
        "parquet",
      ]),
    )
    .option("--encoding <name>", "the files' character encoding, such as windows-1250")
    .option("--delimiter <character>", 'what parts the cells of CSV, such as ";" or tab')
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--record-element <name>", "the XML element that holds one record, or the JSON member that lists them")
    .addHelpText("after", EXAMPLES)
    .action(dedupe);
}
