import { z } from "zod";
import { listChanges } from "../../service/read/changes.ts";
import { getEntity, listEntities } from "../../service/read/entities.ts";
import { inSchema, paged, schemaOfId, text } from "../parameters.ts";
import { route } from "../route.ts";
import { page } from "../shapes/common.ts";
import { change, entity, entitySummary } from "../shapes/entities.ts";

export const routes = [
  route({
    method: "get",
    paths: ["/entities"],
    summary: "List entities",
    role: "reader",
    query: paged.extend({
      minSize: z.coerce.number().int().min(1).default(1).describe("The fewest records; 2 lists the duplicates."),
    }),
    replies: { 200: page(entitySummary) },
    handle: async ({ service, query }) => ({
      body: await listEntities(service, await service.schemas.get(query.schema), query),
    }),
  }),
  route({
    method: "get",
    paths: ["/entities/:id"],
    summary: "Read an entity: its golden record, records and links",
    role: "reader",
    query: inSchema,
    replies: { 200: entity, 307: z.object({ movedTo: z.string().describe("The entity that a retired id leads to.") }) },
    async handle({ service, query, params: { id = "" } }) {
      const schema = await schemaOfId(service, query.schema, "entity", id);
      const body = await getEntity(service, schema, id);
      if (!("movedTo" in body)) return { body };
      return {
        status: 307,
        headers: { location: `/entities/${body.movedTo}?schema=${encodeURIComponent(schema.name)}` },
        body,
      };
    },
  }),
  route({
    method: "get",
    paths: ["/changes"],
    summary: "Follow the events of entities",
    role: "reader",
    query: paged.extend({ after: text.optional().describe("The cursor of the last event seen.") }),
    replies: { 200: page(change) },
    async handle({ service, query: { schema, after, cursor, limit } }) {
      return {
        body: await listChanges(service, await service.schemas.get(schema), {
          after: after || cursor || undefined,
          limit,
        }),
      };
    },
  }),
];
