import { readSchema, schemaText } from "../../schema/read.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import {
  CUSTOM_MAPSET,
  forgetSchemaFile,
  listSchemaFiles,
  saveSchemaFile,
  type SchemaFile,
} from "../../store/schemas/schema-files.ts";
import { listSchemaStates, readGeneration } from "../../store/schemas/schemas.ts";
import { type FolderFile, NO_FILE } from "../schemas/folder.ts";

const BLANK = { schemaName: null, rules: null, errors: [], warnings: [] };

const overruled = (file: string): string => `${file} differs from the backup, which stands until the file is changed.`;

/**
 * A backup remembers the files of another schemaDir. This notes ours as seen instead, so that they do not replace
 * what was restored. Files of schemas that the backup lacks stay new. Returns warnings.
 */
export async function adoptFolder(transaction: Transaction, files: FolderFile[]): Promise<string[]> {
  const isHere = (seen: SchemaFile) => files.some(({ file, digest }) => file === seen.file && digest === seen.digest);
  const remembered = await listSchemaFiles(transaction);
  const kept = remembered.filter(isHere);
  for (const { file } of remembered.filter((seen) => !isHere(seen))) await forgetSchemaFile(transaction, file);
  const rules = remembered.find(({ file }) => file === CUSTOM_MAPSET)?.rules ?? null;
  if (rules && !files.some(({ file }) => file === CUSTOM_MAPSET)) {
    await saveSchemaFile(transaction, { ...BLANK, file: CUSTOM_MAPSET, digest: NO_FILE, rules });
  }

  const states = await listSchemaStates(transaction);
  const unclaimed = new Map(states.map(({ name, generation }) => [name, generation]));
  for (const { schemaName } of kept) unclaimed.delete(schemaName ?? "");
  const warnings: string[] = [];
  for (const { file, digest, content } of files) {
    if (content instanceof Error || kept.some((seen) => seen.file === file)) continue;
    if (file === CUSTOM_MAPSET) {
      await saveSchemaFile(transaction, { ...BLANK, file, digest, rules });
      warnings.push(overruled(file));
      continue;
    }
    const schemaName = readSchema(content, file).schema?.SchemaName ?? "";
    const generation = unclaimed.get(schemaName);
    if (generation === undefined) continue;
    unclaimed.delete(schemaName);
    await saveSchemaFile(transaction, { ...BLANK, file, digest, schemaName });
    if ((await readGeneration(transaction, generation))?.source !== schemaText(content)) warnings.push(overruled(file));
  }
  return warnings;
}
