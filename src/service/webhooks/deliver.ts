// Posts the change feed to webhooks. Events are committed with the grouping that empties the outbox, and a webhook's
// place among them moves only after its receiver has answered. So a crash may repeat a message, and never loses one.
import { Problem } from "../../problem.ts";
import {
  claimMessage,
  dueWebhooks,
  noteDelivery,
  noteFailure,
  prepareMessage,
  type WebhookRow,
} from "../../store/entities/webhooks.ts";
import { inTransaction } from "../../store/postgres/database.ts";
import { publicId } from "../ids.ts";
import { listChanges } from "../read/changes.ts";
import { warnSparingly } from "../runtime/log.ts";
import { repeat } from "../runtime/repeat.ts";
import type { Service } from "../service.ts";
import { backOff, type Failure, postMessage } from "./post.ts";
import { isAllowed } from "./webhooks.ts";

const LOOK_EVERY_MS = 250;
const EVENTS_A_MESSAGE = 100;
/** Each holds a database connection while it waits for its receiver. */
const SENDERS = 4;
/** After this long, a webhook that is far behind lets the others have a turn. */
const TURN_MS = 5000;

async function attempt(service: Service, webhook: WebhookRow, stopping: AbortSignal): Promise<Failure | undefined> {
  const { schemaId, message, messageThrough, deliveredThrough, failures } = webhook;
  try {
    const schema = await service.schemas.byId(schemaId);
    if (!schema) throw new Problem(404, "The schema has been removed.");
    const page = { after: publicId("change", deliveredThrough), limit: messageThrough! - deliveredThrough };
    const { items } = await listChanges(service, schema, page);
    const body = JSON.stringify({ schema: schema.name, items });
    return await postMessage(webhook, { id: `msg_${message}`, body }, stopping);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { cause: error.message, pauseSeconds: backOff(failures) };
  }
}

/** Says whether a message was delivered. */
async function deliverNext(service: Service, id: string, stopping: AbortSignal): Promise<boolean> {
  await prepareMessage(service.database, id, EVENTS_A_MESSAGE);
  return inTransaction(service.database, async (transaction) => {
    const webhook = await claimMessage(transaction, id);
    if (!webhook) return false;
    const failure = await attempt(service, webhook, stopping);
    if (failure) {
      await noteFailure(transaction, id, failure.cause, failure.pauseSeconds);
      service.log.warn({ webhook: id, failures: webhook.failures + 1, cause: failure.cause }, "a webhook failed");
    } else await noteDelivery(transaction, id);
    return !failure;
  });
}

/** Delivers until the returned function is called. Any number of servers may do so at once. */
export function deliverWebhooks(service: Service): () => Promise<void> {
  if (service.settings.webhookAllow.length === 0) return () => Promise.resolve();
  const stopping = new AbortController();
  const turns = new Map<string, Promise<void>>();
  const warn = warnSparingly(service.log, "cannot deliver to a webhook; trying again");

  async function takeTurn(id: string): Promise<void> {
    const end = performance.now() + TURN_MS;
    try {
      while (performance.now() < end && (await deliverNext(service, id, stopping.signal)));
    } catch (error) {
      if (!stopping.signal.aborted) warn(error);
    }
    turns.delete(id);
  }

  const stopLooking = repeat(LOOK_EVERY_MS, service.log, "look for webhooks that are due", async () => {
    for (const { id, url } of await dueWebhooks(service.database)) {
      if (turns.size < SENDERS && !turns.has(id) && isAllowed(service, url)) turns.set(id, takeTurn(id));
    }
  });
  return async () => {
    await stopLooking();
    stopping.abort();
    await Promise.all(turns.values());
  };
}
