// The inside of a thread, and how an error gets out of it.
import { parentPort } from "node:worker_threads";
import { messageOf, Problem } from "../problem.ts";

/** A thread's functions. Their arguments and results are plain data, which is copied, or shared arrays. */
export type Calls = Record<string, (...args: never[]) => unknown>;

export interface Request {
  name: string;
  args: unknown[];
}

/** Copying an error would keep only its message. */
type Failure = { message: string; stack: string | undefined } & (
  Pick<Problem, "status" | "extras"> | { name: string; code: unknown }
);

export type Reply = { result: unknown } | { failure: Failure };

function failureOf(error: unknown): Failure {
  const { name = "Error", stack, code } = Object(error) as Partial<NodeJS.ErrnoException>;
  const details = error instanceof Problem ? { status: error.status, extras: error.extras } : { name, code };
  return { message: messageOf(error), stack, ...details };
}

export function errorOf({ message, stack, ...details }: Failure): Error {
  if ("status" in details) return Object.assign(new Problem(details.status, message, details.extras), { stack });
  const Kind = [RangeError, SyntaxError, TypeError].find(({ name }) => name === details.name) ?? Error;
  return Object.assign(new Kind(message), { stack }, details);
}

/** Answers the calls of the `Thread` that started this file. Export the result, whose type that `Thread` takes. */
export function serve<Served extends Calls>(calls: Served): Served {
  async function answer({ name, args }: Request): Promise<void> {
    try {
      parentPort!.postMessage({ result: await calls[name]!(...(args as never[])) } satisfies Reply, []);
    } catch (error) {
      parentPort!.postMessage({ failure: failureOf(error) } satisfies Reply, []);
    }
  }
  let last = Promise.resolve();
  parentPort!.on("message", (request: Request) => {
    last = last.then(() => answer(request));
  });
  return calls;
}
