import { execute } from "../../src/monsterdb/execute.ts";
import { collected } from "../../src/monsterdb/streams.ts";
import { SchemaRegistry } from "../../src/service/schemas/registry.ts";
import { openDatabase } from "../../src/store/postgres/database.ts";
import { migrate } from "../../src/store/postgres/migrate.ts";
import { freshDatabase } from "../support/database.js";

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

/** A service on a database of its own, for a file's tests. `rowsRead` counts the documents that its queries return. */
export function countingService() {
  const service = { settings: {}, rowsRead: 0 };
  beforeAll(async () => {
    const database = openDatabase({ connectionString: await freshDatabase() }, () => undefined);
    await migrate(database);
    const query = database.query.bind(database);
    database.query = async (...given) => {
      const result = await query(...given);
      service.rowsRead += result.rows.filter((row) => "body" in row).length;
      return result;
    };
    Object.assign(service, { database, schemas: new SchemaRegistry(database) });
  });
  afterAll(() => service.database.end());
  return service;
}
