import type { Database } from "../store/database.ts";
import { schemasWithWork } from "../store/outbox.ts";
import type { JobQueue } from "./backend.ts";

/** Adds a job without waiting for it. While one for a schema is on its way, further calls make just one more. */
export function waker(queue: JobQueue, onError: (error: Error) => void): (schemaId: number) => void {
  const calledAgain = new Map<number, boolean>();
  async function send(schemaId: number) {
    do {
      calledAgain.set(schemaId, false);
      await queue.add(schemaId).catch(onError);
    } while (calledAgain.get(schemaId));
    calledAgain.delete(schemaId);
  }
  return (schemaId) => {
    if (calledAgain.has(schemaId)) calledAgain.set(schemaId, true);
    else void send(schemaId);
  };
}

/** Queues a job for each schema with work in its outbox. This makes up for a crash, an emptied Redis or a failed job. */
export async function relayOutbox(database: Database, queue: JobQueue): Promise<void> {
  const schemas = await schemasWithWork(database);
  if (schemas.length === 0 || (await queue.waiting()) > 0) return;
  for (const schemaId of schemas) await queue.add(schemaId);
}
