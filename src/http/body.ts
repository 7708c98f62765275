import type { Request } from "express";
import { gunzip, inBlocks } from "../io/bytes.ts";
import { decodeText } from "../io/encoding.ts";
import { charsetOf } from "../io/format.ts";
import { parseJson } from "../io/json.ts";
import { Problem } from "../problem.ts";
import { LIMITS } from "../service/limits.ts";

/** The body's bytes. Stopping early leaves the connection open, so that the refusal can be sent. */
export const bytesOf = (request: Request): AsyncIterable<Buffer> =>
  request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;

function unpacked(request: Request): AsyncIterable<Buffer> {
  const encoding = request.get("content-encoding")?.toLowerCase() ?? "identity";
  if (encoding === "identity") return bytesOf(request);
  if (encoding === "gzip") return gunzip(inBlocks(bytesOf(request)));
  throw new Problem(415, `The Content-Encoding ${encoding} is not supported. Use gzip, or none.`);
}

/** The whole body, which must be small enough to hold. */
export async function readText(request: Request): Promise<string> {
  const tooLarge = () =>
    new Problem(
      413,
      `The body is larger than the limit of ${LIMITS.jsonBodyBytes} bytes. Send many records as NDJSON or CSV, which are streamed.`,
    );
  if (Number(request.get("content-length")) > LIMITS.jsonBodyBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of unpacked(request)) {
    if ((size += chunk.length) > LIMITS.jsonBodyBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), charsetOf(request.get("content-type")));
}

/** Undefined for an empty body. The Content-Type is not asked for, since `curl -d` sends a wrong one. */
export async function readJson(request: Request): Promise<unknown> {
  const text = await readText(request);
  return text.trim() === "" ? undefined : parseJson(text);
}
