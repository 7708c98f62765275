import { openFuzzy } from "../collections/open.ts";
import { define, nothing } from "../definition.ts";
import { clustersOf } from "../matching/clusters.ts";

export const cluster = define(
  { usage: "cluster()", does: "groups the documents by the collection's rules: {_id, Members, Count}", takes: nothing },
  (_, { run, collection }) => ({
    async *pipe(input) {
      const clusters = await clustersOf(await openFuzzy(run, collection, "cluster"), input);
      for (const [position, members] of clusters.entries()) {
        await run.pace();
        const Members = members.map((member) => member.document);
        yield { _id: Members[0]?._id ?? position, Members, Count: Members.length };
      }
    },
  }),
);
