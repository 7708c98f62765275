import type { Database } from "../store/postgres/database.ts";
import { schemasWithWork } from "../store/records/outbox.ts";
import type { JobQueue } from "./backend.ts";

/** Queues a job for each schema with work in its outbox. This makes up for a crash, an emptied Redis or a failed job. */
export async function relayOutbox(database: Database, queue: JobQueue): Promise<void> {
  const schemas = await schemasWithWork(database);
  if (schemas.length === 0 || (await queue.waiting()) > 0) return;
  for (const schemaId of schemas) await queue.add(schemaId);
}
