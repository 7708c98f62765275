// Disjoint groups of records. A group's root is its lowest record, and it knows its next lowest ones.
import { NONE } from "./link-graph.ts";

export const SAMPLE_SIZE = 10;

export function numbered(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let at = 0; at < length; at++) numbers[at] = at;
  return numbers;
}

/** Path halving: Tarjan and van Leeuwen, "Worst-case analysis of set union algorithms", J. ACM 31(2), 1984. */
export function rootIn(parents: Int32Array, item: number): number {
  while (parents[item] !== item) item = parents[item] = parents[parents[item]!]!;
  return item;
}

export class Forest {
  readonly #parents: Int32Array;
  /** From a root, a rising list of the group's SAMPLE_SIZE lowest records. */
  readonly #next: Int32Array;

  constructor(size: number) {
    this.#parents = numbered(size);
    this.#next = new Int32Array(size).fill(NONE);
  }

  root(record: number): number {
    return rootIn(this.#parents, record);
  }

  nextInSample(record: number): number {
    return this.#next[record]!;
  }

  /** Joins two roots, and returns the one that stays. */
  join(a: number, b: number): number {
    const root = Math.min(a, b);
    const next = this.#next;
    let own = next[root]!;
    let other = Math.max(a, b);
    let last = root;
    this.#parents[other] = root;
    for (let size = 1; size < SAMPLE_SIZE && (own !== NONE || other !== NONE); size++) {
      const takeOwn = other === NONE || (own !== NONE && own < other);
      last = next[last] = takeOwn ? own : other;
      if (takeOwn) own = next[own]!;
      else other = next[other]!;
    }
    next[last] = NONE;
    return root;
  }

  roots(): Int32Array {
    // A parent is never higher than its record, so it has been given its root already.
    const roots = this.#parents.slice();
    for (let record = 0; record < roots.length; record++) roots[record] = roots[roots[record]!]!;
    return roots;
  }
}
