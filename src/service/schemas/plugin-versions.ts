// A generation notes which version of each plug-in made its keys and links, in the text that names its engine.
import { BUILTIN_CLASSES, installedClasses, lacksClass } from "../../engine/classes/registry.ts";
import { Problem } from "../../problem.ts";
import type { Schema } from "../../schema/types.ts";
import type { Generation } from "../../store/schemas/schemas.ts";

function addedClasses({ Purposes }: Schema): string[] {
  const names = Purposes.flatMap(({ purposeColumns }) => purposeColumns.map(({ matchClass }) => matchClass));
  return [...new Set(names)].filter((name) => !BUILTIN_CLASSES.has(name)).sort();
}

const loadedVersion = (name: string): string | undefined => installedClasses().get(name)?.plugin?.digest;
const notedVersion = (name: string, noted: string): string | undefined => noted.split(` ${name}@`)[1]?.split(" ")[0];

/** " NAME@VERSION" for each added class. One that is not loaded stays as noted, since nothing could be rebuilt. */
export const pluginVersions = (schema: Schema, noted = ""): string =>
  addedClasses(schema)
    .map((name) => ` ${name}@${loadedVersion(name) ?? notedVersion(name, noted)}`)
    .join("");

/** Why this process cannot add to a generation's keys and links, if it cannot. */
export function pluginFault({
  normalised,
  builtinDigest,
}: Pick<Generation, "normalised" | "builtinDigest">): string | undefined {
  const name = addedClasses(normalised).find((each) => loadedVersion(each) !== notedVersion(each, builtinDigest));
  if (name === undefined) return undefined;
  const plugin = installedClasses().get(name)?.plugin;
  return plugin
    ? `the match class ${name} comes from another version of its plug-in than the ${plugin.name} that this process has loaded`
    : lacksClass(name);
}

export function requirePlugins(schema: { name: string; pluginFault: string | undefined }): void {
  if (schema.pluginFault)
    throw new Problem(503, `The schema ${schema.name} cannot be used here: ${schema.pluginFault}.`);
}
