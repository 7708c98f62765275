import { z } from "zod";
import { countRows } from "../../store/collections/rows.ts";
import { openCollection } from "../collections/open.ts";
import { define, path } from "../definition.ts";
import type { Run } from "../run.ts";
import { counted } from "../streams.ts";

export const countStage = define(
  { usage: "count(name?)", does: "gives one {count}", takes: z.tuple([path.optional()]) },
  ([name = "count"], { run, collection, isFirst }) => {
    if (isFirst) return { source: async () => [{ [name]: await sizeOfCollection(run, collection) }] };
    return {
      async *pipe(input) {
        yield { [name]: await counted(input) };
      },
    };
  },
);

async function sizeOfCollection(run: Run, name: string): Promise<number> {
  const { sql, owner } = await openCollection(run, name);
  return owner ? countRows(sql, owner) : 0;
}
