import { type Command, InvalidArgumentError, Option } from "commander";
import { shortNameOf } from "../../sources/names.ts";
import { FORMATS } from "../../sources/types.ts";
import type { LoadOptions } from "../load.ts";
import { gather, queryOption, SOURCES } from "../read-flags.ts";
import { withRemoteOptions } from "../remote.ts";

function percentage(text: string): number {
  const percent = /^\d+(\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : Infinity;
  if (percent > 100) throw new InvalidArgumentError("It must be a number from 0 to 100.");
  return percent;
}

/** With --add, a file that is given no system is one of its own name. */
function addFault(files: string[], options: LoadOptions): string | undefined {
  const stray = (["id", "source", "map", "golden"] as const).find((flag) => options[flag] !== undefined);
  if (!options.add) return stray && `--${stray} needs --add`;
  if (options.system !== undefined) return undefined;
  if (files.includes("-")) return "--add needs --system for standard input";
  const names = files.map(shortNameOf);
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  return twice && `two files would both be the system ${twice}; add each with a --system of its own`;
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
    .addOption(
      new Option("--add", "first map the file's columns into the schema, or make the schema").conflicts("table"),
    )
    .option(
      "--id <column>",
      "with --add: the column of keys; each file takes the first that it has (default: guessed)",
      gather,
    )
    .option("--source <column>", "with --add: the column that holds each row's system")
    .option("--map <column=purpose>", "with --add: what to compare a column with, or a match class, or none", gather)
    .option("--golden <column=field>", "with --add: a column's golden field, or none", gather)
    .option("--snapshot", "the file is all that its table and system now hold: delete their other records")
    .option("--max-delete <percent>", "the most that a snapshot may delete (default: 20)", percentage)
    .option("--dry-run", "count what would change, and store nothing")
    .addHelpText(
      "after",
      "\nA row that is refused or set aside is named, and makes the exit status 1.\n\nExample:\n  onefold load customers.csv --schema people\n  onefold load billing.xlsx --add --id account --schema people",
    )
    .action(async (files: string[], options: LoadOptions, command: Command) => {
      if (options.maxDelete !== undefined && !options.snapshot) command.error("error: --max-delete needs --snapshot");
      const fault = addFault(files, options);
      if (fault) command.error(`error: ${fault}`);
      if (options.snapshot && files.length > 1)
        command.error("error: a snapshot is one file, since each further one would delete the records of the others");
      await (await import("../load.ts")).load(files, options);
    });
}
