import { type Command, Option } from "commander";
import { FORMATS } from "../../sources/types.ts";
import type { LoadOptions } from "../load.ts";
import { withRemoteOptions } from "../remote.ts";

export function register(program: Command): void {
  withRemoteOptions(program.command("load"))
    .description("send files to a server, and wait until they are matched")
    .argument("<file...>", "CSV, TSV, NDJSON, JSON, xlsx, XML, Parquet or vCard, gzipped or not; - is standard input")
    .option("--schema <name>", "the schema, where there are several")
    .option("--table <name>", "the table, where there are several")
    .option("--system <name>", "the system that the records come from")
    .addOption(new Option("--format <format>", "where it cannot be told").choices(FORMATS))
    .option("--encoding <name>", "such as windows-1250, where it cannot be told")
    .option("--delimiter <character>", "where it cannot be told")
    .option("--sheet <name>", "the workbook's sheet")
    .option("--record-element <name>", "the XML element that holds one record")
    .addHelpText(
      "after",
      "\nA row that is refused is named, and makes the exit status 1.\n\nExample:\n  onefold load customers.csv --schema people",
    )
    .action(async (files: string[], options: LoadOptions) => (await import("../load.ts")).load(files, options));
}
