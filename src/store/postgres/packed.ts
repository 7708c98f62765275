// Many rows in a few values, as the driver takes longer over a row than PostgreSQL does.
import type { Sql } from "./database.ts";

const WORD = 2 ** 32;
const NULL = -1;
/** A field begins with its type and its size. */
const HEAD_BYTES = 8;
/** An array's dimensions, flags and type of item, and then its one dimension's length and first index. */
const ARRAY_HEAD_BYTES = 20;
/** No value may be larger than a gigabyte. */
const PACKS = 16;

/** Reads the fields of rows in turn, as `record_send` wrote them. */
export class PackedFields {
  /** Where the field that was read last lies in `bytes`. */
  start = 0;
  end = 0;
  readonly #view: DataView;

  constructor(readonly bytes: Buffer) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  nextRow(): boolean {
    this.end += 4;
    return this.end <= this.bytes.length;
  }

  /** Moves on to a field, and says whether it has a value. */
  next(): boolean {
    const size = this.#view.getInt32(this.end + 4);
    this.start = this.end + HEAD_BYTES;
    this.end = this.start + Math.max(size, 0);
    return size !== NULL;
  }

  /** For whole numbers from 0 to 2^53. */
  bigint(): number | null {
    return this.next() ? this.#bigintAt(this.start) : null;
  }

  smallint(): number | null {
    return this.next() ? this.#view.getInt16(this.start) : null;
  }

  double(): number {
    this.next();
    return this.#view.getFloat64(this.start);
  }

  boolean(): boolean {
    return this.next() && this.bytes[this.start] === 1;
  }

  /** Gives `likely` itself where that is the text, which spares making it. */
  text(likely = ""): string {
    this.next();
    const { bytes, start, end } = this;
    let isLikely = likely.length === end - start;
    for (let at = 0; isLikely && at < likely.length; at++)
      isLikely = bytes[start + at] === likely.charCodeAt(at) && bytes[start + at]! < 0x80;
    return isLikely ? likely : bytes.toString(undefined, start, end);
  }

  bigints(): number[] | null {
    if (!this.next()) return null;
    const items: number[] = [];
    for (let at = this.start + ARRAY_HEAD_BYTES; at < this.end; at += 12) items.push(this.#bigintAt(at + 4));
    return items;
  }

  #bigintAt(at: number): number {
    return this.#view.getUint32(at) * WORD + this.#view.getUint32(at + 4);
  }
}

interface PackedQuery {
  /** The first is a whole number, which spreads the rows over the packs. */
  columns: string;
  /** From the tables on. */
  from: string;
  values: unknown[];
}

/** A query's rows, in no order. */
export async function readPacks(sql: Sql, { columns, from, values }: PackedQuery): Promise<PackedFields[]> {
  const { rows } = await sql.query<{ pack: Buffer }>(
    `SELECT string_agg(record_send(ROW(${columns})), '') AS pack FROM ${from} GROUP BY ${columns.split(",")[0]} % ${PACKS}`,
    values,
  );
  return rows.map(({ pack }) => new PackedFields(pack));
}

export async function readPacked<Row>(sql: Sql, query: PackedQuery, read: (fields: PackedFields) => Row) {
  const rows: Row[] = [];
  for (const fields of await readPacks(sql, query)) while (fields.nextRow()) rows.push(read(fields));
  return rows;
}
