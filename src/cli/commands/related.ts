import { type Command, Option } from "commander";
import { at } from "../../client/transport.ts";
import type { Neighbourhood, Path } from "../../client/types.ts";
import { askRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

interface Options extends RemoteOptions {
  schema?: string;
  to?: string;
  depth?: string;
  type?: string[];
  direction?: string;
}

const EXAMPLES = `
Examples:
  onefold related evkhsvlt --type parent --direction out --depth 10
  onefold related evkhsvlt --to evkhsvm2`;

const print = (item: object): void => console.log(JSON.stringify(item));

/** A type that is misspelt finds nothing, so an empty answer repeats it. */
const ofType = ({ type }: Options): string => (type ? ` of the type "${type.join('" or "')}"` : "");

async function printPath(from: string, options: Options): Promise<Path> {
  const { schema, to, type, depth: maxHops } = options;
  const path = await askRemote<Path>(options, { path: "/paths", options: { schema, from, to, type, maxHops } });
  path.steps.forEach(print);
  if (path.entities.length === 0)
    console.error(`No chain of relationships${ofType(options)} was found. --depth allows a longer one.`);
  return path;
}

async function printRelated(id: string, options: Options, cursor?: string): Promise<Neighbourhood> {
  const { schema, depth, type, direction } = options;
  const query = { schema, depth, type, direction, cursor, limit: 1000 };
  const page = await askRemote<Neighbourhood>(options, { path: at`/entities/${id}/related`, options: query });
  page.items.forEach(print);
  if (page.total === 0) console.error(`No relationship${ofType(options)} was found.`);
  return page.next === null ? page : printRelated(id, options, page.next);
}

async function related(id: string, options: Options): Promise<void> {
  const { cut, rebuilding } = await (options.to === undefined ? printRelated : printPath)(id, options);
  if (cut) console.error("warning: the walk met too many relationships, and was cut short; --type narrows it");
  if (rebuilding) console.error("warning: the schema is being rebuilt, so relationships may be missing");
}

export function register(program: Command): void {
  withRemoteOptions(program.command("related"))
    .description("print an entity's relationships on a server, or its path to another, one step a line")
    .argument("<entity>", "an entity's id")
    .option("--to <entity>", "print a shortest chain of relationships to this one")
    .option("--depth <steps>", "how far to walk (default: 1, and 6 with --to)")
    .option("--type <name>", "follow only this type; it may be given again", (type, earlier?: string[]) => [
      ...(earlier ?? []),
      type,
    ])
    .addOption(
      new Option("--direction <way>", "follow only references, this way").choices(["out", "in"]).conflicts("to"),
    )
    .option("--schema <name>", "the schema; unset, the entity's own")
    .addHelpText("after", EXAMPLES)
    .action(related);
}
