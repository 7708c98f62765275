import type { Request } from "express";
import { gunzip, inBlocks } from "../sources/bytes.ts";
import { decodeText } from "../sources/encoding.ts";
import { charsetOf } from "../sources/format.ts";
import { parseJson } from "../sources/json.ts";
import { Problem } from "../problem.ts";
import { heapForFile, heapForRecords, heapForText, reserve } from "../service/ingest/body-memory.ts";
import { LIMITS } from "../service/limits.ts";

/** Stopping early leaves the connection open, so that the refusal can be sent. */
const received = (request: Request): AsyncIterable<Buffer> =>
  request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;

/** The bytes of a body that is read as a file, a part at a time. */
export async function* bytesOf(request: Request): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of received(request)) {
    reserve(request, heapForFile(size + chunk.length) - heapForFile(size));
    size += chunk.length;
    yield chunk;
  }
}

function unpacked(request: Request): AsyncIterable<Buffer> {
  const encoding = request.get("content-encoding")?.toLowerCase() ?? "identity";
  if (encoding === "identity") return received(request);
  if (encoding === "gzip") return gunzip(inBlocks(received(request)));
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
    reserve(request, heapForText(chunk));
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), charsetOf(request.get("content-type")));
}

/** Undefined for an empty body. The Content-Type is not asked for, since `curl -d` sends a wrong one. */
export async function readJson(request: Request): Promise<unknown> {
  const text = await readText(request);
  const value = text.trim() === "" ? undefined : parseJson(text);
  if (!Array.isArray(value)) return value;
  // Before the items are checked, which keeps an error for each bad one.
  if (value.length > LIMITS.batchRecords) {
    throw new Problem(413, `The request holds ${value.length} records, and the limit is ${LIMITS.batchRecords}.`);
  }
  reserve(request, heapForRecords(value.length));
  return value;
}
