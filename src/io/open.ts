import { bytesOf, gunzip, inBlocks } from "./bytes.ts";
import { readCsv } from "./csv.ts";
import { decodeStream } from "./encoding.ts";
import { charsetOf, containerOf, textFormatOf } from "./format.ts";
import { readJson, readNdjson } from "./json-records.ts";
import { peek } from "./peek.ts";
import type { Reading, RecordBatch, Source, Table } from "./types.ts";

/** A flat format gives a table, and a nested one gives records. */
export type Content = Table | AsyncIterable<RecordBatch>;

/** Takes something to be closed when the reading ends. */
export type Defer = (close: () => unknown) => void;

const HEAD_CHARACTERS = 60_000;

async function openText(bytes: AsyncIterable<Buffer>, reading: Reading): Promise<Content> {
  const decoded = decodeStream(bytes, reading.encoding || charsetOf(reading.contentType), reading.warn);
  const { head: chunks, all: text } = await peek(decoded, HEAD_CHARACTERS);
  const head = chunks.join("");
  switch (textFormatOf(head, reading)) {
    case "json":
      return readJson(text, head, reading);
    case "ndjson":
      return readNdjson(text);
    default:
      return readCsv(text, head, reading);
  }
}

/** Unpacks a source, tells its format and starts that format's reader. */
export async function open(source: Source, reading: Reading, defer: Defer): Promise<Content> {
  const { head, all: bytes } = await peek(inBlocks(bytesOf(source), reading.maxBytes), 1);
  defer(() => bytes.return(undefined));
  const container = containerOf(Buffer.concat(head));
  if (container === "gzip") return open(gunzip(bytes), reading, defer);
  return openText(bytes, reading);
}
