import { z } from "zod";
import { rebuildSchema, saveSchema } from "../../service/schemas/save.ts";
import { listSchemas, listSchemaVersions, readSchemaSource } from "../../service/schemas/list.ts";
import { authorOf } from "../access.ts";
import { readText } from "../body.ts";
import { flag, inSchema } from "../parameters.ts";
import { route } from "../route.ts";
import { fields, page } from "../shapes/common.ts";
import { schemaSource, schemaStatus } from "../shapes/status.ts";

const whole = <Item>(items: Item[]) => ({ items, total: items.length, next: null });

export const routes = [
  route({
    method: "get",
    paths: ["/schemas"],
    summary: "List schemas, with their errors and warnings",
    role: "reader",
    replies: { 200: page(schemaStatus) },
    handle: async ({ service }) => ({ body: whole(await listSchemas(service)) }),
  }),
  route({
    method: "get",
    paths: ["/schemas/:name"],
    summary: "Read a schema",
    role: "reader",
    replies: { 200: fields },
    handle: async ({ service, params }) => ({
      body: (await readSchemaSource(service, await service.schemas.get(params.name))).definition,
    }),
  }),
  route({
    method: "get",
    paths: ["/schemas/:name/source"],
    summary: "Read a schema as it was typed, with who made each version",
    role: "reader",
    replies: { 200: schemaSource },
    async handle({ service, params }) {
      const schema = await service.schemas.get(params.name);
      const { source, version } = await readSchemaSource(service, schema);
      return { body: { source, version, versions: await listSchemaVersions(service, schema) } };
    },
  }),
  route({
    method: "put",
    paths: ["/schemas/:name"],
    summary: "Create or replace a schema, and match its records again",
    role: "admin",
    query: z.object({ create: flag.describe("Answers 409 where the schema exists, and leaves it as it is.") }),
    reads: { "application/json": fields },
    replies: { 200: schemaStatus },
    async handle({ service, caller, request, query, params: { name = "" } }) {
      await saveSchema(service, name, await readText(request), authorOf(caller), query.create ? null : undefined);
      return { body: (await listSchemas(service)).find((schema) => schema.name === name) };
    },
  }),
  route({
    method: "post",
    paths: ["/rebuild"],
    summary: "Standardise, key and match everything again",
    role: "admin",
    query: inSchema,
    replies: { 202: z.object({ job: z.string() }) },
    async handle({ service, caller, query }) {
      return {
        status: 202,
        body: { job: await rebuildSchema(service, await service.schemas.get(query.schema), authorOf(caller)) },
      };
    },
  }),
];
