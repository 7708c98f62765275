// A new thread compiles the match classes for seconds, so the spans of one load share their threads.
import type { Engine } from "../../../engine/types.ts";
import { Threads } from "../../../resolve/threads.ts";

const LINGER_MS = 5000;

interface Shared {
  threads: Threads;
  users: number;
  closing?: NodeJS.Timeout;
}

const byEngine = new Map<Engine, Shared>();

export async function withScorers<Result>(engine: Engine, count: number, use: (threads: Threads) => Promise<Result>) {
  if (count === 1) return use(new Threads(engine, { count, useOwnThread: true }));
  const shared = byEngine.get(engine) ?? { threads: new Threads(engine, { count, useOwnThread: true }), users: 0 };
  byEngine.set(engine, shared);
  const forget = () => byEngine.get(engine) === shared && byEngine.delete(engine);
  clearTimeout(shared.closing);
  shared.users += 1;
  try {
    return await use(shared.threads);
  } catch (error) {
    // A thread may have died.
    forget();
    throw error;
  } finally {
    const close = () => void (forget(), shared.threads.close());
    if (--shared.users === 0) {
      shared.closing = setTimeout(close, LINGER_MS);
      // By then the caller has let go of its profiles too.
      setImmediate(() => shared.users === 0 && shared.threads.release());
    }
  }
}
