import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import express, { type Express, type RequestHandler, type Response } from "express";
import { stringifyJson } from "../io/json.ts";
import { Problem } from "../problem.ts";
import type { Service } from "../service/service.ts";
import { identifyCaller, refuseForeign, requireRole } from "./access.ts";
import { readJson } from "./body.ts";
import { parse } from "./parameters.ts";
import { answerProblems } from "./problems.ts";
import type { Caller, Reply, Route } from "./route.ts";

/** The routes of every file in routes/. */
export async function loadRoutes(): Promise<Route[]> {
  const folder = new URL("routes/", import.meta.url);
  const files = readdirSync(folder).filter((name) => /(?<!\.d)\.[jt]s$/.test(name));
  const modules = await Promise.all(
    files.map((file) => import(new URL(file, folder).href) as Promise<{ routes: Route[] }>),
  );
  return modules.flatMap((module) => module.routes);
}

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
    response.type("application/json").end(stringifyJson(body));
  }
}

const ANYONE: Caller = { name: undefined, role: "reader" };

const handlerOf =
  (service: Service, route: Route): RequestHandler =>
  async (request, response) => {
    const caller = route.role === "anyone" ? ANYONE : identifyCaller(service.settings, request);
    if (route.role !== "anyone") requireRole(caller, route.role);
    const hangUp = new AbortController();
    response.once("close", () => response.writableFinished || hangUp.abort());
    const { signal } = hangUp;
    const query = route.query && parse(route.query, request.query, "query");
    const body = route.body && parse(route.body, await readJson(request), "body");
    const params = request.params as Record<string, string>;
    const reply = await route.handle({ service, caller, params, query, body, request, response, signal });
    if (reply) await send(response, reply, signal);
  };

const everyRequest =
  ({ settings, log }: Service): RequestHandler =>
  (request, response, next) => {
    const began = performance.now();
    const given = request.get("x-request-id") ?? "";
    const requestId = /^[\w-]{1,64}$/.test(given) ? given : randomUUID();
    response.set({ "x-request-id": requestId, "x-content-type-options": "nosniff" });
    response.once("close", () => {
      // The route's pattern stands for the address, which may hold a record's key.
      const route = (request.route as { path?: string } | undefined)?.path;
      const entry = {
        requestId,
        method: request.method,
        route,
        status: response.statusCode,
        ms: Math.round(performance.now() - began),
      };
      log[response.statusCode >= 400 ? "info" : "debug"](entry, "request");
    });
    refuseForeign(settings, request);
    next();
  };

export async function createApp(service: Service): Promise<Express> {
  const app = express().disable("x-powered-by").disable("etag");
  app.use(everyRequest(service));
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
