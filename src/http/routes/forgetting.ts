import { z } from "zod";
import { Problem } from "../../problem.ts";
import { eraseEntity } from "../../service/ingest/erase.ts";
import { untilMatched } from "../../service/ingest/jobs.ts";
import { liftSuppression, listSuppressions } from "../../service/ingest/suppression.ts";
import { removeSchema } from "../../service/schemas/remove.ts";
import { flag, inSchema, paged, schemaOfId, text } from "../parameters.ts";
import { route } from "../route.ts";
import { page } from "../shapes/common.ts";
import { suppression } from "../shapes/status.ts";

export const routes = [
  route({
    method: "delete",
    paths: ["/entities/:id"],
    summary: "Erase each record of an entity, with its past",
    role: "writer",
    query: inSchema.extend({
      erase: flag.describe("Must be true, as nothing can undo it."),
      suppress: flag.describe("Keeps its records' identities out from then on."),
      wait: flag.describe("Answers once entities, reviews and the feed reflect it."),
    }),
    replies: { 204: {}, 307: z.object({ movedTo: z.string().describe("The entity that a retired id leads to.") }) },
    async handle({ service, query, request, signal, params: { id = "" } }) {
      const schema = await schemaOfId(service, query.schema, "entity", id);
      if (!query.erase) throw new Problem(422, "An entity can only be erased, which nothing can undo. Add erase=true.");
      const moved = await eraseEntity(service, schema, id, query.suppress);
      if (moved) {
        const location = `/entities/${moved.movedTo}${request.url.slice(request.url.indexOf("?"))}`;
        return { status: 307, headers: { location }, body: moved };
      }
      if (query.wait) await untilMatched(service, schema, signal, { exceptRebuilds: true });
      return { status: 204 };
    },
  }),
  route({
    method: "get",
    paths: ["/suppressions"],
    summary: "List the erased records that are kept out",
    role: "admin",
    query: paged,
    replies: { 200: page(suppression) },
    handle: async ({ service, query }) => ({
      body: await listSuppressions(service, await service.schemas.get(query.schema), query),
    }),
  }),
  route({
    method: "delete",
    paths: ["/suppressions/:_id"],
    summary: "Let an erased record's identity be stored again",
    role: "admin",
    query: inSchema,
    replies: { 204: {} },
    async handle({ service, query, params: { _id = "" } }) {
      await liftSuppression(service, await schemaOfId(service, query.schema, "record", _id), _id);
      return { status: 204 };
    },
  }),
  route({
    method: "delete",
    paths: ["/schemas/:name"],
    summary: "Remove a schema with all that it holds",
    role: "admin",
    query: z.object({ confirm: text.optional().describe("The schema's name once more.") }),
    replies: { 204: {} },
    async handle({ service, query, params }) {
      const schema = await service.schemas.get(params.name);
      if (query.confirm !== schema.name) {
        const confirm = `?confirm=${encodeURIComponent(schema.name)}`;
        throw new Problem(422, `This removes the schema with all its records and decisions. To do so, add ${confirm}.`);
      }
      await removeSchema(service, schema);
      return { status: 204 };
    },
  }),
];
