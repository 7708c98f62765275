// Rows' keys: one made from the content of a row that has none, and keys that come twice.
import crypto from "node:crypto";
import { flatten } from "./write.ts";

const KEY_DIGITS = 20;

/** Node has `hash` from 20.12 on. It takes half the time for a short text. */
const sha256 = (content: string | Uint8Array): string =>
  crypto.hash ? crypto.hash("sha256", content) : crypto.createHash("sha256").update(content).digest("hex");

/** The key of a text that `contentOf` gave. */
export const keyOfContent = (content: string | Uint8Array): string => sha256(content).slice(0, KEY_DIGITS);

/**
 * A record's filled cells as `["name","text"]`, sorted and joined by commas, so that the order of columns does not
 * count. Stored keys were made from this, and must be found again: it can never change.
 */
export const contentOf = (record: Record<string, unknown>): string =>
  Object.entries(flatten(record))
    .flatMap((cell) => (cell[1] === "" ? [] : JSON.stringify(cell)))
    .sort()
    .join();

/** Rows of one key stay apart as KEY, KEY#2 and so on. */
export const keyOfCopy = (key: string, copy: number): string => (copy > 1 ? `${key}#${copy}` : key);

const [PLACE, COPIES, SLOT_WORDS] = [3, 4, 5];

function hashOf(text: string, multiplier: number): number {
  let hash = multiplier ^ text.length;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), multiplier);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash ^ (hash >>> 13), 0x27d4eb2f) >>> 0;
}

export interface Repeat {
  /** The place of the row that held the key until now. */
  earlier: number;
  /** 2 for the second row with the key, and so on. */
  copy: number;
}

/**
 * Notices keys that come again; what then becomes of the row is the caller's to say.
 * It keeps 96-bit hashes outside the heap, so a huge file costs little.
 */
export class RepeatedKeys {
  readonly #slots: Uint32Array;
  readonly #capacity: number;

  /** `holder` says which of the rows with one key holds it. */
  constructor(
    mostKeys: number,
    private readonly holder: "first" | "last" = "first",
  ) {
    this.#capacity = Math.ceil(mostKeys * 1.4) + 1;
    this.#slots = new Uint32Array(this.#capacity * SLOT_WORDS);
  }

  /** Notes a key at a place, such as a line. Undefined where it is new. */
  meet(key: string, place = 0): Repeat | undefined {
    const slots = this.#slots;
    const [first, second, third] = [hashOf(key, 0x9e3779b1), hashOf(key, 0x85ebca77), hashOf(key, 0xc2b2ae3d)];
    for (let step = 0; step < this.#capacity; step++) {
      const start = ((first + step) % this.#capacity) * SLOT_WORDS;
      if (slots[start + COPIES] === 0) {
        slots[start] = first;
        slots[start + 1] = second;
        slots[start + 2] = third;
        slots[start + PLACE] = place;
        slots[start + COPIES] = 1;
        return undefined;
      }
      if (slots[start] !== first || slots[start + 1] !== second || slots[start + 2] !== third) continue;
      const earlier = slots[start + PLACE]!;
      if (this.holder === "last") slots[start + PLACE] = place;
      return { earlier, copy: ++slots[start + COPIES]! };
    }
    throw new Error("There are more keys than were counted.");
  }
}
