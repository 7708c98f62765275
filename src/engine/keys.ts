// An index's keys: those of its purpose's columns, combined.
import { MAX_INDEXES, type Index, type Schema } from "../schema/types.ts";
import { columnKeys, rememberingLast, type KeyReader, type KeyShape } from "./column-keys.ts";
import type { EngineColumn, EnginePurpose } from "./columns.ts";
import { hashBoth, hashText } from "./hash.ts";
import { memoiseNumbers } from "./hash-memo.ts";
import { packValues, unpackValues } from "./side.ts";
import type { CompiledIndex, Key, KeyUse, Profile } from "./data.ts";

const DEFAULT_THRESHOLD = 100;
const MOST_COMBINED_KEYS = 256;
const FEW_KEYS = 32;

/** A column keyed in one way. Indexes that key a column alike share it, and so the work. */
export interface KeySource extends KeyShape {
  readonly position: number;
  readonly column: EngineColumn;
  readonly reader: KeyReader;
}

export interface KeyedIndex extends CompiledIndex {
  readonly position: number;
  readonly sources: readonly KeySource[];
  /** The sets of columns that make keys together, by their place in `sources`. */
  readonly recipes: readonly (readonly number[])[];
}

/** The key hashes of one record's columns: `count` of them for each source, by the source's position. */
export interface SourceHashes {
  count(source: number): number;
  hash(source: number, at: number): number;
}

/**
 * The mandatory columns alone let a record that has an optional column meet one that lacks it. With each optional
 * column, and with all, the keys still tell records apart where the plainer ones are crowded.
 */
function recipesOf(mandatory: boolean[]): number[][] {
  const all = [...mandatory.keys()];
  const needed = all.filter((at) => mandatory[at]);
  const optional = all.filter((at) => !mandatory[at]);
  const withOne = optional.map((extra) => all.filter((at) => mandatory[at] || at === extra));
  return [...(needed.length > 0 ? [needed] : []), ...withOne, ...(optional.length > 1 ? [all] : [])];
}

function thresholdOf(index: Index, purpose: EnginePurpose, schema: Schema): number {
  const covered = schema.Tables.filter((table) => purpose.columns.some(({ readers }) => readers.has(table.tableName)));
  const stated = covered.flatMap((table) => table.keyThreshold ?? []);
  return index.keyThreshold ?? (stated.length > 0 ? Math.max(...stated) : DEFAULT_THRESHOLD);
}

/** Shortens the longest lists until their product is within the bound, and returns the product. */
export function fitCounts(counts: number[], length: number): number {
  for (;;) {
    let product = 1;
    let longest = 0;
    for (let at = 0; at < length; at++) {
      product *= counts[at]!;
      if (counts[at]! > counts[longest]!) longest = at;
    }
    if (product <= MOST_COMBINED_KEYS) return product;
    counts[longest]!--;
  }
}

class ListedHashes implements SourceHashes {
  readonly lists: number[][] = [];

  count(source: number): number {
    return this.lists[source]!.length;
  }

  hash(source: number, at: number): number {
    return this.lists[source]![at]!;
  }
}

interface Use {
  indexes: KeyedIndex[];
  sources: KeySource[];
}

export class Keys {
  readonly indexes: KeyedIndex[];
  readonly sources: KeySource[] = [];
  readonly #counts: number[] = [];
  readonly #uses: Record<KeyUse | "both", Use>;
  readonly #given = new ListedHashes();
  /** For each source, the key hashes of a column's packed values. */
  readonly #cellHashes: ((cell: string) => number[])[];

