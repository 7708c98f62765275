import { z } from "zod";
import { rebuildSchema } from "../../service/schemas/save.ts";
import { listIndexes, removeIndex } from "../../store/collections/indexes.ts";
import { changeIndexes, createIndex, fillIndex, indexNamed } from "../collections/indexing.ts";
import { ID_INDEX } from "../collections/narrowing.ts";
import { openCollection, openFuzzy } from "../collections/open.ts";
import { define, document, nothing, options } from "../definition.ts";
import { invalid } from "../mistakes.ts";
import { shown, type Document } from "../operators/values.ts";
import type { Run } from "../run.ts";

const MOST_FIELDS = 32;
const STANDARDISED = "STD_1";

const storable = z
  .string()
  .regex(/^[^\p{Cc}\p{Cs}]{1,500}$/u, "expected 1 to 500 characters, none of them a control character");
const nameOf = (key: Document): string =>
  Object.entries(key)
    .map(([name, direction]) => `${name}_${shown(direction)}`)
    .join("_");
const indexName = z.union([z.string(), document.transform(nameOf)]);

const fuzzyIndexNames = async (run: Run, name: string): Promise<string[]> =>
  (await openCollection(run, name)).schema?.engine.indexes.map((index) => index.indexName) ?? [];

async function refuseBuiltIn(run: Run, collection: string, name: string): Promise<void> {
  if (name === ID_INDEX) throw invalid(`${ID_INDEX} is built in`);
  if (name === STANDARDISED || (await fuzzyIndexNames(run, collection)).includes(name)) {
    throw invalid(`${name} belongs to the schema: applyFuzzy changes it`);
  }
}

export const INDEX_COMMANDS = {
  createIndex: define(
    {
      usage: "createIndex({field: 1, …}, {name?, unique?, sparse?}?)",
      does: "indexes fields",
      role: "writer",
      takes: z.tuple([
        document,
        options({
          name: storable.optional(),
          unique: z.boolean().optional(),
          sparse: z.boolean().optional(),
        }).optional(),
      ]),
    },
    ([key, { name = nameOf(key), unique = false, sparse = false } = {}], { run, collection }) => {
      const paths = Object.keys(key);
      if (Object.values(key).some((kind) => kind === "2d" || kind === "2dsphere"))
        throw invalid("there is no index of places: $near and $geoWithin work without one");
      const { data: directions } = z
        .array(z.literal([1, 0, -1]))
        .min(1)
        .max(MOST_FIELDS)
        .safeParse(Object.values(key));
      if (!directions) throw invalid(`an index has 1 to ${MOST_FIELDS} fields, each with 1, 0 or -1`);
      const stray = [...paths, name].find((each) => !storable.safeParse(each).success || each.startsWith("$"));
      if (stray !== undefined) throw invalid(`${shown(stray)} cannot name an index or its field`);
      return {
        async *source() {
          await refuseBuiltIn(run, collection, name);
          const wanted = { name, paths, directions, unique, sparse };
          yield { name, created: await changeIndexes(run, collection, (indexed) => createIndex(run, indexed, wanted)) };
        },
      };
    },
  ),

  listIndexes: define(
    { usage: "listIndexes()", does: "gives {name, key, unique} for each index", takes: nothing },
    (_, { run, collection }) => ({
      async *source() {
        const { sql, owner, schema } = await openCollection(run, collection);
        if (!owner) return;
        yield { name: ID_INDEX, key: { _id: 1 }, unique: true };
        for (const { name, paths, directions, unique, sparse } of await listIndexes(sql, owner)) {
          const key = Object.fromEntries(paths.map((each, at) => [each, directions[at]]));
          yield { name, key, unique, ...(sparse && { sparse }) };
        }
        for (const index of schema?.engine.schema.Indexes ?? []) {
          yield { name: index.indexName, key: { [index.purposeName]: "fuzzy" }, unique: false };
        }
      },
    }),
  ),

  dropIndex: define(
    { usage: "dropIndex(name)", does: "removes an index", role: "writer", takes: z.tuple([indexName]) },
    ([name], { run, collection }) => ({
      async *source() {
        await refuseBuiltIn(run, collection, name);
        await changeIndexes(run, collection, (indexed) => removeIndex(indexed.sql, indexNamed(indexed, name)));
        yield { name, dropped: true };
      },
    }),
  ),

  rebuildIndex: define(
    {
      usage: "rebuildIndex(name)",
      does: "makes an index again; STD_1 or a fuzzy index starts a rebuild of the schema",
      role: "admin",
      takes: z.tuple([indexName]),
    },
    ([name], { run, collection }) => ({
      async *source() {
        const fuzzyNames = await fuzzyIndexNames(run, collection);
        if (name === STANDARDISED || fuzzyNames.includes(name)) {
          const { schema } = await openFuzzy(run, collection, name);
          return yield { name, job: await rebuildSchema(run.service, schema, run.caller.name) };
        }
        await refuseBuiltIn(run, collection, name);
        await changeIndexes(run, collection, (indexed) =>
          fillIndex(run, indexed, indexNamed(indexed, name, fuzzyNames)),
        );
        yield { name, rebuilt: true };
      },
    }),
  ),
};
