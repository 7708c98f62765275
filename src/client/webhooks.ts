import { listInSchema, type Paged } from "./cursors.ts";
import type { InSchema, ListOptions } from "./options.ts";
import { at, type Transport } from "./transport.ts";
import type * as T from "./types.ts";

export const webhookCalls = (http: Transport) => ({
  /** `after` is a cursor of the feed, or "start" for all of it. Only this answer holds the `secret`. */
  create: (url: string, { after, ...options }: InSchema & { after?: string } = {}): Promise<T.NewWebhook> =>
    http.json({ path: "/webhooks", options: http.inSchema(options), body: { json: { url, after } } }),
  list: (options?: ListOptions): Paged<T.Webhook> => listInSchema(http, "/webhooks", options),
  /** Tries a failing or stopped one again now. */
  retry: async (id: string, options?: InSchema): Promise<T.Webhook> =>
    http.json({ method: "POST", path: at`/webhooks/${id}/retry`, options: http.inSchema(options) }),
  delete: async (id: string, options?: InSchema): Promise<void> =>
    http.json({ method: "DELETE", path: at`/webhooks/${id}`, options: http.inSchema(options) }),
});
