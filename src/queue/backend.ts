import { createPostgresBackend, type PostgresPoolConfig, type Processor, Queue, withBackend, Worker } from "bullmq";
import { Redis } from "ioredis";
import type pg from "pg";

const QUEUE_NAME = "onefold";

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
  connection: { ...postgres, max: 4, migrate: true } as PostgresPoolConfig,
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

/** Runs jobs for as long as the thread lives. */
export function openWorker(address: QueueAddress, run: (schemaId: number) => Promise<void>, onError: OnError): void {
  const processor: Processor<MatchJob> = (job) => run(job.data.schemaId);
  // The outbox's row locks guard the work, and its relay makes up for lost jobs, so BullMQ's own locks may be long.
  const options = { concurrency: 8, lockDuration: 300_000, maxStalledCount: 100, runRetryDelay: 500 };
  const redis = address.redisUrl === undefined ? undefined : connectRedis(address.redisUrl, onError);
  const worker = redis
    ? new Worker(QUEUE_NAME, processor, { ...options, connection: redis })
    : new postgresBackend.Worker(QUEUE_NAME, processor, { ...options, ...onPostgres(address) });
  worker.on("error", onError);
}
