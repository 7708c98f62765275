import type { Command } from "commander";
import { at } from "../../client/transport.ts";
import { Problem } from "../../problem.ts";
import { callRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

type Options = RemoteOptions & { suppress?: boolean };

const eraser = (kind: string, pathOf: (id: string) => string) => async (id: string, options: Options) => {
  const { suppress } = options;
  const call = { method: "DELETE", path: pathOf(id), options: { erase: true, suppress } } as const;
  const reply = await callRemote(options, call).catch((error: unknown) => {
    if (!(error instanceof Problem && error.status === 307)) throw error;
    throw new Problem(409, `Nothing was erased: a merge has retired ${id}. Erase the entity that it now leads to.`);
  });
  await reply.text();
  console.log(`The ${kind} ${id} is erased${suppress ? ", and is kept out from now on" : ""}.`);
};

async function removeSchema(name: string, options: RemoteOptions & { confirm: string }, command: Command) {
  if (options.confirm !== name) command.error("error: --confirm must repeat the schema's name");
  await (
    await callRemote(options, { method: "DELETE", path: at`/schemas/${name}`, options: { confirm: name } })
  ).text();
  console.log(`The schema ${name} is removed.`);
}

export function register(program: Command): void {
  const erase = program.command("erase").description("erase an entity, a record or a whole schema from a server");
  const kinds = { entity: (id: string) => at`/entities/${id}`, record: (id: string) => at`/records/${id}` };
  for (const [kind, pathOf] of Object.entries(kinds)) {
    withRemoteOptions(erase.command(kind))
      .description(`erase one ${kind} with its past`)
      .argument("<id>", "its id")
      .option("--suppress", "keep it out when a source sends it again")
      .action(eraser(kind, pathOf));
  }
  withRemoteOptions(erase.command("schema"))
    .description("remove a schema with all that it holds")
    .argument("<name>", "its name")
    .requiredOption("--confirm <name>", "its name once more")
    .action(removeSchema);
  erase.addHelpText("after", "\nNothing can undo it.\n\nExample:\n  onefold erase entity evkhsvlt");
}
