// A `fetch` for the command line. Node's own gives up on a reply after five minutes, and drops trailers.
import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { Readable } from "node:stream";
import type { Fetch } from "../client/transport.ts";

const messages = new WeakMap<Response, IncomingMessage>();

/** The fields that came after a reply's body, once that has been read. */
export const trailersOf = (response: Response): NodeJS.Dict<string> => messages.get(response)?.trailers ?? {};

function responseOf(message: IncomingMessage, hangUp: () => void): Response {
  const chunks = message[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>;
  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const next = await chunks.next();
        if (next.done) {
          controller.close();
          // A refusal may come while a file is still being sent.
          hangUp();
        } else controller.enqueue(next.value);
      },
      cancel: hangUp,
    },
    { highWaterMark: 0 },
  );
  const { statusCode: status = 500, statusMessage: statusText } = message;
  const headers = Object.entries(message.headers).map(([name, value]): [string, string] => [name, String(value)]);
  const isEmpty = [204, 205, 304].includes(status);
  if (isEmpty) hangUp();
  const response = new Response(isEmpty ? null : body, { status, statusText, headers });
  messages.set(response, message);
  return response;
}

/** It sends text or a stream of bytes, and follows no redirect. Where that stream fails, it fails with the same error. */
export const patientFetch: Fetch = async (url, { method, headers, signal, body }) => {
  const request = (url.protocol === "https:" ? https : http).request(url, {
    method,
    headers: Object.fromEntries(new Headers(headers)),
    signal: signal ?? undefined,
    agent: false,
  });
  const source = body && typeof body === "object" ? Readable.from(body as AsyncIterable<Uint8Array>) : undefined;
  source?.once("error", (error) => request.destroy(error)).pipe(request);
  if (!source) request.end(body);

  const [message] = (await once(request, "response")) as [IncomingMessage];
  // From here on, a broken connection shows in the body.
  request.on("error", () => undefined);
  return responseOf(message, () => {
    source?.destroy();
    request.destroy();
  });
};
