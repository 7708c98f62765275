import { setTimeout as sleep } from "node:timers/promises";
import { createPostgresBackend, type PostgresPoolConfig, type Processor, Queue, withBackend, Worker } from "bullmq";
import { Redis } from "ioredis";
import type pg from "pg";
import { CONNECTION_PATIENCE } from "../store/postgres/database.ts";

const QUEUE_NAME = "onefold";
const RETRY_MS = 500;

/** A job names a schema and nothing else. What there is to do stands in the outbox, so the queue holds no values. */
export interface MatchJob {
  schemaId: number;
}

export interface QueueAddress {
  postgres: pg.PoolConfig;
  redisUrl: string | undefined;
}

export interface JobQueue {
  add(schemaId: number): Promise<unknown>;
  waiting(): Promise<number>;
  close(): Promise<void>;
}

type OnError = (error: Error) => void;

const postgresBackend = withBackend(createPostgresBackend);
const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };

/** With `migrate`, BullMQ makes its own tables, under a lock. */
const onPostgres = ({ postgres }: QueueAddress) => ({
  connection: { ...CONNECTION_PATIENCE, ...postgres, max: 4, migrate: true } as PostgresPoolConfig,
});

function connectRedis(url: string, onError: OnError): Redis {
  // BullMQ asks that a worker's commands wait for a lost connection instead of failing.
  return new Redis(url, { maxRetriesPerRequest: null, retryStrategy: (tries) => Math.min(tries * 100, 1000) }).on(
    "error",
    onError,
  );
}

export async function openQueue(address: QueueAddress, onError: OnError): Promise<JobQueue> {
  const redis = address.redisUrl === undefined ? undefined : connectRedis(address.redisUrl, onError);
  const queue = redis
    ? new Queue<MatchJob>(QUEUE_NAME, { connection: redis, defaultJobOptions })
    : new postgresBackend.Queue<MatchJob>(QUEUE_NAME, { ...onPostgres(address), defaultJobOptions });
  queue.on("error", onError);
  // Writes are safe in the outbox while Redis is away, so a start does not wait for it.
  if (!redis) await queue.waitUntilReady();
  return {
    add: (schemaId) => queue.add("match", { schemaId }),
    waiting: () => queue.getWaitingCount(),
    async close() {
      // Closing would wait for a Redis that may be gone.
      if (redis) redis.disconnect();
      else await queue.close();
    },
  };
}

/** BullMQ waits after a refused TCP connection only. After other faults, such as a missing socket, it would spin. */
class PostgresWorker extends postgresBackend.Worker<MatchJob> {
  protected override async moveToActive(token: string, name?: string) {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await sleep(RETRY_MS);
      throw error;
    }
  }
}

/** Runs jobs. It fails if the queue's tables cannot be reached at the start, which BullMQ never tries again. */
export async function runWorker(
  address: QueueAddress,
  run: (schemaId: number) => Promise<void>,
  onError: OnError,
): Promise<void> {
  const processor: Processor<MatchJob> = (job) => run(job.data.schemaId);
  // The outbox's row locks guard the work, and its relay makes up for lost jobs, so BullMQ's own locks may be long.
  const options = {
    concurrency: 8,
    lockDuration: 300_000,
    maxStalledCount: 100,
    runRetryDelay: RETRY_MS,
    autorun: false,
  };
  const redis = address.redisUrl === undefined ? undefined : connectRedis(address.redisUrl, onError);
  const worker = redis
    ? new Worker(QUEUE_NAME, processor, { ...options, connection: redis })
    : new PostgresWorker(QUEUE_NAME, processor, { ...options, ...onPostgres(address) });
  worker.on("error", onError);
  await worker.waitUntilReady();
  await worker.run();
}
