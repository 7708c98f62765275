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
const HIGH_BYTES = /[\x80-\xff]+/g;
const REST_OF_LINE = /[A-Za-z]?[\x80-\xff][^\r\n]*/g;
/** What two accented letters of a code page, as in MŮŽE, turn into when they happen to be valid UTF-8. */
const MIXED_SCRIPTS = /[A-Za-z][\u0250-\u07ff]|[\u0250-\u07ff][A-Za-z]/;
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

const isUtf8Text = (latin1: string): boolean => isUtf8(Buffer.from(latin1, "latin1"));

/** How to read bytes that are not UTF-8. */
interface Fallback {
  codePage: string;
  /** The stretch of text that is read one way or the other as a whole. */
  unit: RegExp;
}

function fallbackFor(sample: Buffer): Fallback {
  const text = sample.toString("latin1");
  const runs = text.match(HIGH_BYTES) ?? [];
  const mostlyUtf8 = runs.filter(isUtf8Text).length * 2 >= runs.length;
  const faulty = text.split(mostlyUtf8 ? /[\t\n\r ,;]/ : /[\r\n]/).filter((piece) => !isUtf8Text(piece));
  const codePage = guessCodePage(Buffer.from(faulty.join(" "), "latin1"));
  // A few bytes of a code page can be valid UTF-8 by chance, but hardly a whole line.
  return { codePage, unit: mostlyUtf8 ? HIGH_BYTES : REST_OF_LINE };
}

/** Files get appended to and edited by different programs, so what is valid UTF-8 is still read as that. */
function decodeMixed(bytes: Buffer, { codePage, unit }: Fallback): string {
  if (isAscii(bytes)) return bytes.toString();
  const multiByte = MULTI_BYTE.test(codePage);
  if (multiByte && unit === REST_OF_LINE) return iconv.decode(bytes, codePage);
  return bytes.toString("latin1").replace(multiByte ? REST_OF_LINE : unit, (piece) => {
    const raw = Buffer.from(piece, "latin1");
    const meantAsUtf8 = isUtf8(raw) && (unit === HIGH_BYTES || !MIXED_SCRIPTS.test(raw.toString()));
    return meantAsUtf8 ? raw.toString() : iconv.decode(raw, codePage);
  });
}

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
const withoutUtf8Mark = (bytes: Buffer): Buffer =>
  bytes.toString("hex", 0, 3) === "efbbbf" ? bytes.subarray(3) : bytes;

/** Decodes a whole body. A byte-order mark outranks `charset`; with neither, it is UTF-8 or else a guessed code page. */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  const stated = statedEncoding(asBuffer(bytes), charset);
  if (stated) return iconv.decode(asBuffer(bytes), stated);
  const body = withoutUtf8Mark(asBuffer(bytes));
  return isUtf8(body) ? body.toString() : decodeMixed(body, fallbackFor(body));
}

/** Where to cut so that no character is split: after the last line end, or failing that after a space or a sign. */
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
    const fallback = fallbackFor(Buffer.concat([block, ...head]));
    const line =
      block
        .toString("latin1")
        .split(/[\r\n]/)
        .find((text) => !isUtf8Text(text)) ?? "";
    const example = decodeMixed(Buffer.from(line, "latin1"), fallback);
    const shown = quoted(example.slice(Math.max(0, example.search(/\P{ASCII}/u) - 20)));
    warn(`text that is not UTF-8 was read as ${fallback.codePage}, as in ${shown}; if that is wrong, set the encoding`);
    yield decodeMixed(block, fallback);
    for await (const later of all) yield decodeMixed(later, fallback);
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