  constructor(schema: Schema, purposes: readonly EnginePurpose[]) {
    this.indexes = schema.Indexes.map((index, position) => {
      const purpose = purposes.find(({ purposeName }) => purposeName === index.purposeName)!;
      const { indexName, match, search, exactIndex: exact } = index;
      const sources = purpose.settings.map(({ minWidth, maxWidth }, at) =>
        this.#sourceFor(
          purpose.columns[at]!,
          exact ? { exact, minWidth: 1, maxWidth: 1 } : { exact, minWidth, maxWidth },
        ),
      );
      const recipes = recipesOf(purpose.settings.map((column) => column.mandatory));
      const [threshold, narrows] = [thresholdOf(index, purpose, schema), match && index.whenCrowded === "narrow"];
      return { indexName, match, search, threshold, narrows, position, sources, recipes };
    });
    this.#cellHashes = this.sources.map((source) =>
      memoiseNumbers((cell) => this.#sourceHashes(source, unpackValues(cell)), schema.cacheSize),
    );
    const usedBy = (isUsed: (index: KeyedIndex) => boolean): Use => {
      const indexes = this.indexes.filter(isUsed);
      return { indexes, sources: [...new Set(indexes.flatMap(({ sources }) => sources))] };
    };
    this.#uses = {
      match: usedBy(({ match }) => match),
      search: usedBy(({ search }) => search),
      both: usedBy(({ match, search }) => match || search),
    };
  }

  /** Those of one use, or of both. */
  indexesFor(use: KeyUse | undefined): KeyedIndex[] {
    return [...this.#uses[use ?? "both"].indexes];
  }

  sourceKeys(source: KeySource, values: readonly string[]): string[] {
    return values.length === 0 ? [] : columnKeys(source.reader, values, source);
  }

  readable(profile: Profile, use?: KeyUse): Key[] {
    const { indexes, sources: used } = this.#uses[use ?? "both"];
    const keysOf: string[][] = [];
    for (const source of used)
      keysOf[source.position] = this.sourceKeys(source, profile.values[source.column.position]!);
    const keys: Key[] = [];
    for (const { indexName, sources, recipes } of indexes) {
      for (const recipe of recipes) {
        const lists = recipe.map((at) => keysOf[sources[at]!.position]!);
        const counts = lists.map((list) => list.length);
        const parts = sources.map(() => "");
        for (let choice = 0, total = fitCounts(counts, counts.length); choice < total; choice++) {
          for (let n = 0, rest = choice; n < recipe.length; rest = (rest / counts[n++]!) | 0)
            parts[recipe[n]!] = lists[n]![rest % counts[n]!]!;
          keys.push({ indexName, key: parts.join("|") });
        }
      }
    }
    return keys;
  }

  hashes(profile: Profile, use?: KeyUse): number[] {
    const { indexes, sources } = this.#uses[use ?? "both"];
    const { lists } = this.#given;
    for (const source of sources) {
      const values = profile.values[source.column.position]!;
      // An exact key is made sooner than it is fetched from memory.
      lists[source.position] =
        source.exact || values.length === 0
          ? this.#sourceHashes(source, values)
          : this.#cellHashes[source.position]!(packValues(values));
    }
    const hashes: number[] = [];
    this.combine(indexes, this.#given, (hash) => hashes.push(hash));
    // For a few, a Set costs more than it saves.
    return hashes.length > FEW_KEYS ? [...new Set(hashes)] : hashes.filter((hash, at) => hashes.indexOf(hash) === at);
  }

  /** Emits the hash of each key that `readable` would give. */
  combine(indexes: readonly KeyedIndex[], given: SourceHashes, emit: (hash: number) => void): void {
    const counts = this.#counts;
    for (const { position, sources, recipes } of indexes) {
      for (let variant = 0; variant < recipes.length; variant++) {
        const recipe = recipes[variant]!;
        for (let n = 0; n < recipe.length; n++) counts[n] = given.count(sources[recipe[n]!]!.position);
        const total = fitCounts(counts, recipe.length);
        for (let choice = 0; choice < total; choice++) {
          let hash = variant;
          for (let n = 0, rest = choice; n < recipe.length; rest = (rest / counts[n++]!) | 0) {
            hash = hashBoth(hash, given.hash(sources[recipe[n]!]!.position, rest % counts[n]!));
          }
          emit(hash - (hash & (MAX_INDEXES - 1)) + position);
        }
      }
    }
  }

  #sourceHashes(source: KeySource, values: readonly string[]): number[] {
    const hashes: number[] = [];
    for (const key of this.sourceKeys(source, values)) hashes.push(hashText(key));
    return hashes;
  }

  #sourceFor(column: EngineColumn, shape: KeyShape): KeySource {
    const known = this.sources.find(
      (source) =>
        source.column === column &&
        source.exact === shape.exact &&
        source.minWidth === shape.minWidth &&
        source.maxWidth === shape.maxWidth,
    );
    if (known) return known;
    const reader = this.sources.find((source) => source.column === column)?.reader ?? rememberingLast(column.matcher);
    this.sources.push({ ...shape, column, reader, position: this.sources.length });
    return this.sources.at(-1)!;
  }
}
