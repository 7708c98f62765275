import type { Command } from "commander";
import { type RemoteOptions, withRemoteOptions } from "../remote.ts";

interface ShellOptions extends RemoteOptions {
  host?: string;
  database?: string;
  run?: string;
}

/** `-h` keeps the scheme of `--url`, and its port unless it names one. */
function addressOf({ url, host }: ShellOptions, command: Command): string {
  if (host === undefined) return url;
  const { protocol, port } = new URL(url);
  const address = host.includes("://") ? host : `${protocol}//${host}${/:\d+$/.test(host) || !port ? "" : `:${port}`}`;
  if (!/^https?:/.test(address) || !URL.canParse(address))
    command.error(`error: "${host}" is not a host such as localhost:8080`);
  return address.replace(/\/+$/, "");
}

async function shell(options: ShellOptions, command: Command): Promise<void> {
  const remote = { url: addressOf(options, command), key: options.key };
  const { Session } = await import("../shell/session.ts");
  const session = new Session(remote, options.database);
  if (options.run !== undefined) return session.runScript(options.run.split("\n"));
  const { runInput } = await import("../shell/prompt.ts");
  await runInput(session);
}

export function register(program: Command): void {
  withRemoteOptions(program.command("shell"))
    .description("run monsterDB statements on a server, and print one JSON document a line")
    .helpOption("--help", "display help for command")
    .option("-h, --host <host>", "the server's host, or host:port")
    .option("-d, --database <name>", "the database to start in")
    .option("-r, --run <statement>", "run this and end; without it, statements come from a prompt or standard input")
    .addHelpText("after", "\nExample:\n  onefold shell -r 'stream.people.match({city: \"Leeds\"}) | limit(5)'")
    .action(shell);
}
