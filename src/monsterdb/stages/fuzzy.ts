import { z } from "zod";
import { openFuzzy } from "../collections/open.ts";
import { define, document } from "../definition.ts";
import { findFuzzy, fuzzyIndexNamed, matchesOf } from "../matching/matches.ts";
import { invalid } from "../mistakes.ts";
import { mapped } from "../streams.ts";

export const fuzzy = define(
  {
    usage: "fuzzy({Index?}) or fuzzy(record)",
    does: "gives {_id, Matches, Count} for each document, or starts from the matches of a record",
    takes: z.tuple([document.optional()]),
  },
  ([given = {}], { run, collection }) => {
    if (Object.keys(given).some((key) => key.toLowerCase() !== "index")) {
      if ("Index" in given) throw invalid("fuzzy takes either {Index} or a record");
      return { source: async () => findFuzzy(await openFuzzy(run, collection, "fuzzy"), given) };
    }
    const [indexName] = Object.values(given);
    if (indexName !== undefined && typeof indexName !== "string") throw invalid("Index is the name of a fuzzy index");
    return {
      async *pipe(input) {
        const records = await openFuzzy(run, collection, "fuzzy");
        if (indexName !== undefined) fuzzyIndexNamed(records.schema.engine, indexName);
        yield* mapped(input, async (each) => matchesOf(records, await records.placeOne(each), indexName));
      },
    };
  },
);
