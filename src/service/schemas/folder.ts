import { createHash } from "node:crypto";
import { readdir, readFile, stat } from "node:fs/promises";
import path from "node:path";
import { messageOf } from "../../problem.ts";
import { locate } from "../../schema/changes.ts";
import { formatFinding, readMapset, readSchema, schemaText } from "../../schema/read.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import {
  CUSTOM_MAPSET,
  forgetSchemaFile,
  listSchemaFiles,
  saveSchemaFile,
  type SchemaFile,
} from "../../store/schemas/schema-files.ts";
import { applyEdit, applyMapsets, changeSchemas } from "./save.ts";
import type { Service } from "../service.ts";

const LARGEST_FILE_BYTES = 32 * 2 ** 20;

/** The digest of a custom mapset that came with a backup. It stands until the folder gets one of its own. */
export const NO_FILE = "";

export interface FolderFile {
  file: string;
  digest: string;
  /** The error where the file cannot be read. */
  content: Buffer | Error;
}

/** Editors keep hidden copies beside a file. */
const isWanted = (file: string): boolean => file === CUSTOM_MAPSET || (/\.json$/i.test(file) && !file.startsWith("."));

export async function listFolder(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return [];
    throw error;
  });
  // The mapset comes first, so that a schema which changed with it is rebuilt once.
  return names
    .filter(isWanted)
    .sort((x, y) => Number(y === CUSTOM_MAPSET) - Number(x === CUSTOM_MAPSET) || (x < y ? -1 : 1));
}

async function readContent(location: string): Promise<Buffer> {
  const status = await stat(location);
  if (!status.isFile()) throw new Error("it is not a file");
  if (status.size > LARGEST_FILE_BYTES) throw new Error(`it is larger than the limit of ${LARGEST_FILE_BYTES} bytes`);
  return readFile(location);
}

export async function readFolder(folder: string): Promise<FolderFile[]> {
  const files: FolderFile[] = [];
  for (const file of await listFolder(folder)) {
    const content = await readContent(path.join(folder, file)).catch((error: Error) => error);
    files.push({
      file,
      content,
      digest: createHash("sha256")
        .update(content instanceof Error ? content.message : content)
        .digest("hex"),
    });
  }
  return files;
}

async function takeIn(
  transaction: Transaction,
  { file, digest, content }: FolderFile,
  known: Map<string, SchemaFile>,
): Promise<SchemaFile> {
  const unchanged = { schemaName: null, rules: null, ...known.get(file), file, digest, warnings: [] };
  if (content instanceof Error)
    return { ...unchanged, errors: [{ file, line: 1, pointer: "", message: `cannot be read: ${messageOf(content)}` }] };
  if (file === CUSTOM_MAPSET) {
    const { rules, errors, warnings } = readMapset(content, file);
    return { ...unchanged, errors, warnings, ...(errors.length === 0 && { rules }) };
  }

  const { schema, errors, warnings } = readSchema(content, file);
  if (!schema) return { ...unchanged, errors, warnings };
  const rival = [...known.values()].find((other) => other.file !== file && other.schemaName === schema.SchemaName);
  const refusals = rival
    ? [
        locate(
          content,
          file,
          "/SchemaName",
          `${rival.file} already defines the schema ${JSON.stringify(schema.SchemaName)}`,
        ),
      ]
    : await applyEdit(transaction, { schema, source: schemaText(content), file, warnings, author: file });
  return { ...unchanged, errors: refusals, warnings, ...(refusals.length === 0 && { schemaName: schema.SchemaName }) };
}

/** Takes in the files of schemaDir whose content has changed. An invalid one changes nothing, and a removed one deletes nothing. */
export async function syncSchemaFolder(service: Service): Promise<void> {
  const files = await readFolder(service.settings.schemaDir);
  await changeSchemas(service, async (transaction) => {
    const known = new Map((await listSchemaFiles(transaction)).map((each) => [each.file, each]));
    for (const { file, digest } of known.values()) {
      if (digest === NO_FILE || files.some((each) => each.file === file)) continue;
      await forgetSchemaFile(transaction, file);
      known.delete(file);
    }
    for (const each of files) {
      const before = known.get(each.file);
      // A file that was refused is tried again, as what stood in its way may be gone.
      if (before?.digest === each.digest && before.errors.length === 0) continue;
      const taken = await takeIn(transaction, each, known);
      await saveSchemaFile(transaction, taken);
      known.set(each.file, taken);
      if (before?.digest === each.digest) continue;
      for (const error of taken.errors) service.log.error(formatFinding(error));
      for (const warning of taken.warnings) service.log.warn(formatFinding(warning));
    }
    await applyMapsets(transaction, service.log, "mapset");
  });
}
