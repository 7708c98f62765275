// A bounded sample in which duplicates stay together. A row is drawn by the hash of its content, or by one of its
// sample keys. So the chance that two rows are both drawn is known, and a pair counts for its inverse.
import { scramble } from "../engine/hash.ts";
import type { Rows } from "./rows.ts";
import { NO_KEY, sampleKeysOf } from "./sample-keys.ts";

const MOST_COPIES = 10;

export interface Sample {
  /** In an order that their content decides. */
  rows: number[];
  /** Rows that one value drew have one number, so that what they share is counted once. */
  draws: Int32Array;
  drawCount: number;
  /** How many pairs of the whole a pair of sampled rows stands for. */
  pairWeight: (a: number, b: number) => number;
}

const unit = (hash: number): number => (scramble(hash >>> 0) >>> 0) / 2 ** 32;

function byContent(data: Rows, rows: number[], hashes: Float64Array): number[] {
  const content = (row: number) => JSON.stringify([data.systemOf(row), data.record(row)]);
  return rows.sort((a, b) => {
    if (hashes[a] !== hashes[b]) return hashes[a]! - hashes[b]!;
    const [left, right] = [content(a), content(b)];
    return left < right ? -1 : Number(left > right);
  });
}

/** Draws rows at `rate`, and at a higher one while copies of a few rows leave the sample short. */
function draw(hashes: Float64Array, size: number, rate: number, isDrawnAt: (rate: number) => (row: number) => boolean) {
  for (; ; rate = Math.min(1, 4 * rate)) {
    const isDrawn = isDrawnAt(rate);
    const copies = new Map<number, number>();
    const rows: number[] = [];
    for (let row = 0; row < hashes.length; row++) {
      if (hashes[row]! >= rate && !isDrawn(row)) continue;
      const before = copies.get(hashes[row]!) ?? 0;
      copies.set(hashes[row]!, before + 1);
      if (before < MOST_COPIES) rows.push(row);
    }
    if (rate >= 1 || rows.length >= size / 8) return { rows, rate };
  }
}

export class Sampler {
  readonly #data: Rows;
  readonly #hashes: Float64Array;

  /** `recordCount` is more than the rows where they are themselves a uniform sample. */
  constructor(
    data: Rows,
    readonly recordCount = data.rowCount,
  ) {
    this.#data = data;
    this.#hashes = new Float64Array(data.rowCount);
    for (let row = 0; row < data.rowCount; row++) this.#hashes[row] = unit(data.rowHash(row));
  }

  /** About `size` rows, each as likely as another. */
  uniform(size: number): number[] {
    const { rows } = draw(this.#hashes, size, Math.min(1, size / this.#data.rowCount), () => () => false);
    return byContent(this.#data, rows, this.#hashes);
  }

  /** About `size` rows with their likely duplicates, found through the first few of `columns`. */
  clustered(size: number, columns: number[]): Sample {
    const [data, hashes] = [this.#data, this.#hashes];
    const unseen = data.rowCount > 0 ? (this.recordCount / data.rowCount) ** 2 : 1;
    if (data.rowCount <= size) {
      const rows = this.uniform(size);
      return { rows, draws: Int32Array.from(rows.keys()), drawCount: rows.length, pairWeight: () => unseen };
    }
    const keys = sampleKeysOf(data, columns);
    const drawnBy = (row: number, rate: number): number => {
      for (let at = 0; at < keys.length; at++) if (keys[at]![row] !== NO_KEY && unit(keys[at]![row]!) < rate) return at;
      return -1;
    };
    let chances = data.rowCount;
    for (const column of keys) for (let row = 0; row < column.length; row++) if (column[row] !== NO_KEY) chances++;
    const { rows: drawn, rate } = draw(hashes, size, size / chances, (at) => (row) => drawnBy(row, at) >= 0);
    const rows = byContent(data, drawn, hashes);
    const held = rows.map((row) => [hashes[row]! + 1, ...keys.map((column) => column[row]!)]);
    const missed = Array.from({ length: 2 * keys.length + 3 }, (_, count) => (1 - rate) ** count);
    const drawNumbers = new Map<string, number>();
    return {
      rows,
      draws: Int32Array.from(rows, (row, at) => {
        const key = drawnBy(row, rate) + 1;
        const name = `${key} ${held[at]![key]}`;
        if (!drawNumbers.has(name)) drawNumbers.set(name, drawNumbers.size);
        return drawNumbers.get(name)!;
      }),
      drawCount: drawNumbers.size,
      pairWeight(a, b) {
        const [left, right] = [held[a]!, held[b]!];
        let [ofA, ofB, shared] = [0, 0, 0];
        for (let at = 0; at < left.length; at++) {
          if (left[at]) ofA++;
          if (right[at]) ofB++;
          if (left[at] && left[at] === right[at]) shared++;
        }
        return unseen / (1 - missed[ofA]! - missed[ofB]! + missed[ofA + ofB - shared]!);
      },
    };
  }
}
