// The latest scores of pairs of numbered values. Two people with three records each ask nine times about much the same
// two dates, and such questions come close together, so a table that fits the processor's cache answers most of them.

const SLOT_BITS = 12;

export class RecentScores {
  /** For each slot: the column, the lower number and the higher. No value is numbered 0, so an unused slot fits none. */
  readonly #keys = new Int32Array(3 << SLOT_BITS);
  readonly #scores = new Float64Array(1 << SLOT_BITS);

  /** The slot that holds the score of two values. If it is new to them, it holds `unknown` until it is `set`. */
  slotOf(column: number, a: number, b: number, unknown: number): number {
    const lower = a < b ? a : b;
    const higher = a < b ? b : a;
    const slot = Math.imul(Math.imul(lower, 0x85ebca6b) + 64 * higher + column, 0x9e3779b1) >>> (32 - SLOT_BITS);
    const keys = this.#keys;
    if (keys[3 * slot] !== column || keys[3 * slot + 1] !== lower || keys[3 * slot + 2] !== higher) {
      keys[3 * slot] = column;
      keys[3 * slot + 1] = lower;
      keys[3 * slot + 2] = higher;
      this.#scores[slot] = unknown;
    }
    return slot;
  }

  get(slot: number): number {
    return this.#scores[slot]!;
  }

  set(slot: number, score: number): void {
    this.#scores[slot] = score;
  }
}
