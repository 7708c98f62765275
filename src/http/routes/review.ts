import { z } from "zod";
import { REVIEW_REASONS } from "../../entities/reviews.ts";
import { decide, decisionOf, pageOfDecisions, withdraw } from "../../service/stewardship/decisions.ts";
import { ownId } from "../../service/ids.ts";
import { decideReview, listReviews, REVIEW_STATUSES } from "../../service/stewardship/review.ts";
import { authorOf } from "../access.ts";
import { flag, inSchema, paged, schemaOfId, text } from "../parameters.ts";
import { route } from "../route.ts";
import { page } from "../shapes/common.ts";
import { decision, review } from "../shapes/entities.ts";

const score = z.coerce.number().min(0).max(100).optional();
const verdict = z.enum(["same", "different"]);
const by = text.max(200).optional().describe("Who decided. With API_KEYS it is the key's name.");
const remark = z.object({ note: text.max(10_000).optional(), by });

const ANSWERS = {
  accept: {
    summary: "Say that an open pair is one entity",
    rival: text.optional().describe("In an ambiguous item, the _id of the rival that the record is. Unset, it is b."),
  },
  reject: {
    summary: "Say that an open pair is two entities, or that an ambiguous record is none of its rivals",
    rival: z.never("A rejection is of all rivals. For one of them, use POST /decisions.").optional(),
  },
};

const reviewRoute = (action: "accept" | "reject") =>
  route({
    method: "post",
    paths: [`/review/:id/${action}`],
    summary: ANSWERS[action].summary,
    role: "reviewer",
    query: inSchema,
    body: remark.extend({ rival: ANSWERS[action].rival }).default({}),
    replies: {
      200: z.object({
        decision,
        decisions: z
          .array(decision)
          .describe("All that were made: rejecting an ambiguous item makes one for each rival."),
      }),
    },
    async handle({ service, caller, query, body, params: { id = "" } }) {
      const schema = await schemaOfId(service, query.schema, "record", id.split("-")[0]);
      const ruling = {
        verdict: action === "accept" ? "same" : "different",
        by: authorOf(caller, body.by),
        note: body.note,
      } as const;
      const decisions = await decideReview(service, schema, id, ruling, body.rival);
      return { body: { decision: decisions[0]!, decisions } };
    },
  });

export const routes = [
  route({
    method: "get",
    paths: ["/review"],
    summary: "List the pairs that want a person's decision",
    role: "reader",
    query: paged.extend({
      status: z.enum(REVIEW_STATUSES).default("open"),
      order: z
        .enum(["highest", "lowest", "informative"])
        .default("highest")
        .describe("By score, or nearest to even odds first."),
      table: text.optional().describe("Either record's table."),
      system: text.optional().describe("Either record's system."),
      rule: z.coerce.number().int().min(0).max(32_767).optional().describe("The deciding rule's order."),
      reason: z.enum(REVIEW_REASONS).optional(),
      minScore: score,
      maxScore: score,
    }),
    replies: { 200: page(review) },
    handle: async ({ service, query }) => ({
      body: await listReviews(service, await service.schemas.get(query.schema), query),
    }),
  }),
  reviewRoute("accept"),
  reviewRoute("reject"),
  route({
    method: "post",
    paths: ["/decisions"],
    summary: "Decide on any two records",
    role: "reviewer",
    query: inSchema,
    body: remark.extend({ a: text, b: text, verdict }),
    replies: { 201: z.object({ decision }) },
    async handle({ service, caller, query, body, signal }) {
      const schema = await schemaOfId(service, query.schema, "record", body.a);
      const ruling = { verdict: body.verdict, by: authorOf(caller, body.by), note: body.note };
      return { status: 201, body: { decision: await decide(service, schema, [body.a, body.b], ruling, signal) } };
    },
  }),
  route({
    method: "get",
    paths: ["/decisions"],
    summary: "List decisions, the newest first",
    role: "reader",
    query: paged.extend({
      verdict: verdict.optional(),
      record: text.optional().describe("Only those that name this _id."),
      withdrawn: flag.describe("Lists the withdrawn ones instead."),
    }),
    replies: { 200: page(decision) },
    async handle({ service, query }) {
      const schema = await service.schemas.get(query.schema);
      const record = query.record === undefined ? undefined : ownId(schema, "record", query.record);
      const page = await pageOfDecisions(service, schema, { ...query, record });
      return { body: { ...page, items: page.items.map(decisionOf) } };
    },
  }),
  route({
    method: "delete",
    paths: ["/decisions/:id"],
    summary: "Withdraw a decision",
    role: "reviewer",
    query: inSchema.extend({ by }),
    replies: { 204: {} },
    async handle({ service, caller, query, params: { id = "" } }) {
      await withdraw(service, await schemaOfId(service, query.schema, "decision", id), id, authorOf(caller, query.by));
      return { status: 204 };
    },
  }),
];
