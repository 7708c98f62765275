import { execute } from "../../src/monsterdb/execute.ts";
import { collected } from "../../src/monsterdb/streams.ts";

const caller = { name: "tester", role: "admin" };

/** Ways to run a statement in this process, on a service that is made later. */
export function statementsOn(service) {
  const start = (statement, options) => execute(service(), statement, { caller, ...options });
  const run = (statement, options) => collected(start(statement, options));
  const field = async (name, statement, options) => (await run(statement, options)).map((document) => document[name]);
  const refuses = (statement, status, text, options) =>
    expect(run(statement, options)).rejects.toMatchObject({ status, message: expect.stringContaining(text) });
  return { start, run, field, refuses };
}
