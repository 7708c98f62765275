const queues = new Map<string, Promise<unknown>>();

/** Runs work of one name one at a time. Waiting here, unlike waiting for a lock in PostgreSQL, holds no connection. */
export async function inTurn<T>(name: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const result = (queues.get(name) ?? Promise.resolve()).then(() => {
    signal.throwIfAborted();
    return work();
  });
  const finished = result.catch(() => undefined);
  queues.set(name, finished);
  try {
    return await result;
  } finally {
    if (queues.get(name) === finished) queues.delete(name);
  }
}
