// Which two profiles cannot be of one entity: by their values (NR, `exclusive`), or by a source with no duplicates.
import type { Engine } from "../engine/types.ts";
import { NONE } from "./link-graph.ts";
import type { GroupingInput, Hold } from "./types.ts";

/** The kind of the profiles whose values conflict with none. */
export const NO_KIND = 0;
const MOST_REMEMBERED = 500_000;

/** A system of a table that holds no duplicates. */
export interface UniqueSource {
  number: number;
  /** What a second record of it causes. */
  hold: Hold;
}

type SourceOf = (profile: number) => UniqueSource | undefined;

/** Undefined where the schema has no unique table. */
export function uniqueSources({ schema }: Engine, input: GroupingInput): SourceOf | undefined {
  const tables = new Map(
    schema.Tables.filter(({ unique }) => unique).map(({ tableName, unique }) => [
      tableName,
      { unique, sources: new Map<string | undefined, UniqueSource | undefined>() },
    ]),
  );
  if (tables.size === 0) return undefined;
  let count = 0;
  return (profile) => {
    const { table, system } = input.origin?.(profile) ?? input.profile(profile);
    const known = tables.get(table);
    if (known && !known.sources.has(system)) {
      const isUnique = !Array.isArray(known.unique) || known.unique.some((listed) => listed === system);
      const detail = `The table "${table}" is unique, and both sides have a record from the system "${system}".`;
      known.sources.set(system, isUnique ? { number: count++, hold: { reason: "unique", detail } } : undefined);
    }
    return known?.sources.get(system);
  };
}

export class Conflicts {
  readonly sourceOf: SourceOf;
  readonly #marks: (profile: number) => string;
  readonly #conflict: (p: number, q: number) => string | undefined;
  readonly #kinds: Int32Array;
  readonly #kindByMarks = new Map([["", NO_KIND]]);
  /** By pair of kinds; "" where they agree. */
  readonly #remembered = new Map<number, string>();

  constructor(engine: Engine, input: GroupingInput) {
    this.sourceOf = uniqueSources(engine, input) ?? (() => undefined);
    this.#marks = input.marks ?? ((profile) => engine.marks(input.profile(profile)));
    this.#conflict = input.conflict ?? ((p, q) => engine.conflict(input.profile(p), input.profile(q)));
    this.#kinds = new Int32Array(input.profileCount).fill(NONE);
  }

  /** Profiles of one kind agree with each other, and their values conflict with those of the same profiles. */
  kindOf(profile: number): number {
    if (this.#kinds[profile] === NONE) {
      const marks = this.#marks(profile);
      if (!this.#kindByMarks.has(marks)) this.#kindByMarks.set(marks, this.#kindByMarks.size);
      this.#kinds[profile] = this.#kindByMarks.get(marks)!;
    }
    return this.#kinds[profile]!;
  }

  /** The conflict in words. It counts only for two profiles that have no link of their own. */
  ofValues(p: number, q: number): string | undefined {
    const [left, right] = [this.kindOf(p), this.kindOf(q)];
    if (left === right || left === NO_KIND || right === NO_KIND) return undefined;
    const key = Math.min(left, right) * (this.#kinds.length + 1) + Math.max(left, right);
    let found = this.#remembered.get(key);
    if (found === undefined) {
      if (this.#remembered.size >= MOST_REMEMBERED) this.#remembered.clear();
      this.#remembered.set(key, (found = this.#conflict(p, q) ?? ""));
    }
    return found || undefined;
  }
}
