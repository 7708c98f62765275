import { decodeText } from "../sources/encoding.ts";
import { charsetOf } from "../sources/format.ts";
import { parseJson } from "../sources/json.ts";
import { messageOf, Problem } from "../problem.ts";
import { invalid } from "./mistakes.ts";
import { shown } from "./operators/values.ts";
import type { Run } from "./run.ts";

const MOST_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

export function allowedUrl(run: Run, text: unknown, base?: URL): URL {
  if (typeof text !== "string" || !URL.canParse(text, base?.href)) throw invalid(`${shown(text)} is not a URL`);
  const url = new URL(text, base);
  if (!/^https?:$/.test(url.protocol) || !run.service.settings.restGetAllow.includes(url.origin)) {
    const how = base
      ? `${base.origin} redirects to ${url.protocol}//${url.host}, which`
      : `${url.protocol}//${url.host}`;
    throw new Problem(403, `${how} is not in REST_GET_ALLOW`);
  }
  if (url.username || url.password) throw invalid("a URL for restGet may hold no user or password");
  return url;
}

async function readBody(reply: Response, url: URL, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of (reply.body ?? []) as AsyncIterable<Uint8Array>) {
    bytes += chunk.length;
    if (bytes > limit) throw new Problem(413, `the reply of ${url.origin} is larger than the limit of ${limit} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function follow(run: Run, first: URL, signal: AbortSignal): Promise<unknown> {
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const reply = await fetch(url, { redirect: "manual", signal, headers: { accept: "application/json, */*;q=0.5" } });
    if (reply.ok) return valueOf(await readBody(reply, url, run.limits.restGetBytes), reply, url);
    await reply.body?.cancel();
    const location = REDIRECTS.has(reply.status) && reply.headers.get("location");
    if (!location) throw new Problem(502, `${url.origin}${url.pathname} answered ${reply.status}`);
    url = allowedUrl(run, location, url);
  }
  throw new Problem(502, `${first.origin} redirects more than ${MOST_REDIRECTS} times`);
}

/** JSON where it is JSON, else text. */
function valueOf(body: Buffer, reply: Response, url: URL): unknown {
  if (body.length === 0) return [];
  const type = reply.headers.get("content-type") ?? "";
  if (/^(image|audio|video)\/|^application\/(pdf|octet-stream|zip)/.test(type)) {
    return { value: { $binary: { base64: body.toString("base64"), subType: "00" } } };
  }
  const text = decodeText(body, charsetOf(type));
  try {
    return parseJson(text);
  } catch (error) {
    if (/[/+]json\b/.test(type)) throw new Problem(502, `${url.origin}${url.pathname} sent ${messageOf(error)}`);
    return text;
  }
}

export async function getFromUrl(run: Run, url: URL): Promise<unknown> {
  const { restGetSeconds } = run.limits;
  const stop = new AbortController();
  const tooSlow = new Problem(504, `${url.origin} took longer than the limit of ${restGetSeconds} seconds`);
  const timer = setTimeout(() => stop.abort(tooSlow), restGetSeconds * 1000);
  const hangUp = () => stop.abort(run.signal.reason);
  run.signal.throwIfAborted();
  run.signal.addEventListener("abort", hangUp);
  try {
    return await follow(run, url, stop.signal);
  } catch (error) {
    stop.signal.throwIfAborted();
    if (error instanceof Problem) throw error;
    throw new Problem(502, `${url.origin} could not be read: ${messageOf((error as Error).cause ?? error)}`);
  } finally {
    clearTimeout(timer);
    run.signal.removeEventListener("abort", hangUp);
  }
}
