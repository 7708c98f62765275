import type { LiveSchema } from "../service/registry.ts";
import type { Service } from "../service/service.ts";

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** A comparison of two spellings, in the first column that the schema matches on. */
function requestToTry(url: string, { name, engine }: LiveSchema): string | undefined {
  const column = engine.schema.Purposes[0]?.purposeColumns[0];
  const map = column?.purposeColumnMaps[0];
  if (!map) return undefined;
  const values =
    column.matchClass === "MatchCompanyName" ? ["Harlow Freight Ltd", "HARLOW FREIGHT LIMITED"] : ["Robert", "Bob"];
  const [a, b] = values.map((value) => ({ [map.tableColumn]: value }));
  const query = new URLSearchParams({ schema: name, table: map.tableName });
  return `curl ${quoted(`${url}/compare?${query.toString()}`)} -d ${quoted(JSON.stringify({ a, b }))}`;
}

/** What `serve` prints once it is ready: its address, and a request to try. */
export async function greeting({ schemas, settings }: Service, url: string): Promise<string> {
  const names = (await schemas.states()).map((state) => state.name);
  const lines = [`onefold is ready at ${url}`];
  if (names.length === 0)
    lines.push(`There is no schema yet. Put one into ${settings.schemaDir}, or drop a file on the console.`);
  else lines.push(`Schemas: ${names.join(", ")} (watching ${settings.schemaDir})`);
  const request = (names[0] !== undefined && requestToTry(url, await schemas.get(names[0]))) || `curl ${url}/schemas`;
  lines.push(`Try: ${request}${settings.apiKeys.length > 0 ? " -H 'Authorization: Bearer KEY'" : ""}`);
  return lines.join("\n");
}
