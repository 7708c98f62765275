const HASH_WORDS = 3;
const SLOT_WORDS = HASH_WORDS + 1;
const MULTIPLIERS = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d];

function hashOf(text: string, multiplier: number): number {
  let hash = multiplier ^ text.length;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), multiplier);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash ^ (hash >>> 13), 0x27d4eb2f) >>> 0;
}

/** The line on which each text first stood. It keeps 96-bit hashes outside the heap, so a huge file costs little. */
export class FirstLines {
  readonly #slots: Uint32Array;
  readonly #capacity: number;

  constructor(mostTexts: number) {
    this.#capacity = Math.ceil(mostTexts * 1.4) + 1;
    this.#slots = new Uint32Array(this.#capacity * SLOT_WORDS);
  }

  /** The earlier line of this text; where there is none, it notes this one. Lines count from 1. */
  earlier(text: string, line: number): number | undefined {
    const hashes = MULTIPLIERS.map((multiplier) => hashOf(text, multiplier));
    for (let slot = hashes[0]! % this.#capacity; ; slot = (slot + 1) % this.#capacity) {
      const start = slot * SLOT_WORDS;
      const noted = this.#slots[start + HASH_WORDS]!;
      if (noted === 0) {
        this.#slots.set([...hashes, line], start);
        return undefined;
      }
      if (hashes.every((hash, word) => this.#slots[start + word] === hash)) return noted;
    }
  }
}
