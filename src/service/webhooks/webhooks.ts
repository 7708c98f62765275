import { Problem } from "../../problem.ts";
import { lastChangeOf } from "../../store/entities/changes.ts";
import {
  deleteWebhookRow,
  insertWebhook,
  listWebhookRows,
  makeDue,
  readWebhook,
  type WebhookRow,
} from "../../store/entities/webhooks.ts";
import { cursorId, notFound, publicId } from "../ids.ts";
import { listChanges } from "../read/changes.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Service } from "../service.ts";
import { newSecret } from "./post.ts";

export const isAllowed = ({ settings }: Service, url: string): boolean =>
  settings.webhookAllow.includes(new URL(url).origin);

function checkedUrl(service: Service, text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Problem(422, "The url must be an address that starts with http:// or https://.");
  if (!isAllowed(service, url.href)) throw new Problem(403, `${url.origin} is not in WEBHOOK_ALLOW.`);
  if (url.username || url.password)
    throw new Problem(422, "The url may hold no user or password. A receiver knows the sender by its signature.");
  return url.href;
}

function statusOf(service: Service, { url, dueAt, failures }: WebhookRow) {
  if (!isAllowed(service, url)) return "blocked" as const;
  if (dueAt === null) return "stopped" as const;
  return failures > 0 ? ("failing" as const) : ("active" as const);
}

function webhookOf(service: Service, row: WebhookRow) {
  const { id, url, pending, failures, failure, deliveredAt, createdAt } = row;
  const status = statusOf(service, row);
  return {
    id,
    url,
    status,
    pending,
    cursor: publicId("change", row.deliveredThrough),
    deliveredAt,
    failures,
    failure,
    retryAt: status === "failing" ? row.dueAt : null,
    by: row.author,
    createdAt,
  };
}

export type Webhook = ReturnType<typeof webhookOf>;

/** The change after which a new webhook begins. */
async function placeAfter(service: Service, schema: LiveSchema, after: string | undefined): Promise<number> {
  const now = await lastChangeOf(service.database, schema.id);
  if (after === undefined) return now;
  // The feed refuses a cursor that it cannot go on from, and knows the oldest event that is kept.
  const [first] = (await listChanges(service, schema, { after: after === "start" ? undefined : after, limit: 1 }))
    .items;
  return first ? cursorId(schema, "change", first.cursor)! - 1 : now;
}

/** Only this answer holds the secret. */
export async function createWebhook(
  service: Service,
  schema: LiveSchema,
  wanted: { url: string; after?: string | undefined },
  author: string,
): Promise<Webhook & { secret: string }> {
  const url = checkedUrl(service, wanted.url);
  const deliveredThrough = await placeAfter(service, schema, wanted.after);
  const secret = newSecret();
  const id = await insertWebhook(service.database, { schemaId: schema.id, url, secret, author, deliveredThrough });
  return { ...webhookOf(service, await requireWebhook(service, id)), secret };
}

export const listWebhooks = async (service: Service, schemaId: number): Promise<Webhook[]> =>
  (await listWebhookRows(service.database, schemaId)).map((row) => webhookOf(service, row));

async function requireWebhook({ database, schemas }: Service, id: string, schemaName?: string): Promise<WebhookRow> {
  const schema = schemaName === undefined ? undefined : await schemas.get(schemaName);
  const row = await readWebhook(database, id);
  if (!row || (schema && schema.id !== row.schemaId)) throw notFound("webhook", id);
  return row;
}

export async function deleteWebhook(service: Service, id: string, schemaName: string | undefined): Promise<void> {
  await requireWebhook(service, id, schemaName);
  await deleteWebhookRow(service.database, id);
}

/** Ends a webhook's pause, or starts one again that was stopped. */
export async function retryWebhook(service: Service, id: string, schemaName: string | undefined): Promise<Webhook> {
  await requireWebhook(service, id, schemaName);
  await makeDue(service.database, id);
  return webhookOf(service, await requireWebhook(service, id));
}
