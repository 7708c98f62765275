import type { Service } from "../service/service.ts";
import { DEFAULT_DATABASE, isDatabaseName } from "./collections/names.ts";
import { invalid } from "./mistakes.ts";
import { type Document, shown } from "./operators/values.ts";
import { plan, type Planned } from "./plan.ts";
import { Run, type RunOptions } from "./run.ts";
import { collected, counted, type Stream } from "./streams.ts";
import { parseStatement, type Statement } from "./syntax/statement.ts";

async function* lazily(source: () => Stream | Promise<Stream>): AsyncGenerator<Document> {
  yield* await source();
}

/** Joins the steps. A step runs only when its documents are asked for, except that what writes is never skipped. */
async function connect(steps: Planned[]): Promise<Stream> {
  let stream: Stream = [];
  let owesWrites = false;
  for (const { step, writes } of steps) {
    if ("pipe" in step) {
      stream = step.pipe(stream);
      owesWrites ||= writes;
      continue;
    }
    if ("sink" in step) await step.sink(stream);
    else if (owesWrites) await counted(stream);
    owesWrites = false;
    if ("sink" in step) stream = [];
    else stream = writes ? await collected(lazily(step.source)) : lazily(step.source);
  }
  return stream;
}

/** Runs a statement, as text or already parsed. Leaving the loop over its documents stops the work. */
export async function* execute(
  service: Service,
  statement: string | Statement,
  options: RunOptions,
): AsyncGenerator<Document> {
  const { database = DEFAULT_DATABASE } = options;
  if (!isDatabaseName(database)) throw invalid(`a database's name is letters, digits, _ and -, not ${shown(database)}`);
  const run = new Run(service, { ...options, database });
  try {
    const steps = plan(run, typeof statement === "string" ? parseStatement(statement) : statement);
    for await (const document of await connect(steps)) {
      await run.pace();
      yield document;
    }
  } catch (error) {
    run.signal.throwIfAborted();
    throw error;
  } finally {
    run.end();
  }
}
