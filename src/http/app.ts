import { once } from "node:events";
import express, { type Express, type RequestHandler, type Response } from "express";
import { stringifyJson } from "../sources/json.ts";
import { Problem } from "../problem.ts";
import { release } from "../service/ingest/body-memory.ts";
import type { Service } from "../service/service.ts";
import { identifyCaller, requireRole } from "./access.ts";
import { readJson } from "./body.ts";
import { loadRoutes } from "./load-routes.ts";
import { watchProcess } from "./metrics.ts";
import { guardOrigins } from "./origins.ts";
import { parse, parseQuery } from "./parameters.ts";
import { answerProblems } from "./problems.ts";
import type { Caller, Reply, Route } from "./route.ts";
import { traceRequests } from "./trace.ts";

async function send(
  response: Response,
  { status = 200, headers = {}, body, stream }: Reply,
  signal: AbortSignal,
): Promise<void> {
  response.status(status).set(headers);
  if (stream) {
    response.type(stream.type);
    // The headers leave with the first chunk, so a fault before it is still a problem document.
    for await (const chunk of stream.chunks) {
      signal.throwIfAborted();
      if (!response.write(chunk)) await once(response, "drain", { signal });
    }
    response.end();
  } else if (body === undefined) {
    response.end();
  } else {
    response.setHeader("content-type", "application/json; charset=utf-8").end(stringifyJson(body));
  }
}

const ANYONE: Caller = { name: undefined, role: "reader" };

const handlerOf =
  (service: Service, route: Route): RequestHandler =>
  async (request, response) => {
    const caller = route.role === "anyone" ? ANYONE : identifyCaller(service.settings, request);
    response.locals.caller = caller;
    if (route.role !== "anyone") requireRole(caller, route.role);
    const hangUp = new AbortController();
    response.once("close", () => response.writableFinished || hangUp.abort());
    const { signal } = hangUp;
    const query = route.query && parseQuery(route.query, request.query);
    try {
      const body = route.body && parse(route.body, await readJson(request), "body");
      const params = request.params as Record<string, string>;
      const reply = await route.handle({ service, caller, params, query, body, request, response, signal });
      if (reply) await send(response, reply, signal);
    } finally {
      release(request);
    }
  };

export async function createApp(service: Service): Promise<Express> {
  const app = express().disable("x-powered-by").disable("etag");
  watchProcess();
  app.use(traceRequests(service.log), guardOrigins(service.settings));
  const routes = await loadRoutes();
  for (const route of routes) for (const path of route.paths) app[route.method](path, handlerOf(service, route));

  for (const path of new Set(routes.flatMap((route) => route.paths))) {
    const allowed = routes
      .flatMap((route) => (route.paths.includes(path) ? route.method.toUpperCase() : []))
      .join(", ");
    app.all(path, (request, response) => {
      response.set("allow", allowed);
      throw new Problem(405, `${request.path} takes ${allowed}, not ${request.method}.`);
    });
  }
  app.use((request) => {
    throw new Problem(404, `There is no route ${request.path}. GET /openapi.json lists the routes.`);
  });
  app.use(answerProblems(service.log));
  return app;
}
