import { IntList, type Lists } from "../../../columns/arrays.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { PackedFields } from "../../../store/postgres/packed.ts";
import type { Block, ProfileSpan } from "../../../store/matching/keys.ts";
import { packsOfProfiles, packsOfSpan } from "../../../store/matching/profiles.ts";

const PROFILES_A_READ = 5000;

/**
 * A span of new profiles, and the earlier ones that are their candidates. Profiles are committed in the
 * order of their ids, so every pair is met once: with its later profile. Each has a position here, the span's own first.
 */
export class Neighbourhood {
  readonly crowded: number[] = [];
  readonly newCount: number;
  readonly span: ProfileSpan;
  readonly #earlier: number[] = [];
  readonly #earlierPositions = new Map<number, number>();
  readonly #starts = new IntList();
  readonly #items = new IntList();

  constructor(span: ProfileSpan) {
    this.span = span;
    this.newCount = span.last - span.first + 1;
    this.#starts.push(0);
  }

  get size(): number {
    return this.newCount + this.#earlier.length;
  }

  get hasPairs(): boolean {
    return this.#items.length > 0;
  }

  add({ key, profiles }: Block): void {
    if (!profiles) return void this.crowded.push(key);
    const members = profiles.filter((id) => id <= this.span.last);
    if (members.length > 1) this.addBlock(members, 0, members.length);
  }

  addBlock(profiles: ArrayLike<number>, from: number, to: number): void {
    for (let at = from; at < to; at++) this.#items.push(this.positionOf(profiles[at]!));
    this.#starts.push(this.#items.length);
  }

  /** The positions that share each key. */
  blocks(): Lists {
    return { starts: this.#starts.share(), items: this.#items.share() };
  }

  positionOf(id: number): number {
    if (id >= this.span.first) return id - this.span.first;
    // Small numbers hash faster.
    const distance = this.span.first - id;
    let position = this.#earlierPositions.get(distance);
    if (position === undefined)
      this.#earlierPositions.set(distance, (position = this.newCount + this.#earlier.push(id) - 1));
    return position;
  }

  idAt(position: number): number {
    return position < this.newCount ? this.span.first + position : this.#earlier[position - this.newCount]!;
  }

  /** The profiles that still exist, a part at a time. */
  async *read(transaction: Transaction): AsyncGenerator<PackedFields[]> {
    const { first, last } = this.span;
    for (let from = first; from <= last; from += PROFILES_A_READ) {
      yield packsOfSpan(transaction, from, Math.min(last, from + PROFILES_A_READ - 1));
    }
    const earlier = Float64Array.from(this.#earlier).sort();
    for (let from = 0; from < earlier.length; from += PROFILES_A_READ) {
      yield packsOfProfiles(transaction, earlier.subarray(from, from + PROFILES_A_READ));
    }
  }
}
