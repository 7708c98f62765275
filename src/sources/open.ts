import { stat } from "node:fs/promises";
import { Problem } from "../problem.ts";
import { bytesOf, gunzip, inBlocks } from "./bytes.ts";
import { readCsv } from "./csv.ts";
import { decodeStream } from "./encoding.ts";
import { charsetOf, containerOf, textFormatOf } from "./format.ts";
import { readJson, readNdjson } from "./json-records.ts";
import { peek } from "./peek.ts";
import { spool } from "./spool.ts";
import type { Content, Defer, Reading, Source } from "./types.ts";

const HEAD_CHARACTERS = 60_000;
/** As in a zip inside a gzip. A file can be made to unpack to itself, so there has to be an end. */
const MAX_PACKINGS = 3;

async function openText(bytes: AsyncIterable<Buffer>, reading: Reading): Promise<Content> {
  const decoded = decodeStream(bytes, reading.encoding || charsetOf(reading.contentType), reading.warn);
  const { head: chunks, all: text } = await peek(decoded, HEAD_CHARACTERS);
  const head = chunks.join("");
  switch (textFormatOf(head, reading)) {
    case "json":
      return readJson(text, head, reading);
    case "ndjson":
      return readNdjson(text);
    case "xml":
      return (await import("./xml/read.ts")).readXml(text, reading);
    case "vcard":
      return (await import("./vcard.ts")).readVcard(text);
    default:
      return readCsv(text, head, reading);
  }
}

/** A path for the formats that are read from their end. */
async function seekable(source: Source, bytes: AsyncIterable<Buffer>, defer: Defer): Promise<string> {
  if (typeof source === "string" && source !== "-" && (await stat(source)).isFile()) return source;
  const copy = await spool(bytes, Infinity);
  defer(() => copy.remove());
  return copy.path;
}

/** A workbook, or a zip that holds one file. */
async function openZip(path: string, reading: Reading, defer: Defer, packings: number): Promise<Content> {
  const zip = await (await import("./zip.ts")).Zip.open(path, reading.maxBytes);
  defer(() => zip.close());
  if (zip.has("[Content_Types].xml") || zip.has("xl/workbook.xml")) {
    return (await import("./xlsx/read.ts")).readXlsx(zip, reading, defer);
  }
  if (zip.has("content.xml") && zip.has("mimetype")) {
    throw new Problem(400, "the file is in OpenDocument format; save it as xlsx or CSV");
  }
  const [name, ...others] = zip.names;
  if (!name || others.length > 0)
    throw new Problem(400, `a zip must hold one file, but this holds ${zip.names.length}`);
  return open(zip.read(name), { ...reading, name }, defer, packings + 1);
}

/** Unpacks a source, tells its format and starts that format's reader. */
export async function open(source: Source, reading: Reading, defer: Defer, packings = 0): Promise<Content> {
  const { head, all: bytes } = await peek(inBlocks(bytesOf(source), reading.maxBytes), 1);
  defer(() => bytes.return(undefined));
  if (packings > MAX_PACKINGS)
    throw new Problem(413, `the file is packed more than the limit of ${MAX_PACKINGS} times`);
  switch (containerOf(Buffer.concat(head))) {
    case "gzip":
      return open(gunzip(bytes), reading, defer, packings + 1);
    case "zip":
      return openZip(await seekable(source, bytes, defer), reading, defer, packings);
    case "parquet":
      return (await import("./parquet/read.ts")).readParquet(await seekable(source, bytes, defer), reading, defer);
    default:
      return openText(bytes, reading);
  }
}
