// COPY in PostgreSQL's binary format, which spares both sides the printing and parsing of numbers.
import { once } from "node:events";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { from as copyFrom } from "pg-copy-streams";
import type { Transaction } from "./database.ts";

const CHUNK_BYTES = 1 << 18;
/** The signature, no flags and no header extension. */
const HEADER = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
const TRAILER = Buffer.from([0xff, 0xff]);
/** Each field starts with its size. */
export const SIZE_BYTES = 4;
const NULL = -1;
const BIGINT_TYPE = 20;
const WORD = 2 ** 32;

/** Writes a row's fields. Each method is named for the column type that it fills. */
export class Fields {
  #bytes = Buffer.allocUnsafeSlow(1024);
  #view = new DataView(this.#bytes.buffer);
  length = 0;

  smallint(value: number): this {
    const at = this.#field(2);
    this.#view.setInt16(at, value);
    return this;
  }

  integer(value: number): this {
    const at = this.#field(4);
    this.#view.setInt32(at, value);
    return this;
  }

  /** For whole numbers from 0 to 2^53. */
  bigint(value: number | null): this {
    if (value === null) return this.#word(NULL);
    const at = this.#field(8);
    this.#view.setUint32(at, Math.floor(value / WORD));
    this.#view.setUint32(at + 4, value >>> 0);
    return this;
  }

  double(value: number): this {
    const at = this.#field(8);
    this.#view.setFloat64(at, value);
    return this;
  }

  boolean(value: boolean): this {
    const at = this.#field(1);
    this.#view.setUint8(at, Number(value));
    return this;
  }

  text(value: string | null): this {
    if (value === null) return this.#word(NULL);
    const at = this.#field(3 * value.length);
    const size = this.#bytes.write(value, at);
    this.#view.setInt32(at - SIZE_BYTES, size);
    this.length = at + size;
    return this;
  }

  uuid(value: string): this {
    const at = this.#field(16);
    this.#bytes.write(value.replaceAll("-", ""), at, "hex");
    return this;
  }

  bigints(values: ArrayLike<number> | null): this {
    if (values === null) return this.#word(NULL);
    // Its size; one dimension, no nulls, the items' type; the dimension's length and first index.
    this.#word(20 + 12 * values.length)
      .#word(1)
      .#word(0)
      .#word(BIGINT_TYPE)
      .#word(values.length)
      .#word(1);
    for (let at = 0; at < values.length; at++) this.bigint(values[at]!);
    return this;
  }

  beginRow(fieldCount: number): this {
    const at = this.#take(2);
    this.#view.setInt16(at, fieldCount);
    return this;
  }

  /** What is written so far, which starts it afresh. */
  flush(): Buffer {
    const written = Buffer.from(this.#bytes.subarray(0, this.length));
    this.length = 0;
    return written;
  }

  #word(value: number): this {
    const at = this.#take(4);
    this.#view.setInt32(at, value);
    return this;
  }

  #field(size: number): number {
    return this.#word(size).#take(size);
  }

  #take(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length > this.#bytes.length) {
      const grown = Buffer.allocUnsafeSlow(2 * this.length);
      this.#bytes.copy(grown, 0, 0, at);
      this.#bytes = grown;
      this.#view = new DataView(grown.buffer);
    }
    return at;
  }
}

/** Copies rows into a table's columns. `write` gives each row's fields in that order. */
export async function copyRows<Row>(
  transaction: Transaction,
  target: `${string} (${string})`,
  rows: ArrayLike<Row>,
  write: (fields: Fields, row: Row, position: number) => unknown,
): Promise<void> {
  if (rows.length === 0) return;
  const fieldCount = target.split(",").length;
  function* chunks() {
    const fields = new Fields();
    // Each chunk wakes the server, so a few rows go as one.
    let before = [HEADER];
    for (let position = 0; position < rows.length; position++) {
      write(fields.beginRow(fieldCount), rows[position]!, position);
      if (fields.length < CHUNK_BYTES) continue;
      yield* before;
      yield fields.flush();
      before = [];
    }
    yield Buffer.concat([...before, fields.flush(), TRAILER]);
  }
  const made = chunks();
  const first = made.next().value!;
  const copy = transaction.query(copyFrom(`COPY ${target} FROM STDIN (FORMAT binary)`));
  // Where the first chunk has it all, a pipeline would cost more than the rows do.
  if (first !== HEADER) await once(copy.end(first), "finish");
  else {
    copy.write(first);
    await pipeline(Readable.from(made), copy);
  }
}
