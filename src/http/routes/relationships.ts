import { z } from "zod";
import { findPath, listRelated } from "../../service/read/relationships.ts";
import { explainApart } from "../../service/read/why-not.ts";
import { inSchema, paged, schemaOfId, text } from "../parameters.ts";
import { route } from "../route.ts";
import { neighbourhood, path, whyNot } from "../shapes/relationships.ts";

const steps = (usual: number) => z.coerce.number().int().min(1).max(100).default(usual);

const type = z
  .union([text, z.array(text)])
  .optional()
  .describe("Follows only relationships of this type. It may be given several times.");

const typesOf = (query: { type?: string | string[] | undefined }) =>
  query.type === undefined ? undefined : [query.type].flat();

export const routes = [
  route({
    method: "get",
    paths: ["/entities/:id/related"],
    summary: "List the entities that are related to one, the nearest first",
    role: "reader",
    query: paged.extend({
      depth: steps(1).describe("How many steps to walk."),
      type,
      direction: z.enum(["out", "in"]).optional().describe("Follows only references, and only this way."),
    }),
    replies: { 200: neighbourhood },
    async handle({ service, query, params: { id = "" } }) {
      const schema = await schemaOfId(service, query.schema, "entity", id);
      return { body: await listRelated(service, schema, id, { ...query, types: typesOf(query) }) };
    },
  }),
  route({
    method: "get",
    paths: ["/paths"],
    summary: "Find a shortest chain of relationships between two entities",
    role: "reader",
    query: inSchema.extend({ from: text, to: text, maxHops: steps(6), type }),
    replies: { 200: path },
    async handle({ service, query }) {
      const schema = await schemaOfId(service, query.schema, "entity", query.from);
      return { body: await findPath(service, schema, { ...query, types: typesOf(query) }) };
    },
  }),
  route({
    method: "get",
    paths: ["/records/:_id/why-not/:other"],
    summary: "Tell why two records are not in one entity",
    role: "reader",
    query: inSchema,
    replies: { 200: whyNot },
    async handle({ service, query, params: { _id = "", other = "" } }) {
      return { body: await explainApart(service, await schemaOfId(service, query.schema, "record", _id), _id, other) };
    },
  }),
];
