import { importFile } from "../../service/import-file.ts";
import { listSamples, loadSample } from "../../service/samples.ts";
import { authorOf } from "../access.ts";
import { bytesOf } from "../body.ts";
import { withOrigin } from "../parameters.ts";
import { route } from "../route.ts";
import { fileOptions } from "./index.ts";

export const routes = [
  route({
    method: "post",
    paths: ["/import"],
    summary: "Store a file that has no id column, under keys made from its rows' content",
    role: "writer",
    query: withOrigin.extend(fileOptions),
    handle: async ({ service, request, query: { schema, table, system, ...reading } }) => ({
      status: 202,
      body: await importFile(service, await service.schemas.get(schema), {
        bytes: bytesOf(request),
        origin: { table, system },
        reading: { ...reading, contentType: request.get("content-type") },
        dryRun: false,
      }),
    }),
  }),
  route({
    method: "get",
    paths: ["/samples"],
    summary: "List the shipped samples",
    role: "reader",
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
    handle: async ({ service, caller, params: { name = "" } }) => ({
      body: await loadSample(service, name, authorOf(caller)),
    }),
  }),
];
