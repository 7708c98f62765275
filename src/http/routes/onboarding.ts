import { z } from "zod";
import { installedClasses } from "../../engine/classes/registry.ts";
import type { MatchClassName } from "../../schema/types.ts";
import { inferFromFile } from "../../service/schemas/drafts/propose.ts";
import { indexFile } from "../../service/ingest/index-file.ts";
import { onceMatched } from "../../service/ingest/jobs.ts";
import { listSamples, loadSample } from "../../service/ingest/samples.ts";
import { authorOf } from "../access.ts";
import { bytesOf } from "../body.ts";
import { text, withOrigin } from "../parameters.ts";
import { route } from "../route.ts";
import { FILES, page } from "../shapes/common.ts";
import { inference, sample } from "../shapes/explore.ts";
import { indexedFile } from "../shapes/records.ts";
import { fileOptions, loadOptions } from "./index.ts";

const NO_CLASS = "none";

const correction = text
  .transform((given) => [given.slice(0, given.lastIndexOf(":")), given.slice(given.lastIndexOf(":") + 1)])
  .pipe(z.tuple([z.string(), z.enum([...installedClasses().keys(), NO_CLASS])]))
  .transform(([column, name]): [string, MatchClassName | null] => [column, name === NO_CLASS ? null : name]);

export const routes = [
  route({
    method: "post",
    paths: ["/infer"],
    summary: "Propose a schema for a file, and store nothing",
    role: "admin",
    query: z.object({
      id: text.optional().describe("The column that holds each row's key; empty for none. Unset, it is guessed."),
      source: text
        .optional()
        .describe("The column that holds each row's system; empty for none. Unset, it is guessed."),
      class: z
        .preprocess((given) => [given].flat(), z.array(correction))
        .optional()
        .describe(
          "COLUMN:CLASS compares a column as that match class, and COLUMN:none leaves it out. It may be repeated.",
        ),
      ...fileOptions,
    }),
    reads: FILES,
    replies: { 200: inference },
    async handle({ service, request, signal, query: { id, source, class: classes, ...options } }) {
      const reading = { ...options, contentType: request.get("content-type") };
      return { body: await inferFromFile(service, bytesOf(request), { id, source, classes, reading }, signal) };
    },
  }),
  route({
    method: "post",
    paths: ["/import"],
    summary: "Store a file that has no id column, under keys made from its rows' content",
    role: "writer",
    query: withOrigin.extend({
      ...fileOptions,
      ...loadOptions,
    }),
    reads: FILES,
    replies: { 200: indexedFile, 202: indexedFile },
    async handle({ service, request, signal, query }) {
      const { schema: name, table, system, wait, dryRun, snapshot, maxDelete, ...reading } = query;
      const schema = await service.schemas.get(name);
      const load = await indexFile(service, schema, {
        bytes: bytesOf(request),
        origin: { table, system },
        reading: { ...reading, contentType: request.get("content-type") },
        dryRun,
        snapshot,
        maxDelete,
        keyFromContent: true,
      });
      const body = wait && !dryRun ? await onceMatched(service, schema, load, signal) : load;
      return { status: wait || dryRun ? 200 : 202, body };
    },
  }),
  route({
    method: "get",
    paths: ["/samples"],
    summary: "List the shipped samples",
    role: "reader",
    replies: { 200: page(sample) },
    handle() {
      const items = listSamples();
      return Promise.resolve({ body: { items, total: items.length, next: null } });
    },
  }),
  route({
    method: "post",
    paths: ["/samples/:name"],
    summary: "Store and match a shipped sample, under a schema of its own",
    role: "admin",
    replies: { 200: z.object({ schema: z.string() }) },
    handle: async ({ service, caller, params: { name = "" } }) => ({
      body: await loadSample(service, name, authorOf(caller)),
    }),
  }),
];
