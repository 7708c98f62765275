/** A generator of `head` and then the rest. Unlike a plain generator, it closes `rest` even if it was never started. */
export function resume<T>(head: T[], rest: AsyncIterator<T>): AsyncGenerator<T> {
  const waiting = [...head];
  const generator: AsyncGenerator<T> = {
    next: async () => (waiting.length > 0 ? { done: false, value: waiting.shift() as T } : rest.next()),
    return: async () => {
      waiting.length = 0;
      await rest.return?.();
      return { done: true, value: undefined };
    },
    throw: async (error: unknown) => {
      await generator.return(undefined);
      throw error;
    },
    [Symbol.asyncIterator]: () => generator,
  } as AsyncGenerator<T>;
  return generator;
}

/** Reads ahead until `size` is reached or the source ends. `all` gives everything again, from the start. */
export async function peek<T extends { length: number }>(
  source: AsyncIterable<T>,
  size: number,
): Promise<{ head: T[]; all: AsyncGenerator<T> }> {
  const iterator = source[Symbol.asyncIterator]();
  const head: T[] = [];
  for (let seen = 0; seen < size;) {
    const next = await iterator.next();
    if (next.done) break;
    head.push(next.value);
    seen += next.value.length;
  }
  return { head, all: resume(head, iterator) };
}
