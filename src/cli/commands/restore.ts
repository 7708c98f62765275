import type { Command } from "commander";
import { Problem } from "../../problem.ts";
import type { Restored } from "../../service/backup/index.ts";
import { askRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

const EXAMPLE = `
The server must hold no records and no collections. It needs the role admin.

Example:
  onefold restore monday.backup --url http://127.0.0.1:9000`;

async function restore(file: string, options: RemoteOptions): Promise<void> {
  const { bytesOf } = await import("../../sources/bytes.ts");
  const request = { path: "/restore", body: { file: bytesOf(file), type: "application/gzip" } };
  const { schemas, warnings } = await askRemote<Restored>(options, request).catch((error: unknown) => {
    throw error instanceof Problem ? new Problem(error.status, `cannot restore ${file}: ${error.message}`) : error;
  });
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.log(`Restored ${file}.`);
  for (const { name, records } of schemas) console.log(`  ${name}: ${records.toLocaleString("en")} records`);
}

export function register(program: Command): void {
  withRemoteOptions(program.command("restore"))
    .description("fill an empty server from a backup")
    .argument("<file>", "a file that onefold backup wrote; - is standard input")
    .addHelpText("after", EXAMPLE)
    .action(restore);
}
