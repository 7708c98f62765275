import { identifyRows } from "../../src/columns/identities.ts";
import { datasetOf } from "../../src/columns/load.ts";
import { groupRows } from "../../src/dedupe/matching.ts";
import { compile } from "../../src/index.ts";
import { RowResolver } from "../../src/resolve/rows.ts";
import { eitherDefinition } from "./support.js";

test("decisions name rows, whatever the order of their identities, and a decided pair is not in doubt", async () => {
  const engine = compile(eitherDefinition());
  const rows = await datasetOf([
    { id: "d", name: "Marzen" },
    { id: "a", name: "Marzen" },
    { id: "c", name: "Quolt" },
    { id: "b", name: "Pravendish" },
  ]);
  const identities = identifyRows(rows, engine, {});
  const resolver = new RowResolver(rows, identities, engine, { threads: 1 });
  const { entityOf, doubtful } = await groupRows(engine, identities, await resolver.resolve(engine), [
    { a: 0, b: 1, verdict: "different" },
    { a: 0, b: 2, verdict: "same" },
  ]).finally(() => resolver.close());
  expect([[...entityOf], doubtful]).toEqual([[3, 1, 3, 2], 0]);
});
