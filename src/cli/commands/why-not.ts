import type { Command } from "commander";
import { at } from "../../client/transport.ts";
import type { WhyNot } from "../../client/types.ts";
import { callRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

export function register(program: Command): void {
  withRemoteOptions(program.command("why-not"))
    .description("say why two records on a server are not in one entity")
    .argument("<record>", "a record's _id")
    .argument("<other>", "another's")
    .option("--json", "print the whole answer, with each rule's scores")
    .addHelpText("after", "\nExample:\n  onefold why-not rvkhsvlt rvkhsvm2")
    .action(async (_id: string, other: string, options: RemoteOptions & { json?: boolean }) => {
      const text = await (await callRemote(options, { path: at`/records/${_id}/why-not/${other}` })).text();
      const { reason, detail } = JSON.parse(text) as WhyNot;
      console.log(options.json ? text : `${reason}: ${detail}`);
    });
}
