import { getEntityHistory } from "../../service/read/entity-history.ts";
import { findEntities } from "../../service/read/find-entities.ts";
import { outlineOf } from "../../service/schemas/outline.ts";
import { getOverview } from "../../service/read/overview.ts";
import { inSchema, limit, paged, schemaOfId, text } from "../parameters.ts";
import { route } from "../route.ts";
import * as shape from "../shapes/explore.ts";

export const routes = [
  route({
    method: "get",
    paths: ["/overview"],
    summary: "Show how scores, entity sizes and systems are spread",
    role: "reader",
    query: inSchema,
    replies: { 200: shape.overview },
    handle: async ({ service, query }) => ({
      body: await getOverview(service, await service.schemas.get(query.schema)),
    }),
  }),
  route({
    method: "get",
    paths: ["/schemas/:name/outline"],
    summary: "List a schema's tables, columns and rules, with defaults filled in",
    role: "reader",
    replies: { 200: shape.outline },
    handle: async ({ service, params }) => ({
      body: outlineOf((await service.schemas.get(params.name)).engine.schema),
    }),
  }),
  route({
    method: "get",
    paths: ["/search"],
    summary: "Find entities by typed text",
    role: "reader",
    query: paged.extend({
      q: text.trim().min(1).max(200).describe("Words or parts of words, a primary key, or an id."),
      limit: limit(25).describe(
        "The most entities from each of: keys, the schema's indexes, the records' text, and slips.",
      ),
    }),
    replies: { 200: shape.found },
    handle: async ({ service, query }) => ({
      body: await findEntities(service, await service.schemas.get(query.schema), query),
    }),
  }),
  route({
    method: "get",
    paths: ["/entities/:id/history"],
    summary: "List an entity's events and the decisions on its records, the newest first",
    role: "reader",
    query: inSchema.extend({ limit: limit(100) }),
    replies: { 200: shape.entityHistory },
    handle: async ({ service, query, params: { id = "" } }) => ({
      body: await getEntityHistory(service, await schemaOfId(service, query.schema, "entity", id), id, query.limit),
    }),
  }),
];
