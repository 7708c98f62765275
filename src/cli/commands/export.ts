import { type Command, Option } from "commander";
import { callRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

interface ExportOptions extends RemoteOptions {
  schema?: string;
  what: string;
  format?: string;
  out: string;
  raw?: boolean;
}

async function* untilComplete(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* chunks;
  } catch (error) {
    throw new Error("the server broke off before the end of the export", { cause: error });
  }
}

async function exportResults(options: ExportOptions): Promise<void> {
  const { writeAtomically } = await import("../../sources/write.ts");
  const { schema, what, out, raw, format = /\.csv$/i.test(out) ? "csv" : "ndjson" } = options;
  const reply = await callRemote(options, { path: "/export", options: { schema, what, format, raw } });
  try {
    await writeAtomically(out, untilComplete(reply.bytes()));
  } finally {
    await reply.hangUp();
  }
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
