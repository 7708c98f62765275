import { z } from "zod";
import { getJob, listJobs, listRejected, rejectedAsCsv, requireJob } from "../../service/ingest/jobs.ts";
import { undoLoad } from "../../service/ingest/undo.ts";
import { flag, inSchema, paged } from "../parameters.ts";
import { type Call, route } from "../route.ts";
import { page } from "../shapes/common.ts";
import * as shape from "../shapes/status.ts";

const schemaIfNamed = async ({ service, query }: Call<{ schema?: string | undefined }, undefined>) =>
  query.schema === undefined ? undefined : service.schemas.get(query.schema);

const jobOf = async (call: Call<{ schema?: string | undefined }, undefined>) =>
  requireJob(call.service, call.params.id!, await schemaIfNamed(call));

export const routes = [
  route({
    method: "get",
    paths: ["/jobs"],
    summary: "List a schema's jobs, the newest first",
    role: "reader",
    query: paged.extend({ files: flag.describe("Only the loads of files.") }),
    replies: { 200: page(shape.job) },
    handle: async ({ service, query }) => ({
      body: await listJobs(service, await service.schemas.get(query.schema), query),
    }),
  }),
  route({
    method: "get",
    paths: ["/jobs/:id"],
    summary: "Read a job's progress and counts",
    role: "reader",
    query: inSchema,
    replies: { 200: shape.job },
    handle: async (call) => ({ body: await getJob(call.service, call.params.id!, await schemaIfNamed(call)) }),
  }),
  route({
    method: "get",
    paths: ["/jobs/:id/rejected"],
    summary: "List or download all rows that a load refused",
    role: "reader",
    query: paged.extend({
      format: z.enum(["json", "csv"]).default("json").describe("CSV holds all rows, and has no pages."),
      raw: flag.describe("In CSV, leaves a cell that a spreadsheet would run as it is."),
    }),
    replies: { 200: { "application/json": page(shape.rejectedRow), "text/csv": null } },
    async handle(call) {
      const { service, query } = call;
      const job = await jobOf(call);
      if (query.format === "json") return { body: await listRejected(service, job, query) };
      return {
        headers: { "content-disposition": 'attachment; filename="rejected.csv"' },
        stream: { type: "text/csv", chunks: rejectedAsCsv(service, job, query) },
      };
    },
  }),
  route({
    method: "post",
    paths: ["/jobs/:id/undo"],
    summary: "Take a load back, restoring records, groups and ids",
    role: "writer",
    query: inSchema.extend({
      keepLater: flag.describe("Leaves the records that were changed since as they are. Without it, they are a 409."),
    }),
    replies: { 200: shape.undone },
    handle: async (call) => ({ body: await undoLoad(call.service, await jobOf(call), call.query, call.signal) }),
  }),
];
