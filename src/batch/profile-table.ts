// Profiles as whole numbers in shared memory: an origin, then each column's standardised values by their number.
import type { ScoredColumn, Value } from "../engine/scorer.ts";
import { packValues, RecordSide, unpackValues, valuesOf, type CellId } from "../engine/side.ts";
import type { Profile } from "../engine/types.ts";
import { sharedInts } from "./arrays.ts";
import { Texts, TextsBuilder, type SharedTexts } from "./texts.ts";

export type RowOrigin = Pick<Profile, "table" | "system">;

export interface SharedProfiles {
  origins: RowOrigin[];
  /** For each of the engine's columns, its distinct cells (see `packValues`). */
  texts: SharedTexts[];
  /** One row for each profile: its place in `origins`, then its number in each of `texts`. */
  cells: Int32Array;
}

export function shareProfiles(profiles: readonly Profile[], columnCount: number): SharedProfiles {
  const builders = Array.from({ length: columnCount }, () => new TextsBuilder());
  const places = new Map<string, number>();
  const origins: RowOrigin[] = [];
  const cells = sharedInts(profiles.length * (columnCount + 1));
  let at = 0;
  for (const { table, system, values } of profiles) {
    const name = JSON.stringify([table, system]);
    if (!places.has(name)) places.set(name, origins.push({ table, system }) - 1);
    cells[at++] = places.get(name)!;
    for (const [column, builder] of builders.entries()) cells[at++] = builder.add(packValues(values[column]!));
  }
  return { origins, texts: builders.map((builder) => builder.finish()), cells };
}

/** A number has one slot, so a look-up is one comparison, and a newcomer simply replaces what stood there. */
class ValueCache {
  readonly #ids: Int32Array;
  readonly #values: (readonly Value[] | undefined)[];
  readonly #texts: Texts;

  constructor(texts: Texts, size: number) {
    this.#texts = texts;
    this.#ids = new Int32Array(Math.max(1, Math.min(size, texts.count)));
    this.#values = Array.from(this.#ids, () => undefined);
  }

  get(column: ScoredColumn, id: number): readonly Value[] {
    const slot = id % this.#ids.length;
    if (this.#ids[slot] === id) return this.#values[slot]!;
    this.#ids[slot] = id;
    return (this.#values[slot] = valuesOf(column, this.#texts.text(id)));
  }
}

export class ProfileTable {
  readonly count: number;
  readonly #shared: SharedProfiles;
  readonly #width: number;
  readonly #texts: Texts[];
  readonly #caches: ValueCache[];

  constructor(shared: SharedProfiles, cacheSize: number) {
    this.#shared = shared;
    this.#width = shared.texts.length + 1;
    this.count = shared.cells.length / this.#width;
    this.#texts = shared.texts.map((texts) => new Texts(texts));
    this.#caches = this.#texts.map((texts) => new ValueCache(texts, cacheSize));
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

  readonly #values = (column: ScoredColumn, id: CellId) => this.#caches[column.position]!.get(column, id as number);
}
