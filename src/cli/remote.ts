import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { type Command, InvalidArgumentError, Option } from "commander";
import { messageOf, Problem } from "../problem.ts";

export interface RemoteOptions {
  url: string;
  key?: string | undefined;
}

function serverUrl(given: string): string {
  const url = given.includes("://") ? given : `http://${given}`;
  if (!/^https?:/.test(url) || !URL.canParse(url))
    throw new InvalidArgumentError("It must be an address such as http://127.0.0.1:8080.");
  return url.replace(/\/+$/, "");
}

/** Adds `--url` and `--key`. */
export const withRemoteOptions = (command: Command): Command =>
  command
    .addOption(
      new Option("--url <address>", "the server")
        .env("ONEFOLD_URL")
        .default(`http://127.0.0.1:${process.env.PORT || 8080}`)
        .argParser(serverUrl),
    )
    .addOption(new Option("--key <secret>", "the API key, where the server asks for one").env("ONEFOLD_KEY"));

export interface RemoteRequest {
  method?: "GET" | "POST" | "PUT";
  path: string;
  query?: Record<string, string | undefined>;
  body?: string | AsyncIterable<Uint8Array>;
  contentType?: string;
  signal?: AbortSignal;
}

async function refusalOf(response: IncomingMessage): Promise<Problem> {
  const status = response.statusCode ?? 500;
  const body = await text(response);
  const isProblem = response.headers["content-type"]?.startsWith("application/problem+json");
  if (!isProblem) return new Problem(status, `the server answered ${status} ${response.statusMessage}`);
  const { detail, ...extras } = JSON.parse(body) as { detail: string };
  return new Problem(status, status === 401 ? `${detail} Use --key or ONEFOLD_KEY.` : detail, extras);
}

/** Calls the server, and throws a Problem where it refuses. Unlike `fetch`, it waits as long as a large load takes. */
export async function callRemote(
  { url, key }: RemoteOptions,
  { method = "GET", path, query = {}, body, contentType, signal }: RemoteRequest,
): Promise<IncomingMessage> {
  const address = new URL(url + path);
  for (const [name, value] of Object.entries(query)) if (value !== undefined) address.searchParams.set(name, value);
  const headers = {
    ...(key && { authorization: `Bearer ${key}` }),
    ...(contentType && { "content-type": contentType }),
  };
  const request = (address.protocol === "https:" ? https : http).request(address, {
    method,
    headers,
    signal,
    agent: false,
  });
  const source = typeof body === "object" ? Readable.from(body) : undefined;
  let sourceError: unknown;
  source?.once("error", (error) => request.destroy((sourceError = error))).pipe(request);
  if (!source) request.end(body);

  const [response] = (await once(request, "response").catch((error: NodeJS.ErrnoException) => {
    const cause = messageOf(error) || error.code;
    const wasCutOff = error.code === "ECONNRESET" || error.code === "EPIPE";
    const advice = path === "/index" ? " Part of what was sent may be stored; sending it again is safe." : "";
    throw (
      sourceError ??
      new Error(
        wasCutOff
          ? `${url} hung up before it answered: ${cause}.${advice}`
          : `cannot reach ${url}: ${cause}. Is onefold serve running there? --url names another.`,
      )
    );
  })) as [IncomingMessage];
  // From here on, a broken connection shows in the response.
  request.on("error", () => undefined);
  if (response.statusCode! < 300) return response;
  const refusal = await refusalOf(response);
  source?.destroy();
  request.destroy();
  throw refusal;
}

export const askRemote = async <Answer>(options: RemoteOptions, request: RemoteRequest): Promise<Answer> =>
  JSON.parse(await text(await callRemote(options, request))) as Answer;
