import { type Command, Option } from "commander";
import { callRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

interface ExportOptions extends RemoteOptions {
  schema?: string;
  what: string;
  format?: string;
  out: string;
  raw?: boolean;
}

async function* untilComplete(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  try {
    yield* chunks;
  } catch (error) {
    throw new Error("the server broke off before the end of the export", { cause: error });
  }
}

async function exportResults(options: ExportOptions): Promise<void> {
  const { writeAtomically } = await import("../../sources/write.ts");
  const { schema, what, out, raw, format = /\.csv$/i.test(out) ? "csv" : "ndjson" } = options;
  const response = await callRemote(options, {
    path: "/export",
    query: { schema, what, format, raw: raw ? "true" : undefined },
  });
  await writeAtomically(out, untilComplete(response.setEncoding("utf8")));
}

export function register(program: Command): void {
  withRemoteOptions(program.command("export"))
    .description("write a server's records, golden records or links")
    .option("--schema <name>", "the schema, where there are several")
    .addOption(
      new Option("--what <subject>", "what to write").choices(["records", "golden", "links"]).default("records"),
    )
    .addOption(
      new Option("--format <format>", "csv for an --out that ends in .csv, else ndjson").choices(["ndjson", "csv"]),
    )
    .option("--out <file>", "where to write; - is standard output", "-")
    .option("--raw", "leave CSV cells that a spreadsheet would run as formulas as they are")
    .addHelpText("after", "\nExample:\n  onefold export --schema people --what golden --out golden.csv")
    .action(exportResults);
}
