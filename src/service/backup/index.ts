import { setTimeout as sleep } from "node:timers/promises";
import { bytesOf } from "../../sources/bytes.ts";
import { spool } from "../../sources/spool.ts";
import { dump } from "../../store/backup/dump.ts";
import { checkEmpty, replaceTables, seizeEmptyTables } from "../../store/backup/load.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import { readStats } from "../../store/entities/groupings.ts";
import { latestVersion } from "../../store/postgres/migrate.ts";
import { listSchemaStates } from "../../store/schemas/schemas.ts";
import { FRESH_FOR_MS } from "../schemas/registry.ts";
import { changeSchemas } from "../schemas/save.ts";
import { readFolder, syncSchemaFolder } from "../schemas/folder.ts";
import type { Core, Service } from "../service.ts";
import { adoptFolder } from "./adopt-folder.ts";
import { checkBackup, decodeBackup, encodeBackup, tooNew } from "./file.ts";

export interface Restored {
  schemas: { name: string; records: number }[];
  warnings: string[];
}

export const backUp = ({ database }: Core): AsyncIterable<Buffer> => encodeBackup(dump(database));

async function load(transaction: Transaction, path: string, format: number): Promise<Restored["schemas"]> {
  const parts = decodeBackup(bytesOf(path));
  try {
    await parts.next();
    await replaceTables(transaction, format, parts);
  } finally {
    await parts.return(undefined);
  }
  const schemas = [];
  for (const { id, name } of await listSchemaStates(transaction)) {
    schemas.push({ name, records: (await readStats(transaction, id))!.records });
  }
  return schemas;
}

async function restoreFile(service: Service, path: string): Promise<Restored> {
  const format = await checkBackup(bytesOf(path));
  if (format > (await latestVersion())) throw tooNew();
  const files = await readFolder(service.settings.schemaDir);
  const { before, schemas, warnings } = await changeSchemas(service, async (transaction) => {
    await seizeEmptyTables(transaction);
    // By then, no process trusts what it knew of the schemas.
    const forgotten = sleep(FRESH_FOR_MS);
    const done = {
      before: await listSchemaStates(transaction),
      schemas: await load(transaction, path, format),
      warnings: await adoptFolder(transaction, files),
    };
    await forgotten;
    return done;
  });
  // This also starts a rebuild where the backup's keys were made by another version of the engine.
  await syncSchemaFolder(service);
  const after = await service.schemas.states();
  for (const { name } of before.filter((old) => !after.some((state) => state.name === old.name))) {
    warnings.push(`The schema ${name}, which held no records, is neither in the backup nor in schemaDir, and is gone.`);
  }
  return { schemas, warnings };
}

/** Replaces an empty instance's content with a backup's, wholly or not at all. */
export async function restore(service: Service, bytes: AsyncIterable<Uint8Array>): Promise<Restored> {
  await checkEmpty(service.database);
  // The file is checked on disk first, so that a slow or damaged one never holds the tables.
  const file = await spool(bytes, Infinity);
  try {
    return await restoreFile(service, file.path);
  } finally {
    await file.remove();
  }
}
