// Profiles as whole numbers in shared memory: an origin, then each column's standardised values by their number.
import type { ScoredColumn, Value } from "../engine/scorer.ts";
import { RecordSide, unpackValues, valuesOf, type CellId } from "../engine/side.ts";
import type { Profile } from "../engine/types.ts";
import { FETCHED_TOGETHER, prefetch } from "./arrays.ts";
import { Texts, type SharedTexts } from "./texts.ts";

const RECENT_SLOTS = 256;
const LEAST_COMMON = 8;
/** A rare value starts here, and rises by one each time that it is parsed. */
const RARE = -3;
const COMMON = -1;

export type RowOrigin = Pick<Profile, "table" | "system">;

export interface SharedProfiles {
  origins: RowOrigin[];
  /** For each of the engine's columns, its distinct cells (see `packValues`). */
  texts: SharedTexts[];
  /** One row for each profile: its place in `origins`, then its number in each of `texts`. */
  cells: Int32Array;
}

/**
 * One column's parsed values. Those that many profiles have, or that keep coming back, are kept for good, up to `size`.
 * The rest share a few slots: keeping them longer costs the garbage collector more than parsing them again.
 */
class ValueCache {
  readonly #texts: Texts;
  readonly #size: number;
  /** By value: its place in `#kept`, else from RARE to COMMON. */
  readonly #places: Int32Array;
  readonly #kept: (readonly Value[])[] = [];
  readonly #recentIds = new Int32Array(RECENT_SLOTS);
  readonly #recent: (readonly Value[])[] = Array.from({ length: RECENT_SLOTS }, () => []);

  /** `uses` counts the profiles that have each value. */
  constructor(texts: Texts, uses: Int32Array, size: number) {
    this.#texts = texts;
    this.#size = size;
    this.#places = uses;
    for (let id = 0; id < uses.length; id++) uses[id] = uses[id]! >= LEAST_COMMON ? COMMON : RARE;
  }

  /** Overwrites `ids`. */
  prefetch(ids: Int32Array, count: number): void {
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
}

export class ProfileTable {
  readonly count: number;
  readonly #shared: SharedProfiles;
  readonly #width: number;
  readonly #texts: Texts[];
  readonly #cacheSize: number;
  readonly #fetching = new Int32Array(FETCHED_TOGETHER);
  readonly #caches: (ValueCache | undefined)[];

  constructor(shared: SharedProfiles, cacheSize: number) {
    this.#shared = shared;
    this.#width = shared.texts.length + 1;
    this.count = shared.cells.length / this.#width;
    this.#texts = shared.texts.map((texts) => new Texts(texts));
    this.#cacheSize = cacheSize;
    this.#caches = this.#texts.map(() => undefined);
  }

  cellId(profile: number, position: number): number {
    return this.#shared.cells[profile * this.#width + 1 + position]!;
  }

  origin(profile: number): RowOrigin {
    return this.#shared.origins[this.#shared.cells[profile * this.#width]!]!;
  }

  profile(profile: number): Profile {
    const values = this.#texts.map((texts, position) => unpackValues(texts.text(this.cellId(profile, position))));
    return { ...this.origin(profile), values };
  }

  /** Brings the texts that differ in `pairs[from..to]`, two profiles each, into the processor's cache. */
  prefetch(pairs: Int32Array, from: number, to: number): void {
    const ids = this.#fetching;
    const { cells } = this.#shared;
    const width = this.#width;
    for (let position = 0; position < this.#caches.length; position++) {
      const cache = this.#caches[position];
      if (!cache) continue;
      let count = 0;
      for (let at = from; at < to; at += 2) {
        const left = (ids[count] = cells[pairs[at]! * width + 1 + position]!);
        const right = (ids[count + 1] = cells[pairs[at + 1]! * width + 1 + position]!);
        count += 2 * Number(left !== right);
      }
      cache.prefetch(ids, count);
    }
  }

  /** A side to `load` profiles into. */
  side(): RecordSide {
    const ids: CellId[] = this.#texts.map(() => 0);
    return new RecordSide(ids, this.#values);
  }

  load(side: RecordSide, profile: number): RecordSide {
    const { table, system } = this.origin(profile);
    side.table = table;
    side.system = system;
    for (let position = 0; position < this.#texts.length; position++)
      side.set(position, this.cellId(profile, position));
    return side;
  }

  readonly #values = (column: ScoredColumn, id: CellId) =>
    (this.#caches[column.position] ??= this.#cacheFor(column.position)).get(column, id as number);

  #cacheFor(position: number): ValueCache {
    const texts = this.#texts[position]!;
    const uses = new Int32Array(texts.count);
    for (let profile = 0; profile < this.count; profile++) uses[this.cellId(profile, position)]!++;
    return new ValueCache(texts, uses, this.#cacheSize);
  }
}
