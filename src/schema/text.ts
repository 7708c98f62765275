import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/** Without a byte-order mark, the zero bytes of JSON's first character, which is ASCII, tell the encoding. */
export function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if (first === 0 && second === 0) return "utf-32be";
  if (third === 0 && fourth === 0) return "utf-32le";
  if (first === 0 || (first === 0xfe && second === 0xff)) return "utf-16be";
  if (second === 0 || (first === 0xff && second === 0xfe)) return "utf-16le";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** A schema or mapset file's text, without its byte-order mark. */
export const schemaText = (content: Uint8Array): string =>
  iconv.decode(Buffer.from(content.buffer, content.byteOffset, content.byteLength), encodingOf(content));
