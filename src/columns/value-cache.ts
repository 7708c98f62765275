// What one thread knows of one column's distinct values: their parsed forms, their tags and their bigram bits.
import type { ScoredColumn, Tagger, Value } from "../engine/scorer.ts";
import { valuesOf } from "../engine/side.ts";
import { BIGRAM_WORDS, writeBigramBits } from "../engine/bigram-bits.ts";
import { prefetch, prefetchItems } from "./arrays.ts";
import type { Texts } from "./texts.ts";

const RECENT_SLOTS = 256;
const LEAST_COMMON = 8;
/** A rare value starts here, and rises by one each time that it is parsed. */
const RARE = -3;
const COMMON = -1;

/**
 * Parsed values that many profiles have, or that keep coming back, are kept for good, up to `size`.
 * The rest share a few slots: keeping them longer costs the garbage collector more than parsing them again.
 */
export class ValueCache {
  readonly #texts: Texts;
  readonly #size: number;
  /** By value: its place in `#kept`, else from RARE to COMMON. */
  readonly #places: Int32Array;
  readonly #kept: (readonly Value[])[] = [];
  readonly #recentIds = new Int32Array(RECENT_SLOTS);
  readonly #recent: (readonly Value[])[] = Array.from({ length: RECENT_SLOTS }, () => []);
  readonly #taggers: Tagger[] = [];
  /** For each tagger, by value: its tag and 1, or 0 until it is asked for. */
  readonly #tags: Uint8Array[] = [];
  #bigramBits: Int32Array | undefined;

  /** `uses` counts the profiles that have each value. */
  constructor(texts: Texts, uses: Int32Array, size: number) {
    this.#texts = texts;
    this.#size = size;
    this.#places = uses;
    for (let id = 0; id < uses.length; id++) uses[id] = uses[id]! >= LEAST_COMMON ? COMMON : RARE;
  }

  /** Overwrites `ids`. */
  prefetch(ids: Int32Array, count: number): void {
    // A column with bigram bits is mostly judged by them alone.
    if (this.#bigramBits) return prefetchItems(this.#bigramBits, BIGRAM_WORDS, ids, count);
    // The sign bit of a place says that the value is not kept; the others become the empty text.
    for (let at = 0; at < count; at++) ids[at]! &= this.#places[ids[at]!]! >> 31;
    prefetch(this.#texts.shared.starts, this.#texts.shared.items, ids, 0, count);
  }

  get(column: ScoredColumn, id: number): readonly Value[] {
    const place = this.#places[id]!;
    if (place >= 0) return this.#kept[place]!;
    const slot = id % RECENT_SLOTS;
    if (this.#recentIds[slot] === id) return this.#recent[slot]!;
    const values = valuesOf(column, this.#texts.text(id));
    if (place === COMMON && this.#kept.length < this.#size) this.#places[id] = this.#kept.push(values) - 1;
    else {
      this.#places[id] = Math.min(COMMON, place + 1);
      this.#recentIds[slot] = id;
      this.#recent[slot] = values;
    }
    return values;
  }

  tag(column: ScoredColumn, id: number, tagger: Tagger): number {
    let at = 0;
    while (at < this.#taggers.length && this.#taggers[at] !== tagger) at++;
    this.#taggers[at] = tagger;
    const tags = (this.#tags[at] ??= new Uint8Array(this.#texts.count));
    return (tags[id] ||= 1 + tagger(valuesOf(column, this.#texts.text(id)))) - 1;
  }

  get bigramBits(): Int32Array {
    return (this.#bigramBits ??= this.#bigramBitsOfAll());
  }

  #bigramBitsOfAll(): Int32Array {
    const { starts, items } = this.#texts.shared;
    const bigramBits = new Int32Array(BIGRAM_WORDS * this.#texts.count);
    for (let id = 1; id + 1 < starts.length; id++) writeBigramBits(items, starts[id]!, starts[id + 1]!, bigramBits, id);
    return bigramBits;
  }
}
