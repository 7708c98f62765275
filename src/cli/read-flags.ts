import { Option, type Command } from "commander";
import { FORMATS } from "../sources/types.ts";

export const SOURCES =
  "CSV, xlsx, JSON, NDJSON, XML, Parquet or vCard; - is standard input; or postgres://… or mysql://… with --query";

/** For a flag that may be given again. */
export const gather = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const queryOption = (): Option =>
  new Option("--query <sql>", "the rows to read from a database: one for all, or one for each in order").argParser(
    gather,
  );

/** The flags that say how to read files, for the commands that read them with no server. */
export const addReadFlags = (command: Command): Command =>
  command
    .addOption(queryOption())
    .addOption(new Option("--format <name>", "the files' format (default: told from content)").choices(FORMATS))
    .option("--encoding <name>", "the files' character encoding, such as windows-1250")
    .option("--delimiter <character>", 'what parts the cells of CSV, such as ";" or tab')
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--record-element <name>", "the XML element that holds one record, or the JSON member that lists them");
