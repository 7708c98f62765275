import type { Command } from "commander";
import type { Imported } from "../../client/types.ts";
import { queryOption } from "../read-flags.ts";
import { askRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

interface ImportOptions extends RemoteOptions {
  schema?: string;
  query?: string[];
  by?: string;
  dryRun?: boolean;
  skipUnknown?: boolean;
}

const EXAMPLE = `
The file is stored whole or not at all, as one edit that can be undone.

Example:
  onefold import-decisions decisions.csv --schema people --dry-run`;

async function importDecisions(file: string, options: ImportOptions): Promise<void> {
  const { uploadsOf } = await import("../uploads.ts");
  const { schema, by, dryRun, skipUnknown } = options;
  const upload = (await uploadsOf([file], options.query))[0]!;
  const { name } = upload;
  const { edit, imported, unchanged, skipped, leaving } = await askRemote<Imported>(options, {
    path: "/decisions/import",
    options: { schema, by, dryRun, skipUnknown, name },
    body: { file: upload.bytes() },
  });
  for (const { line, detail } of skipped) console.error(`warning: ${name}, line ${line}: ${detail}`);
  const counts = `${imported} new, ${unchanged} there already, ${skipped.length} skipped`;
  console.log(`${dryRun ? "Would import" : "Imported"} decisions: ${counts}.${edit ? ` The edit is ${edit.id}.` : ""}`);
  if (leaving.length > 0)
    console.log(`Records that ${dryRun ? "would leave" : "left"} their entity: ${leaving.length}.`);
}

export function register(program: Command): void {
  withRemoteOptions(program.command("import-decisions"))
    .description("give a server the decisions in a file, as export --what decisions writes it")
    .argument("<file>", "the columns key_a, key_b and verdict, and system_a and system_b where keys repeat")
    .option("--schema <name>", "the schema, where there are several")
    .addOption(queryOption())
    .option("--by <name>", "who imports, where the server has no keys")
    .option("--skip-unknown", "pass over lines that name an unknown record, with a warning")
    .option("--dry-run", "check the file and count, but store nothing")
    .addHelpText("after", EXAMPLE)
    .action(importDecisions);
}
