import type { Sql, Transaction } from "../postgres/database.ts";

export interface WebhookRow {
  id: string;
  schemaId: number;
  url: string;
  secret: string;
  author: string;
  createdAt: Date;
  deliveredThrough: number;
  deliveredAt: Date | null;
  message: string | null;
  messageThrough: number | null;
  failures: number;
  failure: string | null;
  dueAt: Date | null;
  /** How many events the receiver has yet to take. */
  pending: number;
}

const SELECT = `SELECT w.id, w.schema_id AS "schemaId", url, secret, author, created_at AS "createdAt",
    delivered_through AS "deliveredThrough", delivered_at AS "deliveredAt", message, message_through AS "messageThrough",
    failures, failure, due_at AS "dueAt", last_change - delivered_through AS pending
  FROM webhooks w JOIN groupings USING (schema_id)`;
const IS_DUE = "due_at <= now() AND last_change > delivered_through";

export async function insertWebhook(
  sql: Sql,
  webhook: Pick<WebhookRow, "schemaId" | "url" | "secret" | "author" | "deliveredThrough">,
): Promise<string> {
  const { rows } = await sql.query<{ id: string }>(
    "INSERT INTO webhooks (schema_id, url, secret, author, delivered_through) VALUES ($1, $2, $3, $4, $5) RETURNING id",
    [webhook.schemaId, webhook.url, webhook.secret, webhook.author, webhook.deliveredThrough],
  );
  return rows[0]!.id;
}

/** Any text may be asked for. */
export const readWebhook = async (sql: Sql, id: string): Promise<WebhookRow | undefined> =>
  (await sql.query<WebhookRow>(`${SELECT} WHERE w.id::text = $1`, [id.replaceAll("\0", " ")])).rows[0];

export const listWebhookRows = async (sql: Sql, schemaId: number): Promise<WebhookRow[]> =>
  (await sql.query<WebhookRow>(`${SELECT} WHERE schema_id = $1 ORDER BY created_at, w.id`, [schemaId])).rows;

/** Those that have events to send and need not wait, the one that has waited longest first. */
export const dueWebhooks = async (sql: Sql): Promise<WebhookRow[]> =>
  (await sql.query<WebhookRow>(`${SELECT} WHERE ${IS_DUE} ORDER BY due_at`)).rows;

export async function deleteWebhookRow(sql: Sql, id: string): Promise<void> {
  await sql.query("DELETE FROM webhooks WHERE id = $1", [id]);
}

export async function makeDue(sql: Sql, id: string): Promise<void> {
  await sql.query("UPDATE webhooks SET due_at = now() WHERE id = $1", [id]);
}

/** Fixes the next message, unless one is in hand. */
export async function prepareMessage(sql: Sql, id: string, mostEvents: number): Promise<void> {
  await sql.query(
    `UPDATE webhooks w SET message = gen_random_uuid(), message_through = least(last_change, delivered_through + $2)
     FROM groupings g WHERE g.schema_id = w.schema_id AND w.id = $1 AND message IS NULL AND ${IS_DUE}`,
    [id, mostEvents],
  );
}

/**
 * The webhook, if it has a message that is due and no other server is sending it. The lock ends with the transaction, or
 * with its server. It is no row lock, so that removing a webhook or a schema never waits for a slow receiver.
 */
export async function claimMessage(transaction: Transaction, id: string): Promise<WebhookRow | undefined> {
  const { rows: locks } = await transaction.query<{ isOurs: boolean }>(
    `SELECT pg_try_advisory_xact_lock(hashtextextended($1, 0)) AS "isOurs"`,
    [`webhook ${id}`],
  );
  if (!locks[0]!.isOurs) return undefined;
  return (await transaction.query<WebhookRow>(`${SELECT} WHERE w.id = $1 AND message IS NOT NULL AND ${IS_DUE}`, [id]))
    .rows[0];
}

export async function noteDelivery(transaction: Transaction, id: string): Promise<void> {
  await transaction.query(
    `UPDATE webhooks SET delivered_through = message_through, delivered_at = clock_timestamp(), message = NULL,
       message_through = NULL, failures = 0, failure = NULL, due_at = clock_timestamp()
     WHERE id = $1`,
    [id],
  );
}

/** With no pause, the webhook is stopped. */
export async function noteFailure(transaction: Transaction, id: string, failure: string, pauseSeconds: number | null) {
  await transaction.query(
    `UPDATE webhooks SET failures = failures + 1, failure = $2, due_at = clock_timestamp() + make_interval(secs => $3)
     WHERE id = $1`,
    [id, failure, pauseSeconds],
  );
}
