// A backup file is gzipped text: a signature, one line of JSON for each part, and the SHA-256 of all before it.
// The line {"bytes":N} is followed by N bytes of rows.
import { createHash } from "node:crypto";
import { pipeline, type Transform } from "node:stream";
import { constants, createGunzip, createGzip } from "node:zlib";
import { z } from "zod";
import { codeOf } from "../../sources/file-problem.ts";
import { Problem } from "../../problem.ts";
import type { Part } from "../../store/backup/types.ts";

/** The version of this wrapping. That of the tables within is the first part. */
const WRAPPING = 1;
const SIGNATURE = /^onefold backup (\d+)\n$/;
const LONGEST_PIECE = 2 ** 20;

const entry = z.union([
  z.object({ format: z.int().positive() }),
  z.object({ table: z.string(), columns: z.array(z.string()) }),
  z.object({ bytes: z.int().positive().max(LONGEST_PIECE) }),
  z.object({ sequences: z.record(z.string(), z.int()) }),
  z.object({ sha256: z.string() }),
]);

const lineOf = (value: z.infer<typeof entry>): string => `${JSON.stringify(value)}\n`;

/** A fault of the source reaches the reader, and a reader that stops ends the source. */
const through = (source: AsyncIterable<string | Uint8Array>, transform: Transform): AsyncIterable<Buffer> =>
  pipeline(source, transform, () => undefined);

async function* piecesOf(parts: AsyncIterable<Part>): AsyncGenerator<string | Buffer> {
  for await (const part of parts) {
    // Nothing leaves before the database has answered, so that a refusal can still be sent.
    if ("format" in part) yield `onefold backup ${WRAPPING}\n`;
    if (!("rows" in part)) {
      yield lineOf(part);
      continue;
    }
    for (let from = 0; from < part.rows.length; from += LONGEST_PIECE) {
      const piece = part.rows.subarray(from, from + LONGEST_PIECE);
      yield* [lineOf({ bytes: piece.length }), piece];
    }
  }
}

async function* sealed(pieces: AsyncIterable<string | Buffer>): AsyncGenerator<string | Buffer> {
  const hash = createHash("sha256");
  for await (const piece of pieces) {
    hash.update(piece);
    yield piece;
  }
  yield lineOf({ sha256: hash.digest("hex") });
}

export async function* encodeBackup(parts: AsyncIterable<Part>): AsyncGenerator<Buffer> {
  const packer = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: 2 ** 16 });
  yield* through(sealed(piecesOf(parts)), packer);
}

const foreign = () => new Problem(400, "The file is not a onefold backup.");
const damaged = (cause: string) => new Problem(400, `The backup is damaged or cut short: ${cause}.`);

export const tooNew = (): Problem => new Problem(409, "The backup was made by a newer onefold. Upgrade this one.");

class Reader {
  readonly #chunks: AsyncIterator<Buffer, undefined>;
  #held: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Buffer>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  async #readMore(): Promise<boolean> {
    const { value } = await this.#chunks.next();
    if (value) this.#held = Buffer.concat([this.#held, value]);
    return value !== undefined;
  }

  async take(count: number): Promise<Buffer> {
    while (this.#held.length < count) if (!(await this.#readMore())) throw damaged("it ends too soon");
    const taken = this.#held.subarray(0, count);
    this.#held = this.#held.subarray(count);
    return taken;
  }

  /** With its line end. Empty where there is no line. */
  async line(): Promise<Buffer> {
    while (!this.#held.includes("\n") && this.#held.length < LONGEST_PIECE && (await this.#readMore()));
    return this.take(this.#held.indexOf("\n") + 1);
  }

  async isAtEnd(): Promise<boolean> {
    return this.#held.length === 0 && !(await this.#readMore());
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}

function parseEntry(line: Buffer): z.infer<typeof entry> {
  try {
    return entry.parse(JSON.parse(line.toString()));
  } catch {
    throw damaged(line.length === 0 ? "it ends too soon" : "one of its parts cannot be read");
  }
}

async function* partsOf(reader: Reader): AsyncGenerator<Part, undefined> {
  const signature = await reader.line();
  const wrapping = SIGNATURE.exec(signature.toString())?.[1];
  if (wrapping === undefined) throw foreign();
  if (Number(wrapping) > WRAPPING) throw tooNew();
  const hash = createHash("sha256").update(signature);
  for (;;) {
    const line = await reader.line();
    const read = parseEntry(line);
    if ("sha256" in read) {
      if (read.sha256 !== hash.digest("hex")) throw damaged("its checksum is wrong");
      if (!(await reader.isAtEnd())) throw damaged("something follows its end");
      return;
    }
    hash.update(line);
    const part = "bytes" in read ? { rows: await reader.take(read.bytes) } : read;
    if ("rows" in part) hash.update(part.rows);
    yield part;
  }
}

/** The parts are not to be trusted until the last one has been read without a fault. */
export async function* decodeBackup(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Part, undefined> {
  const reader = new Reader(through(bytes, createGunzip({ chunkSize: 2 ** 18 })));
  try {
    yield* partsOf(reader);
  } catch (error) {
    if (!codeOf(error).startsWith("Z_")) throw error;
    const { message } = error as Error;
    throw message === "incorrect header check" ? foreign() : damaged(message);
  } finally {
    await reader.close();
  }
}

/** Reads a backup to its end, and gives the format of its tables. */
export async function checkBackup(bytes: AsyncIterable<Uint8Array>): Promise<number> {
  let first: Part | undefined;
  for await (const part of decodeBackup(bytes)) first ??= part;
  if (!first || !("format" in first)) throw damaged("it names no format");
  return first.format;
}
