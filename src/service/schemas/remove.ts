import { readSchema } from "../../schema/read.ts";
import { resampleKeys } from "../../store/records/erasure.ts";
import { listSchemaFiles, saveSchemaFile } from "../../store/schemas/schema-files.ts";
import { deleteSchema, lockSchemaByName } from "../../store/schemas/schemas.ts";
import type { Service } from "../service.ts";
import { readFolder } from "./folder.ts";
import type { LiveSchema } from "./registry.ts";
import { changeSchemas } from "./save.ts";

/** Removes a schema with all that it holds. Its files in schemaDir count as taken in, so only an edit brings it back. */
export async function removeSchema(service: Service, { name }: LiveSchema): Promise<void> {
  const files = await readFolder(service.settings.schemaDir);
  await changeSchemas(service, async (transaction) => {
    const existing = await lockSchemaByName(transaction, name);
    if (!existing) return;
    await deleteSchema(transaction, existing.id);
    await resampleKeys(transaction);

    const known = await listSchemaFiles(transaction);
    for (const { file, digest, content } of files) {
      const isOwn =
        known.some((seen) => seen.file === file && seen.schemaName === name) ||
        (!(content instanceof Error) && readSchema(content, file).schema?.SchemaName === name);
      const seen = { file, digest, schemaName: null, errors: [], warnings: [], rules: null };
      if (isOwn) await saveSchemaFile(transaction, seen);
    }
  });
}
