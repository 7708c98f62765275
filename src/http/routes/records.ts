import { explainTogether } from "../../service/read/entities.ts";
import { eraseRecord } from "../../service/ingest/erase.ts";
import { untilMatched } from "../../service/ingest/jobs.ts";
import { LIMITS } from "../../service/limits.ts";
import { deleteRecord, getHistory, getRecord, listRecords } from "../../service/read/records.ts";
import { flag, inSchema, limit, paged, schemaOfId, text } from "../parameters.ts";
import { type Call, route } from "../route.ts";
import { page } from "../shapes/common.ts";
import { chain } from "../shapes/entities.ts";
import { linkedRecord, storedRecord, version } from "../shapes/records.ts";

const schemaOf = ({ service, query, params }: Call<{ schema?: string | undefined }, undefined>) =>
  schemaOfId(service, query.schema, "record", params._id);

export const routes = [
  route({
    method: "get",
    paths: ["/records"],
    summary: "List records, or find them by identity",
    role: "reader",
    query: paged.extend({ key: text.optional(), table: text.optional(), system: text.optional() }),
    replies: { 200: page(storedRecord) },
    handle: async ({ service, query }) => ({
      body: await listRecords(service, await service.schemas.get(query.schema), query),
    }),
  }),
  route({
    method: "get",
    paths: ["/records/:_id"],
    summary: "Read a record, with its links and relationships",
    role: "reader",
    query: inSchema,
    replies: { 200: linkedRecord },
    handle: async (call) => ({ body: await getRecord(call.service, await schemaOf(call), call.params._id!) }),
  }),
  route({
    method: "delete",
    paths: ["/records/:_id"],
    summary: "Delete a record",
    role: "writer",
    query: inSchema.extend({
      erase: flag.describe("Removes its past too."),
      suppress: flag.describe("Erases it, and keeps its identity out from then on."),
      wait: flag.describe("Answers once entities, reviews and the feed reflect it."),
    }),
    replies: { 204: {} },
    async handle(call) {
      const schema = await schemaOf(call);
      const { erase, suppress } = call.query;
      if (erase || suppress) await eraseRecord(call.service, schema, call.params._id!, suppress);
      else await deleteRecord(call.service, schema, call.params._id!);
      if (call.query.wait) await untilMatched(call.service, schema, call.signal, { exceptRebuilds: true });
      return { status: 204 };
    },
  }),
  route({
    method: "get",
    paths: ["/records/:_id/history"],
    summary: "List a record's versions",
    role: "reader",
    query: paged.extend({ limit: limit(LIMITS.pageItems) }),
    replies: { 200: page(version) },
    handle: async (call) => ({
      body: await getHistory(call.service, await schemaOf(call), call.params._id!, call.query),
    }),
  }),
  route({
    method: "get",
    paths: ["/records/:_id/why/:other"],
    summary: "Show the links and decisions that put two records into one entity",
    role: "reader",
    query: inSchema,
    replies: { 200: chain },
    handle: async (call) => ({
      body: await explainTogether(call.service, await schemaOf(call), call.params._id!, call.params.other!),
    }),
  }),
];
