import { z } from "zod";
import { Problem } from "../../problem.ts";
import { removeSchema } from "../../service/schemas/remove.ts";
import { makeFuzzy } from "../collections/make-fuzzy.ts";
import { openCollection } from "../collections/open.ts";
import { withPlainWriter } from "../collections/plain.ts";
import { define, document, nothing, path } from "../definition.ts";

const schemaAndRules = z.tuple([z.union([path, document]), z.union([path, document, z.array(z.unknown())]).optional()]);

export const COLLECTION_COMMANDS = {
  createCollection: define(
    { usage: "createCollection(name)", does: "makes an empty collection", role: "writer", takes: nothing },
    (_, { run, collection: name }) => ({
      async *source() {
        const isNew = !(await openCollection(run, name)).owner;
        if (isNew) await withPlainWriter(run, name, (writer) => writer.create());
        yield { name, created: isNew };
      },
    }),
  ),

  createFuzzyCollection: define(
    {
      usage: "createFuzzyCollection(name, definition or file, ruleMap?)",
      does: "makes a collection with a schema",
      role: "admin",
      takes: schemaAndRules,
    },
    ([definition, rules], { run, collection: name }) => ({
      async *source() {
        if ((await openCollection(run, name)).owner) throw new Problem(409, `${name} exists already: use applyFuzzy`);
        yield { name, schema: (await makeFuzzy(run, name, definition, rules)).schema, created: true };
      },
    }),
  ),

  applyFuzzy: define(
    {
      usage: "applyFuzzy(definition or file, ruleMap?)",
      does: "gives a collection a schema, or a new version of it",
      role: "admin",
      takes: schemaAndRules,
    },
    ([definition, rules], { run, collection: name }) => ({
      source: async () => [{ name, ...(await makeFuzzy(run, name, definition, rules)) }],
    }),
  ),

  drop: define(
    { usage: "drop()", does: "removes a collection with all that it holds", role: "writer", takes: nothing },
    (_, { run, collection: name }) => ({
      async *source() {
        const { schema, owner } = await openCollection(run, name);
        if (schema) {
          run.require("admin", "dropping a fuzzy collection");
          await removeSchema(run.service, schema);
        } else await withPlainWriter(run, name, (writer) => writer.drop());
        yield { name, dropped: owner !== undefined };
      },
    }),
  ),
};
