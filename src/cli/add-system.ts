// What `load --add` says besides any load's counts.
import { setTimeout as sleep } from "node:timers/promises";
import type { Overview, Page, SchemaStatus } from "../client/types.ts";
import { overlapOf } from "../service/read/overlap.ts";
import type { AddedSystem } from "../service/ingest/add-system.ts";
import { askRemote, type RemoteOptions } from "./remote.ts";

export interface AddOptions {
  add?: boolean;
  id?: string[];
  source?: string;
  map?: string[];
  golden?: string[];
}

const POLL_MS = 200;

function mappingLines({ columns, idColumn, sourceColumn }: NonNullable<AddedSystem["mapping"]>): string[] {
  const width = Math.max(...columns.map(({ name }) => name.length));
  const lines = columns.map(({ name, purposes, golden }) => {
    const own = name === idColumn ? "the id" : name === sourceColumn ? "the system" : undefined;
    const use = own ?? (purposes.length > 0 ? `compared as ${purposes[0]}` : "not compared");
    return `${name.padEnd(width)}  ${use}${golden.length > 0 ? `; golden ${golden.join(", ")}` : ""}`;
  });
  const keyless = "No column identifies the rows, so each gets a key made from its content; --id names one.";
  return idColumn === null ? [...lines, keyless] : lines;
}

export function reportMapping(
  file: string,
  { schema, system, made, mapping, notes }: AddedSystem,
  isDry = false,
): void {
  if (mapping) {
    const act = made === "schema" ? `${isDry ? "would start" : "starts"} the schema` : isDry ? "would join" : "joins";
    console.log(`${file}: the system ${system} ${act} ${schema}`);
    for (const line of mappingLines(mapping)) console.log(`  ${line}`);
  }
  for (const note of notes) console.error(`  ${note}`);
}

/** Once the other systems' records are matched again under the new schema. */
export async function reportOverlaps(added: AddedSystem[], remote: RemoteOptions): Promise<void> {
  if (!added.some(({ made }) => made === "table")) return;
  const options = { schema: added[0]!.schema };
  const isRebuilding = async () =>
    (await askRemote<Page<SchemaStatus>>(remote, { path: "/schemas" })).items.some(
      ({ name, status }) => name === options.schema && status === "rebuilding",
    );
  while (await isRebuilding()) await sleep(POLL_MS);
  const overview = await askRemote<Overview>(remote, { path: "/overview", options });
  for (const { system } of added) {
    const { entities, others, estimated } = overlapOf(overview, system);
    const count = (number: number) => `${estimated ? "about " : ""}${number.toLocaleString("en")}`;
    const shared = others.map((other) => `${count(other.entities)} with ${other.system}`);
    if (entities > 0 && shared.length > 0)
      console.log(`Of its ${count(entities)} entities, ${system} shares ${shared.join(", ")}.`);
  }
}
