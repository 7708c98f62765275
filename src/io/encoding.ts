import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { Problem } from "../problem.ts";
import { guessCodePage } from "./code-page.ts";
import { peek } from "./peek.ts";
import type { Warn } from "./types.ts";
import { quoted } from "./values.ts";

const MARKS: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];
const HEAD_BYTES = 1024;
const SAMPLE_BYTES = 1024 * 1024;
const MULTI_BYTE = /shift_jis|euc|gb|big5/i;

/** UTF-16 without a mark shows in the zero byte beside each delimiter, digit and Latin letter. */
function unmarkedUtf16(head: Buffer): string | undefined {
  let even = 0;
  let odd = 0;
  for (let at = 0; at + 1 < head.length; at += 2) {
    if (head[at] === 0) even++;
    if (head[at + 1] === 0) odd++;
  }
  if (Math.abs(odd - even) <= head.length / 10) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The encoding that the bytes or the user state, unless that is UTF-8, which is checked as it is read. */
function statedEncoding(bytes: Buffer, charset: string | undefined): string | undefined {
  if (charset && !iconv.encodingExists(charset)) throw new Problem(400, `unknown encoding ${quoted(charset)}`);
  const head = bytes.subarray(0, HEAD_BYTES);
  const start = head.toString("hex", 0, 4);
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(head.toString("latin1"))?.[1];
  const name = MARKS.find(([hex]) => start.startsWith(hex))?.[1] ?? unmarkedUtf16(head) ?? (charset || declared);
  if (name === undefined || /^(utf-?8|(us-)?ascii)$/i.test(name)) return undefined;
  if (!iconv.encodingExists(name)) throw new Problem(400, `unknown encoding ${quoted(name)}`);
  // As in browsers: files labelled Latin-1 hold the euro sign and curly quotes of Windows.
  return /^(iso-?8859-1|latin-?1)$/i.test(name) ? "windows-1252" : name;
}

const linesOf = (bytes: Buffer): Buffer[] =>
  (bytes.toString("latin1").match(/[^\r\n]+|[\r\n]+/g) ?? []).map((line) => Buffer.from(line, "latin1"));

const guessFromBadLines = (bytes: Buffer): string =>
  guessCodePage(Buffer.concat(linesOf(bytes).flatMap((line) => (isUtf8(line) ? [] : [line, Buffer.from(" ")]))));

/** Files get appended to by different programs, so a line that is valid UTF-8 is read as that. */
function decodeMixed(bytes: Buffer, codePage: string): string {
  if (isAscii(bytes)) return bytes.toString();
  if (MULTI_BYTE.test(codePage)) return iconv.decode(bytes, codePage);
  const decodeLine = (line: string): string => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString() : iconv.decode(raw, codePage);
  };
  return bytes.toString("latin1").replace(/[\x80-\xff][^\r\n]*/g, decodeLine);
}

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
const withoutUtf8Mark = (bytes: Buffer): Buffer =>
  bytes.toString("hex", 0, 3) === "efbbbf" ? bytes.subarray(3) : bytes;

/** Decodes a whole body. A byte-order mark outranks `charset`; with neither, it is UTF-8 or else a guessed code page. */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  const stated = statedEncoding(asBuffer(bytes), charset);
  if (stated) return iconv.decode(asBuffer(bytes), stated);
  const body = withoutUtf8Mark(asBuffer(bytes));
  return isUtf8(body) ? body.toString() : decodeMixed(body, guessFromBadLines(body));
}

/** Where to cut so that no character is split: after the last line end, or failing that some other ASCII control or sign. */
function safeEnd(bytes: Buffer): number {
  const lineEnd = Math.max(bytes.lastIndexOf(10), bytes.lastIndexOf(13));
  if (lineEnd >= 0) return lineEnd + 1;
  const sign = bytes.findLastIndex((byte) => byte < 0x30);
  if (sign >= 0) return sign + 1;
  const lastCharacter = bytes.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
  return lastCharacter > 0 ? lastCharacter : bytes.length > HEAD_BYTES ? bytes.length : 0;
}

async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  let first = true;
  for await (const chunk of chunks) {
    const bytes = first ? withoutUtf8Mark(chunk) : Buffer.concat([rest, chunk]);
    const end = safeEnd(bytes);
    first = false;
    rest = bytes.subarray(end);
    if (end > 0) yield bytes.subarray(0, end);
  }
  if (rest.length > 0) yield rest;
}

async function* decodeUnstated(chunks: AsyncIterable<Buffer>, warn: Warn): AsyncGenerator<string> {
  const blocks = wholeCharacters(chunks);
  for await (const block of blocks) {
    if (isUtf8(block)) {
      yield block.toString();
      continue;
    }
    const { head, all } = await peek(blocks, SAMPLE_BYTES);
    const codePage = guessFromBadLines(Buffer.concat([block, ...head]));
    const example = decodeMixed(linesOf(block).find((line) => !isUtf8(line)) ?? block, codePage);
    const shown = example.slice(Math.max(0, example.search(/\P{ASCII}/u) - 20));
    warn(`text that is not UTF-8 was read as ${codePage}, as in ${quoted(shown)}; if that is wrong, set the encoding`);
    yield decodeMixed(block, codePage);
    for await (const later of all) yield decodeMixed(later, codePage);
  }
}

/** `decodeText` for a stream whose first chunk is long enough to hold any mark or XML declaration. */
export async function* decodeStream(
  chunks: AsyncIterable<Buffer>,
  charset: string | undefined,
  warn: Warn,
): AsyncGenerator<string> {
  const { head, all } = await peek(chunks, HEAD_BYTES);
  try {
    const stated = statedEncoding(Buffer.concat(head), charset);
    if (!stated) return yield* decodeUnstated(all, warn);
    const decoder = iconv.getDecoder(stated as iconv.Encoding);
    let warned = /^utf/i.test(stated);
    for await (const chunk of all) {
      const text = decoder.write(chunk);
      if (!warned && text.includes("\uFFFD")) {
        warn(`some bytes are not valid ${stated} and were read as "\uFFFD"; check the encoding`);
        warned = true;
      }
      yield text;
    }
    yield decoder.end() ?? "";
  } finally {
    await all.return(undefined);
  }
}
