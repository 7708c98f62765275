import { z } from "zod";
import type { KeyUse, SourceRecord } from "../../engine/types.ts";
import { compareRecords, matchAmong } from "../../service/read/compare.ts";
import { LIMITS } from "../../service/limits.ts";
import { matchRecords } from "../../service/read/match.ts";
import { flag, limit, record, recordOrList, recordsOf, withOrigin } from "../parameters.ts";
import { type Call, type Reply, route } from "../route.ts";
import { comparison, matches, matchesOfEach, pair } from "../shapes/records.ts";

const query = withOrigin.extend({ limit: limit(LIMITS.pageItems).describe("The most matches for each record.") });

async function answer(
  { service, params, query: asked, body, signal }: Call<z.infer<typeof query>, SourceRecord | SourceRecord[]>,
  use: KeyUse,
): Promise<Reply> {
  const schema = await service.schemas.get(asked.schema);
  const origin = { table: params.table ?? asked.table, system: asked.system };
  const results = await matchRecords(
    service,
    schema,
    recordsOf(body, LIMITS.matchRecords),
    { origin, use, limit: asked.limit },
    signal,
  );
  return { body: Array.isArray(body) ? { results } : results[0] };
}

export const routes = [
  route({
    method: "post",
    paths: ["/match", "/match/:table"],
    summary: "Find the stored records that match a record",
    role: "reader",
    query: query.extend({ among: flag.describe("Matches the records of an array with each other only.") }),
    body: recordOrList,
    replies: { 200: z.union([matches, matchesOfEach, z.object({ pairs: z.array(pair) })]) },
    async handle(call) {
      const { service, params, query: asked, body } = call;
      if (!asked.among) return answer(call, "match");
      const { engine } = await service.schemas.get(asked.schema);
      const origin = { table: params.table ?? asked.table, system: asked.system };
      return { body: { pairs: matchAmong(engine, recordsOf(body, LIMITS.amongRecords), origin) } };
    },
  }),
  route({
    method: "post",
    paths: ["/search", "/search/:table"],
    summary: "Find stored records by part of a record",
    role: "reader",
    query,
    body: recordOrList,
    replies: { 200: z.union([matches, matchesOfEach]) },
    handle: (call) => answer(call, "search"),
  }),
  route({
    method: "post",
    paths: ["/compare", "/compare/:table"],
    summary: "Score two records, and say why",
    role: "reader",
    query: withOrigin,
    body: z.object({ a: record, b: record }),
    replies: { 200: comparison },
    async handle({ service, params, query: { schema, table, system }, body: { a, b } }) {
      const { engine } = await service.schemas.get(schema);
      return { body: compareRecords(engine, [a, b], { table: params.table ?? table, system }) };
    },
  }),
];
