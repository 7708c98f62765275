import type { Command } from "commander";
import { at, type Call } from "../../client/transport.ts";
import type { Page, Webhook } from "../../client/types.ts";
import { askRemote, callRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

interface Options extends RemoteOptions {
  schema?: string;
  after?: string;
}

const print = (webhook: Webhook): void => console.log(JSON.stringify(webhook));

const ask = <Answer>(options: Options, call: Call, more = {}) =>
  askRemote<Answer>(options, { ...call, options: { schema: options.schema, ...more } });

async function list(options: Options): Promise<void> {
  let cursor: string | null = null;
  do {
    const page: Page<Webhook> = await ask(options, { path: "/webhooks" }, { cursor });
    page.items.forEach(print);
    cursor = page.next;
  } while (cursor !== null);
}

export function register(program: Command): void {
  const webhooks = program
    .command("webhooks")
    .description("have a server post its change feed to an address")
    .addHelpText("after", "\nExample:\n  onefold webhooks add https://crm.example.com/onefold");
  const command = (usage: string, description: string) =>
    withRemoteOptions(webhooks.command(usage))
      .description(description)
      .option("--schema <name>", "the schema, where there are several");

  command("add <address>", "add one, and print it with its secret")
    .option("--after <cursor>", "begin after this event, or with start at the first; unset, it begins now")
    .action(async (url: string, options: Options) =>
      print(await ask(options, { path: "/webhooks", body: { json: { url, after: options.after } } })),
    );
  command("list", "print each with its state, one a line").action(list);
  command("retry <id>", "try a failing or stopped one again now").action(async (id: string, options: Options) =>
    print(await ask(options, { method: "POST", path: at`/webhooks/${id}/retry` })),
  );
  command("delete <id>", "remove one").action(async (id: string, options: Options) => {
    await callRemote(options, { method: "DELETE", path: at`/webhooks/${id}`, options: { schema: options.schema } });
  });
}
