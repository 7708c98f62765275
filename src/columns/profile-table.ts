// Profiles as whole numbers in shared memory: an origin, then each column's standardised values by their number.
import type { ScoredColumn, Tagger, Value } from "../engine/scorer.ts";
import { RecordSide, unpackValues, type CellId, type CellSource } from "../engine/side.ts";
import { overlapAt } from "../engine/bigram-bits.ts";
import type { Profile } from "../engine/types.ts";
import { FETCHED_TOGETHER } from "./arrays.ts";
import { Texts, type SharedTexts } from "./texts.ts";
import { ValueCache } from "./value-cache.ts";

export type RowOrigin = Pick<Profile, "table" | "system">;

export interface SharedProfiles {
  origins: RowOrigin[];
  /** For each of the engine's columns, its distinct cells (see `packValues`). */
  texts: SharedTexts[];
  /** One row for each profile: its place in `origins`, then its number in each of `texts`. */
  cells: Int32Array;
}

const tables = new WeakMap<SharedProfiles, ProfileTable>();

/** This thread's table of some profiles, with all that earlier stages have learned of their values. */
export function tableOf(profiles: SharedProfiles, cacheSize: number): ProfileTable {
  if (!tables.has(profiles)) tables.set(profiles, new ProfileTable(profiles, cacheSize));
  return tables.get(profiles)!;
}

export class ProfileTable implements CellSource {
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
    return new RecordSide(ids, this);
  }

  load(side: RecordSide, profile: number): RecordSide {
    const { table, system } = this.origin(profile);
    side.table = table;
    side.system = system;
    for (let position = 0; position < this.#texts.length; position++)
      side.set(position, this.cellId(profile, position));
    return side;
  }

  values(column: ScoredColumn, id: CellId): readonly Value[] {
    return this.#cacheOf(column).get(column, id as number);
  }

  tag(column: ScoredColumn, id: CellId, tagger: Tagger): number {
    return this.#cacheOf(column).tag(column, id as number, tagger);
  }

  overlap(ofA: ScoredColumn, a: CellId, ofB: ScoredColumn, b: CellId): number {
    return overlapAt(this.#cacheOf(ofA).bigramBits, a as number, this.#cacheOf(ofB).bigramBits, b as number);
  }

  #cacheOf({ position }: ScoredColumn): ValueCache {
    return (this.#caches[position] ??= this.#cacheFor(position));
  }

  #cacheFor(position: number): ValueCache {
    const texts = this.#texts[position]!;
    const uses = new Int32Array(texts.count);
    for (let profile = 0; profile < this.count; profile++) uses[this.cellId(profile, position)]!++;
    return new ValueCache(texts, uses, this.#cacheSize);
  }
}
