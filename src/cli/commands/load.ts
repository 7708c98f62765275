import { type Command, InvalidArgumentError, Option } from "commander";
import { FORMATS } from "../../sources/types.ts";
import type { LoadOptions } from "../load.ts";
import { queryOption, SOURCES } from "../read-flags.ts";
import { withRemoteOptions } from "../remote.ts";

function percentage(text: string): number {
  const percent = /^\d+(\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : Infinity;
  if (percent > 100) throw new InvalidArgumentError("It must be a number from 0 to 100.");
  return percent;
}

export function register(program: Command): void {
  withRemoteOptions(program.command("load"))
    .description("send files to a server, and wait until they are matched")
    .argument("<file...>", SOURCES)
    .option("--schema <name>", "the schema, where there are several")
    .option("--table <name>", "the table, where there are several")
    .option("--system <name>", "the system that the records come from")
    .addOption(queryOption())
    .addOption(new Option("--format <format>", "where it cannot be told").choices(FORMATS))
    .option("--encoding <name>", "such as windows-1250, where it cannot be told")
    .option("--delimiter <character>", "where it cannot be told")
    .option("--sheet <name>", "the workbook's sheet")
    .option("--record-element <name>", "the XML element that holds one record")
    .option("--snapshot", "the file is all that its table and system now hold: delete their other records")
    .option("--max-delete <percent>", "the most that a snapshot may delete (default: 20)", percentage)
    .option("--dry-run", "count what would change, and store nothing")
    .addHelpText(
      "after",
      "\nA row that is refused is named, and makes the exit status 1.\n\nExample:\n  onefold load customers.csv --schema people",
    )
    .action(async (files: string[], options: LoadOptions, command: Command) => {
      if (options.maxDelete !== undefined && !options.snapshot) command.error("error: --max-delete needs --snapshot");
      if (options.snapshot && files.length > 1)
        command.error("error: a snapshot is one file, since each further one would delete the records of the others");
      await (await import("../load.ts")).load(files, options);
    });
}
