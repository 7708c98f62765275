// Distinct texts, numbered, and kept as UTF-8 bytes off the heap. Number 0 is the empty text.
import { scramble } from "../engine/hash.ts";
import { FNV_START, fnvStep } from "../engine/text/fnv.ts";
import { numbered } from "../entities/forest.ts";
import { Problem } from "../problem.ts";
import { FETCHED_TOGETHER, IntList, prefetch, sharedCopy, type Lists } from "./arrays.ts";

const MOST_BYTES = 2 ** 31 - 1;

export type SharedTexts = Lists<Uint8Array>;

export function hashBytes(bytes: Uint8Array, from: number, to: number): number {
  let hash = FNV_START;
  for (let at = from; at < to; at++) hash = fnvStep(hash, bytes[at]!);
  return scramble(hash);
}

export class Texts {
  readonly shared: SharedTexts;
  readonly #buffer: Buffer;

  constructor(shared: SharedTexts) {
    this.shared = shared;
    this.#buffer = Buffer.from(shared.items.buffer, shared.items.byteOffset, shared.items.length);
  }

  /** With the empty text. */
  get count(): number {
    return this.shared.starts.length - 1;
  }

  text(id: number): string {
    const { starts } = this.shared;
    return id === 0 ? "" : this.#buffer.toString(undefined, starts[id], starts[id + 1]);
  }
}

/** The texts end to end as UTF-8, with where each starts and ends. */
export function spansOf(texts: readonly string[]): { bytes: Buffer; spans: Int32Array } {
  const joined = texts.join("");
  const isAscii = Buffer.byteLength(joined) === joined.length;
  // Two halves of a character, in two texts, must not meet.
  const bytes = Buffer.from(isAscii ? joined : texts.map((text) => text.toWellFormed()).join(""));
  const spans = new Int32Array(2 * texts.length);
  for (let at = 0, end = 0; at < texts.length; at++) {
    spans[2 * at] = end;
    spans[2 * at + 1] = end += isAscii ? texts[at]!.length : Buffer.byteLength(texts[at]!);
  }
  return { bytes, spans };
}

export class TextsBuilder {
  #bytes = Buffer.allocUnsafeSlow(1024);
  #used = 0;
  readonly #starts = new IntList();
  /** Open addressing, with each text's hash beside its number so that a probe touches one cache line. */
  #slots = new Int32Array(2 * 64);
  readonly #hashes = new Int32Array(FETCHED_TOGETHER);

  constructor() {
    this.#starts.push(0);
    this.#starts.push(0);
  }

  /** The text's number. */
  add(text: string): number {
    const bytes = Buffer.from(text);
    return this.#add(bytes, 0, bytes.length, hashBytes(bytes, 0, bytes.length));
  }

  /** The same for many texts, with less waiting for memory. */
  addAll(texts: readonly string[]): Int32Array {
    const { bytes, spans } = spansOf(texts);
    return this.addSpans(bytes, spans, 2, texts.length);
  }

  /** The same for `count` texts in UTF-8. Text `n` runs from `spans[n * step]` up to the number after that. */
  addSpans(bytes: Uint8Array, spans: Int32Array, step: number, count: number): Int32Array {
    const ids = new Int32Array(count);
    const hashes = this.#hashes;
    for (let from = 0; from < count; from += hashes.length) {
      const to = Math.min(count, from + hashes.length);
      const slots = this.#slots;
      for (let at = from; at < to; at++) hashes[at - from] = hashBytes(bytes, spans[at * step]!, spans[at * step + 1]!);
      for (let at = from; at < to; at++) ids[at] = slots[(hashes[at - from]! << 1) & (slots.length - 2)]!;
      prefetch(this.#starts.items, this.#bytes, ids, from, to);
      for (let at = from; at < to; at++)
        ids[at] = this.#add(bytes, spans[at * step]!, spans[at * step + 1]!, hashes[at - from]!);
    }
    return ids;
  }

  finish(): SharedTexts {
    return {
      starts: this.#starts.share(),
      items: sharedCopy<Uint8Array>(Uint8Array, [this.#bytes.subarray(0, this.#used)]),
    };
  }

  #add(source: Uint8Array, from: number, to: number, hash: number): number {
    if (from === to) return 0;
    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] === hash && this.#is(slots[slot]!, source, from, to)) return slots[slot]!;
    }
    const id = this.#starts.length - 1;
    slots[slot] = id;
    slots[slot + 1] = hash;
    this.#write(source, from, to);
    if (3 * id > slots.length) this.#growSlots();
    return id;
  }

  #is(id: number, source: Uint8Array, from: number, to: number): boolean {
    const bytes = this.#bytes;
    const shift = this.#starts.items[id]! - from;
    if (this.#starts.items[id + 1] !== to + shift) return false;
    for (let at = from; at < to; at++) if (bytes[at + shift] !== source[at]) return false;
    return true;
  }

  #write(source: Uint8Array, from: number, to: number): void {
    const shift = this.#used - from;
    if (to + shift > this.#bytes.length) this.#growBytes(to + shift);
    const bytes = this.#bytes;
    for (let at = from; at < to; at++) bytes[at + shift] = source[at]!;
    this.#starts.push((this.#used = to + shift));
  }

  #growBytes(needed: number): void {
    if (needed > MOST_BYTES)
      throw new Problem(413, "One column holds over 2 GiB of distinct text, which is the limit.");
    const grown = Buffer.allocUnsafeSlow(Math.min(MOST_BYTES, 2 * needed));
    this.#bytes.copy(grown, 0, 0, this.#used);
    this.#bytes = grown;
  }

  #growSlots(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let slot = (old[from + 1]! << 1) & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from]!;
      slots[slot + 1] = old[from + 1]!;
    }
  }
}

const SHORT_RUN = 24;
const BUCKETS = 257;

/** Each text's place in byte order, by a radix sort from the first byte on. */
export function textRanks({ starts, items }: SharedTexts): Int32Array {
  const order = numbered(starts.length - 1);
  const spare = new Int32Array(order.length);
  const ends = new Int32Array(BUCKETS + 1);
  const bucket = (id: number, depth: number) =>
    starts[id]! + depth < starts[id + 1]! ? items[starts[id]! + depth]! + 1 : 0;
  const follows = (a: number, b: number, depth: number): boolean => {
    while (bucket(a, depth) === bucket(b, depth)) depth++;
    return bucket(a, depth) > bucket(b, depth);
  };

  for (const runs = [[0, order.length, 0]]; runs.length > 0;) {
    const [from, to, depth] = runs.pop() as [number, number, number];
    if (to - from <= SHORT_RUN) {
      for (let next = from + 1; next < to; next++) {
        const id = order[next]!;
        let at = next;
        for (; at > from && follows(order[at - 1]!, id, depth); at--) order[at] = order[at - 1]!;
        order[at] = id;
      }
      continue;
    }
    ends.fill(0)[0] = from;
    for (let at = from; at < to; at++) ends[bucket(order[at]!, depth) + 1]!++;
    for (let each = 0; each < BUCKETS; each++) {
      if (ends[each + 1]! > 1) runs.push([ends[each]!, ends[each]! + ends[each + 1]!, depth + 1]);
      ends[each + 1]! += ends[each]!;
    }
    for (let at = from; at < to; at++) spare[ends[bucket(order[at]!, depth)]!++] = order[at]!;
    order.set(spare.subarray(from, to), from);
  }
  for (let place = 0; place < order.length; place++) spare[order[place]!] = place;
  return spare;
}
