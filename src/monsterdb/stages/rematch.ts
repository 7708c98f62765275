import { parseBody } from "../../service/matching/profiles.ts";
import { openFuzzy } from "../collections/open.ts";
import { define, nothing } from "../definition.ts";
import { matchesOf } from "../matching/matches.ts";
import { invalid } from "../mistakes.ts";
import { shown } from "../operators/values.ts";
import { mapped } from "../streams.ts";

export const rematch = define(
  { usage: "rematch()", does: "matches each stored record again, and gives {_id, Matches, Count}", takes: nothing },
  (_, { run, collection }) => ({
    async *pipe(input) {
      const records = await openFuzzy(run, collection, "rematch");
      yield* mapped(input, async (each) => {
        const placed = await records.placeOne(each);
        if (!placed.row)
          throw invalid(`rematch needs records of ${collection}, and none has the _id ${shown(each._id)}`);
        return matchesOf(records, { ...placed, record: parseBody(placed.row.body) });
      });
    },
  }),
);
