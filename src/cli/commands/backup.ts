import { once } from "node:events";
import { PassThrough } from "node:stream";
import type { Command } from "commander";
import { callRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

const ONLY_THE_OWNER = 0o600;

/** Passes the bytes on, and fails before their end unless they are a whole backup. */
async function* checked(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { checkBackup } = await import("../../service/backup/file.ts");
  const copy = new PassThrough();
  const verdict = checkBackup(copy);
  verdict.catch((error: Error) => copy.destroy(error));
  try {
    for await (const chunk of bytes) {
      if (copy.destroyed) break;
      if (!copy.write(chunk)) await once(copy, "drain").catch(() => undefined);
      yield chunk;
    }
  } catch (error) {
    throw new Error("the server broke off before the end of the backup", { cause: error });
  } finally {
    copy.end();
  }
  await verdict;
}

async function backUp(file: string, options: RemoteOptions, command: Command): Promise<void> {
  if (file === "-" && process.stdout.isTTY) command.error("error: a backup cannot be written to a terminal");
  const { writeAtomically } = await import("../../sources/write.ts");
  const reply = await callRemote(options, { path: "/backup" });
  try {
    await writeAtomically(file, checked(reply.bytes()), ONLY_THE_OWNER);
  } finally {
    await reply.hangUp();
  }
  if (file !== "-") console.error(`Wrote and checked ${file}.`);
}

export function register(program: Command): void {
  withRemoteOptions(program.command("backup"))
    .description("write all that a server holds to one file, while it goes on working")
    .argument("<file>", "where to write; - is standard output")
    .addHelpText("after", "\nIt needs the role admin.\n\nExample:\n  onefold backup monday.backup")
    .action(backUp);
}
