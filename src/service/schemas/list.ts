import { readSchema } from "../../schema/read.ts";
import type { Finding } from "../../schema/types.ts";
import { CUSTOM_MAPSET, listSchemaFiles } from "../../store/schemas/schema-files.ts";
import { listVersions, readGeneration, readSummaries } from "../../store/schemas/schemas.ts";
import { notFound } from "../ids.ts";
import type { LiveSchema } from "./registry.ts";
import type { Core } from "../service.ts";

export interface SchemaStatus {
  name: string;
  /** Empty for a schema that no file in schemaDir defines. */
  file: string;
  /** 0 for a file that never held a valid schema. */
  version: number;
  status: "ready" | "rebuilding" | "invalid";
  errors: Finding[];
  warnings: Finding[];
}

/** Every schema, and every file of schemaDir that is invalid. */
export async function listSchemas({ database, schemas }: Core): Promise<SchemaStatus[]> {
  // A file is saved with its schema, so read in this order no file shows as taken in before its schema is.
  const files = await listSchemaFiles(database);
  schemas.forget();
  const states = await schemas.states();
  const summaries = await readSummaries(
    database,
    states.map((state) => state.generation),
  );
  const faults = await Promise.all(states.map(async ({ id }) => (await schemas.byId(id))?.pluginFault));
  const live = states.map(({ name, generation, rebuilding }, at): SchemaStatus => {
    const file = files.find((each) => each.schemaName === name);
    const { version = 0, warnings = [] } = summaries.get(generation) ?? {};
    if (file?.errors.length)
      return { name, file: file.file, version, status: "invalid", errors: file.errors, warnings: file.warnings };
    const [message, fileName] = [faults[at], file?.file ?? ""];
    if (message) {
      const errors = [{ file: fileName || name, line: 1, pointer: "", message }];
      return { name, file: fileName, version, status: "invalid", errors, warnings };
    }
    return { name, file: fileName, version, status: rebuilding ? "rebuilding" : "ready", errors: [], warnings };
  });
  const invalid = files
    .filter(({ schemaName, errors }) => errors.length > 0 && !states.some((state) => state.name === schemaName))
    .map(({ file, errors, warnings }): SchemaStatus => {
      const name = file === CUSTOM_MAPSET ? file : file.replace(/\.json$/i, "");
      return { name, file, version: 0, status: "invalid", errors, warnings };
    });
  return [...live, ...invalid];
}

/** A schema's text as it was typed, and the same as plain JSON. */
export async function readSchemaSource({ database }: Core, { name, generation }: LiveSchema) {
  const stored = await readGeneration(database, generation);
  if (!stored) throw notFound("schema", name);
  return {
    source: stored.source,
    definition: readSchema(stored.source, name).definition ?? {},
    version: stored.version,
  };
}

export const listSchemaVersions = ({ database }: Core, schema: LiveSchema) => listVersions(database, schema.id);
