// A matcher, on a thread of its own, so that scoring and grouping never hold up a request.
import { once } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { openQueue, type QueueAddress, runWorker } from "../../queue/backend.ts";
import { relayOutbox } from "../../queue/relay.ts";
import type { Settings } from "../../settings.ts";
import { openDatabase } from "../../store/postgres/database.ts";
import { forgetOldJobs } from "../../store/records/jobs.ts";
import { createLog, warnSparingly } from "../runtime/log.ts";
import { Matcher } from "./matcher.ts";
import { SchemaRegistry } from "../schemas/registry.ts";
import { repeat } from "../runtime/repeat.ts";

export interface MatcherData {
  address: QueueAddress;
  logLevel: Settings["logLevel"];
}

const RELAY_EVERY_MS = 500;
const TIDY_EVERY_MS = 3_600_000;

const { address, logLevel } = workerData as MatcherData;
const log = createLog(logLevel);
const onQueueError = warnSparingly(log, "the queue cannot be reached");
const database = openDatabase(address.postgres, warnSparingly(log, "lost a database connection"));
const matcher = new Matcher({ database, log, schemas: new SchemaRegistry(database) });
const queue = await openQueue(address, onQueueError);
// Its failure ends the thread, and another is started.
void runWorker(address, (schemaId) => matcher.work(schemaId), onQueueError);
repeat(RELAY_EVERY_MS, log, "queue outstanding work", () => relayOutbox(database, queue));
repeat(TIDY_EVERY_MS, log, "forget old jobs", () => forgetOldJobs(database));

parentPort!.postMessage("started");
await once(parentPort!, "message");
await matcher.drain();
await database.end();
// Closing the queue would wait for a Redis that may be gone. Ending the thread drops its connections.
process.exit();
