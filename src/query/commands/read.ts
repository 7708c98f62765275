import { z } from "zod";
import { openReader, prepareFilter } from "../collections/find.ts";
import { openFuzzy } from "../collections/open.ts";
import { count, define, document, field, options, path, type Place, type Step } from "../definition.ts";
import { MAX_MATCHES } from "../limits.ts";
import { findFuzzy } from "../matching/matches.ts";
import { compileFilter } from "../operators/filter.ts";
import { parsePath } from "../operators/paths.ts";
import { compileProjection } from "../operators/projection.ts";
import { valuesAt } from "../operators/values.ts";
import { withoutRepeats } from "../spill.ts";
import { counted, mapped, sliced } from "../streams.ts";
import { countStage } from "../stages/count.ts";

const filterAndFields = z.tuple([document.optional(), document.optional()]);

const finding =
  (most: number) =>
  ([filter, fields = {}]: z.infer<typeof filterAndFields>, { run, collection }: Place): Step => {
    const [{ toCollection }, reshape] = [prepareFilter(run, filter), compileProjection(fields)];
    return { source: async () => mapped(sliced(await toCollection(collection), 0, most), reshape) };
  };

export const READ_COMMANDS = {
  find: define(
    { usage: "find(filter?, projection?)", does: "gives the documents that match", takes: filterAndFields },
    finding(Infinity),
  ),
  findOne: define(
    { usage: "findOne(filter?, projection?)", does: "gives the first document that matches", takes: filterAndFields },
    finding(1),
  ),

  findFuzzy: define(
    {
      usage: "findFuzzy(record, {table?, system?, limit?}?)",
      does: "gives the stored records that are like a record, the best first",
      takes: z.tuple([
        document,
        options({
          table: path.optional(),
          system: path.optional(),
          limit: count.min(1).max(MAX_MATCHES).optional(),
        }).optional(),
      ]),
    },
    ([record, settings], { run, collection }) => ({
      source: async () => findFuzzy(await openFuzzy(run, collection, "findFuzzy"), record, settings),
    }),
  ),

  count: define(
    {
      usage: "count(filter?)",
      does: "gives {count} of the documents that match",
      takes: z.tuple([document.optional()]),
    },
    ([filter = {}], place) => {
      if (Object.keys(filter).length === 0) return countStage.prepare([], place);
      const { toCollection } = prepareFilter(place.run, filter);
      return { source: async () => [{ count: await counted(await toCollection(place.collection)) }] };
    },
  ),

  distinct: define(
    {
      usage: "distinct(field, filter?)",
      does: "gives {value} for each value of a field",
      takes: z.tuple([field, document.optional()]),
    },
    ([name, filter], { run, collection }) => {
      const [{ toCollection }, within] = [prepareFilter(run, filter), parsePath(name)];
      async function* values() {
        for await (const each of await toCollection(collection)) {
          for (const value of valuesAt(each, within).flat()) if (value !== undefined) yield { value };
        }
      }
      return { source: () => withoutRepeats(run, values()) };
    },
  ),

  explain: define(
    {
      usage: "explain(filter?)",
      does: "says how a filter's documents are found",
      takes: z.tuple([document.optional()]),
    },
    ([filter = {}], { run, collection }) => {
      compileFilter(filter);
      return {
        async *source() {
          const reader = await openReader(run, collection);
          const narrowing = await reader.narrowingFor(filter);
          const [stage, indexes] = [narrowing ? "IXSCAN" : "COLLSCAN", narrowing?.indexNames ?? []];
          yield { collection, stage, indexes, postgres: await reader.explain(filter) };
        },
      };
    },
  ),
};
