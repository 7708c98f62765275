import { loadRoutes } from "../load-routes.ts";
import { METRICS_TYPE, metricsText } from "../metrics.ts";
import { route } from "../route.ts";
import { fields } from "../shapes/common.ts";

let document: unknown;

export const routes = [
  route({
    method: "get",
    paths: ["/openapi.json"],
    summary: "Describe every route, in OpenAPI 3.1",
    role: "reader",
    replies: { 200: fields },
    handle: async () => ({ body: (document ??= (await import("../openapi.ts")).describeRoutes(await loadRoutes())) }),
  }),
  route({
    method: "get",
    paths: ["/metrics"],
    summary: "Give requests, each schema's counts and the process's figures to Prometheus",
    role: "reader",
    replies: { 200: { "text/plain": null } },
    handle: async ({ service }) => ({ stream: { type: METRICS_TYPE, chunks: [await metricsText(service)] } }),
  }),
];
