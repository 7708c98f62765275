// A schema for an offline run, with the same layers of dynamic rules as the service would give it.
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf, fileProblem } from "../sources/file-problem.ts";
import { Problem } from "../problem.ts";
import type { Classes } from "../engine/classes/registry.ts";
import { compile } from "../engine/compile.ts";
import type { Engine } from "../engine/types.ts";
import { builtinMapset } from "../schema/builtin-mapset.ts";
import { formatFinding, normaliseSchema, readMapset, readSchema } from "../schema/read.ts";
import type { DynamicRule, Finding } from "../schema/types.ts";

export interface SchemaFile {
  definition: Record<string, unknown>;
  /** The rules of `mapset.custom` in the same folder. */
  custom: DynamicRule[];
}

export async function readSchemaFile(path: string, onWarning?: (message: string) => void): Promise<SchemaFile> {
  function checked<Reading extends { errors: Finding[]; warnings: Finding[] }>(reading: Reading): Reading {
    for (const warning of reading.warnings) onWarning?.(formatFinding(warning));
    if (reading.errors.length > 0) throw new Problem(422, reading.errors.map(formatFinding).join("\n"));
    return reading;
  }
  const content = await readFile(path).catch((error: unknown) => {
    throw fileProblem(error, `cannot read ${path}: `);
  });
  const { definition } = checked(readSchema(content, path));
  const customPath = join(dirname(path), "mapset.custom");
  const custom = await readFile(customPath).catch((error: unknown) => {
    if (codeOf(error) !== "ENOENT") throw fileProblem(error, `cannot read ${customPath}: `);
  });
  return { definition: definition!, custom: custom ? checked(readMapset(custom, customPath)).rules : [] };
}

export function compileDefinition(definition: unknown, custom?: DynamicRule[], classes?: Classes): Engine {
  const schema = normaliseSchema(definition, classes);
  return compile(schema, { builtin: schema.builtinMapset ? builtinMapset() : [], custom }, classes);
}
