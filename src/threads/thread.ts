// The one way to start, feed and stop a thread. The thread's own file hands its functions to `serve`.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packagePath } from "../package-path.ts";
import { type Calls, errorOf, type Reply, type Request } from "./serve.ts";

export interface ThreadSettings {
  /** A large nursery spares a thread most collecting, where what it allocates dies young. */
  youngMegabytes?: number | undefined;
  /** Stops the thread. Its calls then fail with the signal's reason. */
  signal?: AbortSignal | undefined;
}

interface Caller {
  resolve(result: never): void;
  reject(error: unknown): void;
}

/** Calls run one after another, in the order they were made. However a thread ends, no call is left waiting. */
export class Thread<Served extends Calls> {
  /** Resolves, with the cause, once the thread has ended. */
  readonly ended: Promise<unknown>;
  readonly #worker: Worker;
  readonly #waiting: Caller[] = [];
  #failure: { cause: unknown } | undefined;

  /** `file` is a built file: its path below `dist/`, or its URL. Call `stop` when done. */
  constructor(file: string | URL, { youngMegabytes, signal }: ThreadSettings = {}) {
    signal?.throwIfAborted();
    this.#worker = new Worker(typeof file === "string" ? packagePath(`dist/${file}`) : file, {
      ...(youngMegabytes && { resourceLimits: { maxYoungGenerationSizeMb: youngMegabytes } }),
      // A thread inherits its parent's flags, and cannot load a file under this one.
      ...(process.execArgv.some((flag) => flag.startsWith("--input-type")) && { execArgv: [] }),
    });
    const abort = () => void this.stop(signal!.reason);
    signal?.addEventListener("abort", abort);
    this.#worker.on("message", (reply: Reply) => {
      const caller = this.#waiting.shift();
      if ("failure" in reply) caller?.reject(errorOf(reply.failure));
      else caller?.resolve(reply.result as never);
    });
    this.#worker.on("error", (error) => this.#fail(error));
    this.ended = new Promise((resolve) => {
      this.#worker.once("exit", (code) => {
        signal?.removeEventListener("abort", abort);
        resolve(this.#fail(new Error(`A thread has ended, with exit code ${code}.`)));
      });
    });
  }

  /** What the function returns, or throws. */
  call<Name extends keyof Served & string>(
    name: Name,
    ...args: Parameters<Served[Name]>
  ): Promise<Awaited<ReturnType<Served[Name]>>> {
    return new Promise((resolve, reject) => this.#send({ name, args }, { resolve, reject }));
  }

  /** The same, and the thread then ends. */
  callOnce<Name extends keyof Served & string>(name: Name, ...args: Parameters<Served[Name]>) {
    return this.call(name, ...args).finally(() => this.stop());
  }

  /** A call that later ones build on, and that nobody waits for. If it fails, they fail with its error. */
  tell<Name extends keyof Served & string>(name: Name, ...args: Parameters<Served[Name]>): void {
    this.#send({ name, args }, { resolve() {}, reject: (error) => void this.stop(error) });
  }

  /** For a caller that feeds faster than the thread works: waits until no more than so many calls are unanswered. */
  async untilWaiting(most: number): Promise<void> {
    while (this.#waiting.length > most) await Promise.race([once(this.#worker, "message"), this.ended]);
    if (this.#failure) throw this.#failure.cause;
  }

  /** Ends the thread, even in the middle of a call. Calls that wait fail with `cause`. */
  async stop(cause: unknown = new Error("The thread has been stopped.")): Promise<void> {
    this.#fail(cause);
    await this.#worker.terminate();
  }

  #send(request: Request, caller: Caller): void {
    if (this.#failure) return caller.reject(this.#failure.cause);
    this.#worker.postMessage(request, []);
    this.#waiting.push(caller);
  }

  /** The first cause stands. */
  #fail(cause: unknown): unknown {
    this.#failure ??= { cause };
    for (const caller of this.#waiting.splice(0)) caller.reject(this.#failure.cause);
    return this.#failure.cause;
  }
}
