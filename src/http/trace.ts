import { randomUUID } from "node:crypto";
import type { RequestHandler } from "express";
import type { Logger } from "pino";
import { countRequest } from "./metrics.ts";
import type { Caller } from "./route.ts";

/** The status by which proxies log a client that hung up before its reply. */
const HUNG_UP = 499;

/** Gives each request an id, and logs and counts it when it ends. */
export const traceRequests =
  (log: Logger): RequestHandler =>
  (request, response, next) => {
    const began = performance.now();
    const given = request.get("x-request-id") ?? "";
    const requestId = /^[\w-]{1,64}$/.test(given) ? given : randomUUID();
    response.setHeader("x-request-id", requestId).setHeader("x-content-type-options", "nosniff");
    response.once("close", () => {
      const ms = performance.now() - began;
      const { method } = request;
      // The route's pattern stands for the address, which may hold a record's values.
      const route = (request.route as { path: string } | undefined)?.path ?? "none";
      const status = response.headersSent ? response.statusCode : HUNG_UP;
      const caller = (response.locals.caller as Caller | undefined)?.name;
      countRequest(method, route, status, ms / 1000);
      log[status >= 400 ? "info" : "debug"](
        { requestId, method, route, status, ms: Math.round(ms), caller },
        "request",
      );
    });
    next();
  };
