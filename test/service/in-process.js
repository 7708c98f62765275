// A server that matches nothing, and what it takes to run the matcher's steps in the test's own process.
import { groupRecords } from "../../src/entities/group.ts";
import { compareIdentities } from "../../src/entities/identity.ts";
import { groupingInput, resolveProfiles } from "../../src/resolve/in-memory.ts";
import { Matcher } from "../../src/service/matching/matcher.ts";
import { ROUND_SIZES } from "../../src/service/matching/sizes.ts";
import { SchemaRegistry } from "../../src/service/schemas/registry.ts";
import { connectionOf, openDatabase } from "../../src/store/postgres/database.ts";
import { TestServer } from "../support/server.js";

export const server = new TestServer([], {}, ["--no-worker"]);
export let database;
let count = 0;
beforeAll(async () => {
  await server.start();
  database = openDatabase(connectionOf(server.databaseUrl), () => undefined);
});
afterAll(async () => {
  await database?.end();
  await server.close();
});

/** Stores each batch under a new schema, and matches nothing yet. */
export async function stored(definition, batches) {
  const name = `rounds${++count}`;
  await server.put(`/schemas/${name}`, { ...definition, SchemaName: name });
  for (const batch of batches) if (batch.length > 0) await server.post(`/index?schema=${name}`, batch);
  const { rows } = await database.query("SELECT id FROM schemas WHERE name = $1", [name]);
  return new SchemaRegistry(database).byId(rows[0].id);
}

/** What a process needs to match. `logged` has what it says of its rounds. */
export function coreWith(sizes) {
  const logged = { linking: [], grouping: [], done: [] };
  const fail = (fields, message) => {
    throw new Error(`${message}: ${fields.err?.stack ?? JSON.stringify(fields)}`);
  };
  const log = { debug: (fields, step) => logged[step].push(fields), warn: fail, error: fail };
  const schemas = new SchemaRegistry(database, { isMatcher: true });
  return { database, schemas, log, logged, roundSizes: { ...ROUND_SIZES, ...sizes } };
}

export async function workOff(schema, sizes) {
  const core = coreWith(sizes);
  await new Matcher(core).work(schema.id);
  return core.logged;
}

export function groupsInMemory({ engine }, records) {
  const all = records.map((record) => ({ ...engine.identify(record), record })).sort(compareIdentities);
  const profiles = all.map((each) => engine.standardise(each.record, each));
  const groups = [];
  const { groupOf } = groupRecords(engine, groupingInput(resolveProfiles(engine, profiles)));
  for (const [at, { key }] of all.entries()) (groups[groupOf[at]] ??= []).push(key);
  return groups.flatMap((keys) => keys.sort().join(" ")).sort();
}
