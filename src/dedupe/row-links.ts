// Links between profiles, told as links between rows.
import { SAME_ENTITY } from "../engine/rules.ts";
import type { Outcome } from "../engine/types.ts";
import { numbered } from "../entities/forest.ts";
import { countingSort } from "../entities/link-graph.ts";
import { entityPair } from "../entities/reviews.ts";
import type { Decision, Hold } from "../entities/types.ts";
import type { Links } from "../resolve/link-list.ts";

/** An outcome between two rows, the lower identity first. */
export interface RowLink extends Outcome {
  a: number;
  b: number;
  /** Why an Auto-Match was held back. */
  held: Hold | undefined;
}

interface Grouped {
  links: Links;
  outcomeOf: (link: number) => Outcome;
  held: ReadonlyMap<number, Hold>;
  /** Each record's row and profile. */
  order: Int32Array;
  recordProfiles: Int32Array;
  profileCount: number;
  entityOf: Int32Array;
}

export class RowLinks {
  readonly #grouped: Grouped;
  readonly #records: { sorted: Int32Array; starts: Int32Array };

  constructor(grouped: Grouped) {
    this.#grouped = grouped;
    this.#records = countingSort(undefined, grouped.recordProfiles, grouped.profileCount);
  }

  *inOrder(): Generator<RowLink> {
    const { links, order } = this.#grouped;
    const ends = (pick: (a: number, b: number) => number) =>
      numbered(links.length).map((link) => pick(this.#lowest(links.a(link)), this.#lowest(links.b(link))));
    const [lower, higher] = [ends(Math.min), ends(Math.max)];
    const { sorted, starts } = this.#records;
    for (const link of countingSort(countingSort(undefined, higher, order.length).sorted, lower, order.length).sorted) {
      const profile = links.a(link);
      if (profile !== links.b(link)) yield this.#between(link, lower[link]!, higher[link]!);
      else
        for (const twin of sorted.subarray(starts[profile]! + 1, starts[profile + 1]))
          yield this.#between(link, lower[link]!, twin);
    }
  }

  /** The links that `inOrder` gives between different entities, with the action EID, unless a decision parts those. */
  doubtful(decisions: readonly Decision[]): number {
    const { links, held, order, entityOf } = this.#grouped;
    const { sorted, starts } = this.#records;
    const decided = new Set(decisions.map(({ a, b }) => entityPair(entityOf[a]!, entityOf[b]!)));
    let count = 0;
    for (let link = 0; link < links.length; link++) {
      const { action, acceptance } = links.outcome(link);
      if (action !== SAME_ENTITY || (acceptance === "Auto-Match" && !held.has(link))) continue;
      const other = links.b(link);
      const entity = entityOf[order[this.#lowest(links.a(link))]!]!;
      const end = links.a(link) === other ? starts[other + 1]! : starts[other]! + 1;
      for (let at = starts[other]!; at < end; at++) {
        const theirs = entityOf[order[sorted[at]!]!]!;
        if (theirs !== entity && !(decided.size > 0 && decided.has(entityPair(entity, theirs)))) count++;
      }
    }
    return count;
  }

  #lowest(profile: number): number {
    return this.#records.sorted[this.#records.starts[profile]!]!;
  }

  #between(link: number, lower: number, higher: number): RowLink {
    const { outcomeOf, held, order, entityOf } = this.#grouped;
    const [a, b] = [order[lower]!, order[higher]!];
    return { a, b, ...outcomeOf(link), held: entityOf[a] === entityOf[b] ? undefined : held.get(link) };
  }
}
