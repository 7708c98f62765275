import { z } from "zod";
import { Problem } from "../../problem.ts";
import { ownId } from "../../service/ids.ts";
import { drawAudit, getAudit, listAudits } from "../../service/stewardship/audits.ts";
import { getEdit, listEdits } from "../../service/stewardship/edit-list.ts";
import { editBatch, undoEdit } from "../../service/stewardship/edits.ts";
import { authorOf } from "../access.ts";
import { inSchema, paged, schemaOfId, text } from "../parameters.ts";
import { route } from "../route.ts";
import { page } from "../shapes/common.ts";
import { audit, auditSummary, edit, outcome } from "../shapes/edits.ts";
import { by, editing, editRequest, performed, remark, schemaOfAct, verdict, whoAndWhen } from "../stewardship.ts";

const MOST_ACTS = 1000;
const MOST_AUDITED = 1000;

const value = z.unknown().describe("Any JSON. Null says that the field has no value.");

const act = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("accept"), review: text, rival: text.optional() }),
  z.strictObject({ type: z.literal("reject"), review: text }),
  z.strictObject({ type: z.literal("decide"), a: text, b: text, verdict, replace: z.boolean().optional() }),
  z.strictObject({ type: z.literal("withdraw"), decision: text }),
  z.strictObject({ type: z.literal("detach"), record: text }),
  z.strictObject({ type: z.literal("merge"), entity: text, with: text }),
  z.strictObject({ type: z.literal("override"), entity: text, field: text, value: value.optional() }),
]);

const anEdit = { role: "reviewer", query: editing, replies: { 200: outcome } } as const;

export const routes = [
  route({
    ...anEdit,
    method: "post",
    paths: ["/records/:_id/detach"],
    summary: "Take a record out of its entity",
    body: remark.default({}),
    handle: async (call) => ({ body: await performed(call, { type: "detach", record: call.params._id! }) }),
  }),
  route({
    ...anEdit,
    method: "post",
    paths: ["/entities/:id/merge"],
    summary: "Make two entities one",
    body: remark.extend({ with: text.describe("The other entity's id.") }),
    handle: async (call) => ({
      body: await performed(call, { type: "merge", entity: call.params.id!, with: call.body.with }),
    }),
  }),
  route({
    ...anEdit,
    method: "put",
    paths: ["/entities/:id/overrides/:field"],
    summary: "Set a golden value by hand",
    body: remark.extend({ value: value.optional() }),
    async handle(call) {
      const { params, body } = call;
      if (body.value === undefined) throw new Problem(422, "The body needs a value. DELETE withdraws an override.");
      return {
        body: await performed(call, { type: "override", entity: params.id!, field: params.field!, value: body.value }),
      };
    },
  }),
  route({
    ...anEdit,
    method: "delete",
    paths: ["/entities/:id/overrides/:field"],
    summary: "Withdraw an override",
    query: editing.extend({ by }),
    handle: async (call) => ({
      body: await performed(call, { type: "override", entity: call.params.id!, field: call.params.field! }),
    }),
  }),
  route({
    ...anEdit,
    method: "post",
    paths: ["/edits"],
    summary: "Do several things as one edit, whole or not at all",
    body: remark.extend({
      acts: z.array(act).min(1).max(MOST_ACTS),
      skipConflicts: z
        .boolean()
        .optional()
        .describe("Pass over the accepts that would, together, put conflicting records into one entity."),
    }),
    async handle(call) {
      const { acts, skipConflicts } = call.body;
      const request = { ...editRequest(call), skipConflicts };
      return { body: await editBatch(call.service, await schemaOfAct(call, acts[0]!), acts, request) };
    },
  }),
  route({
    method: "get",
    paths: ["/edits"],
    summary: "List what people did, the newest first",
    role: "reader",
    query: paged.extend({ ...whoAndWhen, kind: edit.shape.kind.optional() }),
    replies: { 200: page(edit) },
    async handle({ service, query }) {
      const schema = await service.schemas.get(query.schema);
      const record = query.record === undefined ? undefined : ownId(schema, "record", query.record);
      return { body: await listEdits(service, schema, { ...query, record }) };
    },
  }),
  route({
    method: "get",
    paths: ["/edits/:id"],
    summary: "Read an edit",
    role: "reader",
    query: inSchema,
    replies: { 200: edit },
    handle: async ({ service, query, params: { id = "" } }) => ({
      body: await getEdit(service, await schemaOfId(service, query.schema, "edit", id), id),
    }),
  }),
  route({
    method: "delete",
    paths: ["/edits/:id"],
    summary: "Undo an edit whole",
    role: "reviewer",
    query: editing.extend({ by }),
    replies: { 204: {} },
    async handle(call) {
      const { service, query, params } = call;
      await undoEdit(
        service,
        await schemaOfId(service, query.schema, "edit", params.id),
        params.id!,
        editRequest(call),
      );
      return { status: 204 };
    },
  }),
  route({
    method: "post",
    paths: ["/audits"],
    summary: "Draw merged pairs at random, for people to judge",
    role: "reviewer",
    query: inSchema,
    body: z.object({ size: z.number().int().min(1).max(MOST_AUDITED), by }),
    replies: { 201: audit },
    handle: async ({ service, caller, query, body }) => ({
      status: 201,
      body: await drawAudit(service, await service.schemas.get(query.schema), body.size, authorOf(caller, body.by)),
    }),
  }),
  route({
    method: "get",
    paths: ["/audits"],
    summary: "List audits, the newest first",
    role: "reader",
    query: paged,
    replies: { 200: page(auditSummary) },
    handle: async ({ service, query }) => ({
      body: await listAudits(service, await service.schemas.get(query.schema), query),
    }),
  }),
  route({
    method: "get",
    paths: ["/audits/:id"],
    summary: "Read an audit's pairs, and the precision that their verdicts show",
    role: "reader",
    query: inSchema,
    replies: { 200: audit },
    handle: async ({ service, query, params: { id = "" } }) => ({
      body: await getAudit(service, await schemaOfId(service, query.schema, "audit", id), id),
    }),
  }),
];
