import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { Problem } from "../problem.ts";
import type { Settings } from "../settings.ts";
import { isLoopback } from "./origins.ts";
import { problemDocument } from "./problems.ts";

const DRAIN_MS = 20_000;
/** Longer than the minute for which load balancers keep an idle connection. */
const KEEP_ALIVE_MS = 65_000;
/** An upload may take any time, but not fall silent for this long. */
const SILENT_MS = 30 * 60_000;

export interface Listener {
  url: string;
  /** Until this is called, every request is answered with 503. */
  serve(app: RequestListener): void;
  /** Takes no more requests, and lets those in hand finish. */
  drain(): Promise<void>;
}

const starting: RequestListener = (_request, response) => {
  response.writeHead(503, { "content-type": "application/problem+json", "retry-after": "1" });
  response.end(JSON.stringify(problemDocument(new Problem(503, "The server is starting."))));
};

const REASONS: Record<string, string> = {
  EADDRINUSE: "the port is in use; stop what holds it, or choose another PORT",
  EACCES: "this user may not use the port; choose another PORT",
  EADDRNOTAVAIL: "HOST is not an address of this machine",
  ENOTFOUND: "HOST is not a known name",
};

/** Takes the port before anything else starts, so that a busy one is refused at once. */
export async function listen({ host, port, apiKeys }: Settings): Promise<Listener> {
  if (apiKeys.length === 0 && !isLoopback(host)) {
    throw new Problem(
      403,
      `will not listen on ${host} without API_KEYS, as anyone who reaches it could read and change everything`,
    );
  }
  let handler = starting;
  const server = createServer(
    { requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: KEEP_ALIVE_MS },
    (request, response) => handler(request, response),
  );
  server.setTimeout(SILENT_MS);
  const name = host.includes(":") ? `[${host}]` : host;
  await once(server.listen(port, host), "listening").catch((error: NodeJS.ErrnoException) => {
    throw new Error(`cannot listen on ${name}:${port}: ${REASONS[error.code ?? ""] ?? error.message}`);
  });

  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    serve: (app) => void (handler = app),
    async drain() {
      if (!server.listening) return;
      const closeIdle = setInterval(() => server.closeIdleConnections(), 50);
      const giveUp = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await new Promise((closed) => server.close(closed));
      clearInterval(closeIdle);
      clearTimeout(giveUp);
    },
  };
}
