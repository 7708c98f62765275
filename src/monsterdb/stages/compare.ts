import { z } from "zod";
import { openFuzzy } from "../collections/open.ts";
import { define, document, options } from "../definition.ts";
import { mapped } from "../streams.ts";

export const compare = define(
  {
    usage: "compare({with})",
    does: "adds Match: the verdict against the given record",
    takes: z.tuple([options({ with: document })]),
  },
  ([given], { run, collection }) => ({
    async *pipe(input) {
      const records = await openFuzzy(run, collection, "compare");
      const { engine } = records.schema;
      const other = await records.placeOne(given.with);
      yield* mapped(input, async (each) => {
        const { record, row } = await records.placeOne(each);
        const profile = engine.standardise(record, row);
        const against = engine.standardise(other.record, other.row ?? { table: profile.table });
        return { ...each, Match: engine.compare(profile, against) };
      });
    },
  }),
);
