import { z } from "zod";
import { REVIEW_REASONS } from "../../entities/reviews.ts";
import { count, page } from "./common.ts";
import { comparison, ref, storedRecord } from "./records.ts";

const named = ref.extend({ label: z.string() });

const step = z.object({
  from: z.string().describe("The entity that the step leaves."),
  to: z.string(),
  type: z.string().describe("A rule's action, a reference's type, or `possible` for an open review."),
  direction: z.enum(["out", "in"]).optional().describe("Of a reference: `out` where `from` is the one that refers."),
  score: z.number().optional(),
  why: z.string().describe("The reason, in a sentence."),
  a: named.describe("The record of `from` that is related."),
  b: named.describe("The other entity's."),
  statedBy: ref.optional().describe("The record that holds the reference."),
});

const walk = {
  cut: z.boolean().describe("The walk met more relationships than it may read, so some are missing."),
  rebuilding: z.boolean().describe("A rebuild is running, so relationships by rule may be missing."),
};

export const related = step.omit({ to: true }).extend({ entityId: z.string(), depth: count }).meta({ id: "Related" });

export const neighbourhood = page(related).extend(walk);

export const path = z.object({ entities: z.array(z.string()), steps: z.array(step), ...walk }).meta({ id: "Path" });

export const whyNot = comparison
  .extend({
    reason: z.enum(["no shared key", ...REVIEW_REASONS, "different", "same entity", "pending"]),
    detail: z.string().describe("The reason, in words."),
    a: storedRecord,
    b: storedRecord,
  })
  .meta({ id: "WhyNot" });
