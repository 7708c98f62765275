import type { MatchClassName } from "../schema/types.ts";
import type { LiveSchema } from "../service/schemas/registry.ts";
import type { Service } from "../service/service.ts";

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

const SPELLINGS: Partial<Record<MatchClassName, [string, string]>> = {
  MatchCompanyName: ["Harlow Freight Ltd", "HARLOW FREIGHT LIMITED"],
  MatchPersonName: ["Robert Quill", "Bob Quill"],
  MatchAddress: ["14 Larch Street", "14 Larch St."],
  MatchPostcode: ["LS16 7QT", "ls167qt"],
  MatchCountry: ["GB", "United Kingdom"],
  MatchDate: ["1984-02-17", "17 Feb 1984"],
};

/** A comparison of two spellings of one thing, in the columns of the schema's last table. */
function requestToTry(url: string, { name, engine }: LiveSchema): string | undefined {
  const table = engine.schema.Tables.at(-1)!.tableName;
  const firstOfClass = new Map(
    engine.parts.columns.toReversed().flatMap(({ matchClass, readers }) => {
      const colName = readers.get(table)?.slots[0]?.[0]?.colName;
      const spellings = SPELLINGS[matchClass];
      return colName && spellings ? [[spellings, colName] as const] : [];
    }),
  );
  if (firstOfClass.size === 0) return undefined;
  const [a, b] = [0, 1].map((side) =>
    Object.fromEntries([...firstOfClass].toReversed().map(([spellings, colName]) => [colName, spellings[side]])),
  );
  const query = new URLSearchParams({ schema: name, table });
  return `curl ${quoted(`${url}/compare?${query.toString()}`)} -d ${quoted(JSON.stringify({ a, b }))}`;
}

/** What `serve` prints once it is ready: its address, and a request to try. */
export async function greeting({ schemas, settings }: Service, url: string): Promise<string> {
  const names = (await schemas.states()).map((state) => state.name);
  const lines = [`onefold is ready at ${url}`];
  if (names.length === 0)
    lines.push(`There is no schema yet. Put one into ${settings.schemaDir}, or drop a file on the console.`);
  else lines.push(`Schemas: ${names.join(", ")} (watching ${settings.schemaDir})`);
  for (const name of names) {
    const { pluginFault } = await schemas.get(name);
    if (pluginFault) lines.push(`The schema ${name} takes no records: ${pluginFault}.`);
  }
  const request = (names[0] !== undefined && requestToTry(url, await schemas.get(names[0]))) || `curl ${url}/schemas`;
  lines.push(`Try: ${request}${settings.apiKeys.length > 0 ? " -H 'Authorization: Bearer KEY'" : ""}`);
  return lines.join("\n");
}
