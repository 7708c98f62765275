import { z } from "zod";
import { cursorOffset, nextOffset } from "../../service/ids.ts";
import { createWebhook, deleteWebhook, listWebhooks, retryWebhook } from "../../service/webhooks/webhooks.ts";
import { inSchema, paged, text } from "../parameters.ts";
import { route } from "../route.ts";
import { page } from "../shapes/common.ts";
import { newWebhook, webhook } from "../shapes/webhooks.ts";

// Even the list is an admin's, since an address may hold a token.
export const routes = [
  route({
    method: "post",
    paths: ["/webhooks"],
    summary: "Have the change feed posted to an address",
    role: "admin",
    query: inSchema,
    body: z.object({
      url: text.max(2000).describe("Its origin must be in WEBHOOK_ALLOW."),
      after: text.optional().describe("A cursor of the feed, or `start` for all of it. Unset, it begins now."),
    }),
    replies: { 201: newWebhook },
    handle: async ({ service, query, body, caller }) => ({
      status: 201,
      body: await createWebhook(service, await service.schemas.get(query.schema), body, caller.name ?? "anonymous"),
    }),
  }),
  route({
    method: "get",
    paths: ["/webhooks"],
    summary: "List webhooks, with their state",
    role: "admin",
    query: paged,
    replies: { 200: page(webhook) },
    async handle({ service, query: { schema, cursor, limit } }) {
      const all = await listWebhooks(service, (await service.schemas.get(schema)).id);
      const [from, total] = [cursorOffset(cursor), all.length];
      return { body: { items: all.slice(from, from + limit), total, next: nextOffset(from, limit, total) } };
    },
  }),
  route({
    method: "post",
    paths: ["/webhooks/:id/retry"],
    summary: "Try a failing or stopped webhook again now",
    role: "admin",
    query: inSchema,
    replies: { 200: webhook },
    handle: async ({ service, query, params }) => ({ body: await retryWebhook(service, params.id!, query.schema) }),
  }),
  route({
    method: "delete",
    paths: ["/webhooks/:id"],
    summary: "Remove a webhook",
    role: "admin",
    query: inSchema,
    replies: { 204: {} },
    async handle({ service, query, params }) {
      await deleteWebhook(service, params.id!, query.schema);
      return { status: 204 };
    },
  }),
];
