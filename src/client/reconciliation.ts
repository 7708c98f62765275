import { toJson } from "./json.ts";
import type { CallOptions } from "./options.ts";
import { at, type Transport } from "./transport.ts";
import type * as T from "./types.ts";

export interface ReconciliationQuery {
  query?: string;
  type?: string | string[];
  limit?: number;
  properties?: { pid: string; v: unknown }[];
}

export function reconciliationCalls(http: Transport, schema: string) {
  const path = at`/reconcile/${schema}`;
  return {
    manifest: (options?: CallOptions): Promise<T.Manifest> => http.json({ path, options }),
    /** Each query's candidates, under the same key. */
    query: (queries: Record<string, ReconciliationQuery>, options?: CallOptions): Promise<T.Reconciled> =>
      http.json({ path, options, body: { form: { queries: toJson(queries) } } }),
    /** These properties of these entities. */
    extend: (ids: string[], properties: string[], options?: CallOptions): Promise<T.Extension> =>
      http.json({
        path,
        options,
        body: { form: { extend: toJson({ ids, properties: properties.map((id) => ({ id })) }) } },
      }),
    suggest: (
      kind: "entity" | "type" | "property",
      prefix: string,
      options?: CallOptions & { cursor?: number },
    ): Promise<T.Suggestions> => http.json({ path: path + at`/suggest/${kind}`, options: { ...options, prefix } }),
    properties: (options?: CallOptions & { type?: string; limit?: number }): Promise<T.Proposals> =>
      http.json({ path: `${path}/properties`, options }),
    /** An entity's page, as HTML. */
    preview: async (id: string, options?: CallOptions): Promise<string> =>
      http.text({ path: path + at`/preview/${id}`, options }),
  };
}
