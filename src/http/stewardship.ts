// What the routes of review, decisions and edits share.
import { z } from "zod";
import type { Act } from "../service/stewardship/acts.ts";
import { editOne, type EditRequest } from "../service/stewardship/edits.ts";
import type { IdKind } from "../service/ids.ts";
import { LIMITS } from "../service/limits.ts";
import { authorOf } from "./access.ts";
import { flag, inSchema, schemaOfId, text } from "./parameters.ts";
import type { Call } from "./route.ts";

const DAY_MS = 86_400_000;

export const verdict = z.enum(["same", "different"]);
export const by = text.max(LIMITS.authorLength).optional().describe("Who does it. With API_KEYS it is the key's name.");
export const remark = z.object({ note: text.max(LIMITS.noteLength).optional(), by });
export const editing = inSchema.extend({ dryRun: flag.describe("Says what would happen, and changes nothing.") });

/** A bare date is midnight in UTC, `later` days on. */
const moment = (later: number) =>
  z
    .union([z.iso.date(), z.iso.datetime({ offset: true })], "must be like 2026-03-31 or 2026-03-31T09:30:00Z")
    .transform((given) => new Date(Date.parse(given) + (given.includes("T") ? 0 : later * DAY_MS)))
    .optional();

export const whoAndWhen = {
  record: text.optional().describe("Only those that name this _id."),
  by: text.optional().describe("Only this person's."),
  from: moment(0).describe("From this date or time on."),
  to: moment(1).describe("Before this time, or until the end of this date in UTC."),
};

type EditCall = Call<z.infer<typeof editing> & z.infer<typeof remark>, z.infer<typeof remark> | undefined>;

export const editRequest = ({ caller, query, body, signal }: EditCall): EditRequest => ({
  by: authorOf(caller, body?.by ?? query.by),
  note: body?.note,
  dryRun: query.dryRun,
  signal,
});

/** The first id that an act names, which tells its schema. */
function firstId(act: Act): [IdKind, string | undefined] {
  if ("review" in act) return ["record", act.review.split("-")[0]];
  if ("entity" in act) return ["entity", act.entity];
  if ("decision" in act) return ["decision", act.decision];
  return ["record", "record" in act ? act.record : act.a];
}

export const schemaOfAct = ({ service, query }: EditCall, act: Act) =>
  schemaOfId(service, query.schema, ...firstId(act));

export const performed = async (call: EditCall, act: Act) =>
  editOne(call.service, await schemaOfAct(call, act), act, editRequest(call));
