import { z } from "zod";
import { count, time } from "./common.ts";

export const webhook = z
  .object({
    id: z.string(),
    url: z.string(),
    status: z
      .enum(["active", "failing", "stopped", "blocked"])
      .describe("`stopped`: the receiver answered 410. `blocked`: its origin is no longer in WEBHOOK_ALLOW."),
    pending: count.describe("The events that the receiver has yet to take."),
    cursor: z.string().describe("Its place in the change feed."),
    deliveredAt: time.nullable(),
    failures: count.describe("Attempts that have failed in a row."),
    failure: z.string().nullable().describe("Why the last one did."),
    retryAt: time.nullable(),
    by: z.string(),
    createdAt: time,
  })
  .meta({ id: "Webhook" });

export const newWebhook = webhook.extend({ secret: z.string().describe("Signs its messages. It is shown only here.") });
