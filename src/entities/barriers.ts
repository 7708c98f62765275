// What keeps two groups apart for good: a person's decision, a conflict of values, or a unique source.
import { NO_KIND, type Conflicts, type UniqueSource } from "./conflicts.ts";
import { NONE, type LinkGraph } from "./link-graph.ts";
import type { Hold } from "./types.ts";

const MOST_SHARED_SOURCES = 8;
/** A search for a conflict among more pairs of kinds than this is worth remembering. */
const FEW_PAIRS = 16;
export const DIFFERENT: Hold = {
  reason: "different",
  detail: "A person decided that two of these records are different.",
};

/** The part of a group that can clash with another group. */
interface Claims {
  /** The `different` decisions that name one of its records, by their position. */
  decisions: Set<number> | undefined;
  sources: Set<UniqueSource> | undefined;
  /** Its profiles that can be in conflict, by their kind. */
  marked: Map<number, Set<number>> | undefined;
  /** How many records `marked` stands for. It only grows. */
  markedCount: number;
  signature: string | undefined;
  /** Claims of nothing but sources are shared by all groups that have them, and know what each joins with others to. */
  joins: Map<Claims, Claims> | undefined;
}

const claimsOf = (own: Partial<Claims>): Claims => ({
  decisions: own.decisions,
  sources: own.sources,
  marked: own.marked,
  markedCount: Number(own.marked !== undefined),
  signature: undefined,
  joins: own.joins,
});

const unshared = (claims: Claims): Claims => (claims.joins ? claimsOf({ sources: new Set(claims.sources) }) : claims);

function firstShared<T>(a: Set<T> | undefined, b: Set<T> | undefined): T | undefined {
  if (!a || !b) return undefined;
  if (a.size > b.size) return firstShared(b, a);
  for (const item of a) if (b.has(item)) return item;
  return undefined;
}

/** Pours the smaller set into the larger. */
function united<T>(a: Set<T> | undefined, b: Set<T> | undefined): Set<T> | undefined {
  if (!a || !b) return a ?? b;
  if (a.size < b.size) return united(b, a);
  for (const item of b) a.add(item);
  return a;
}

function joined(one: Claims, other: Claims): Claims {
  if (one.joins && other.joins && one.sources!.size + other.sources!.size <= MOST_SHARED_SOURCES) {
    if (!one.joins.has(other)) {
      one.joins.set(other, claimsOf({ sources: new Set([...one.sources!, ...other.sources!]), joins: new Map() }));
    }
    return one.joins.get(other)!;
  }
  const [left, right] = [unshared(one), unshared(other)];
  left.signature = undefined;
  left.decisions = united(left.decisions, right.decisions);
  left.sources = united(left.sources, right.sources);
  left.markedCount += right.markedCount;
  if ((left.marked?.size ?? 0) < (right.marked?.size ?? 0)) [left.marked, right.marked] = [right.marked, left.marked];
  for (const [kind, profiles] of right.marked ?? []) left.marked!.set(kind, united(left.marked!.get(kind), profiles)!);
  return left;
}

export class Barriers {
  readonly #conflicts: Conflicts | undefined;
  readonly #graph: LinkGraph;
  /** By root: null where a group has no claims, and undefined for a record that has not been looked at. */
  readonly #claims: (Claims | null | undefined)[];
  readonly #decisionsOf = new Map<number, Set<number>>();
  readonly #onlySource = new Map<UniqueSource, Claims>();
  /** By pair of roots: what the last long search for a conflict found, and among how many records. */
  readonly #searches = new Map<number, { found: Hold | undefined; among: number }>();

  /** Without `conflicts`, only decisions bar. */
  constructor(graph: LinkGraph, conflicts?: Conflicts) {
    const { input } = graph;
    this.#graph = graph;
    this.#conflicts = conflicts;
    this.#claims = [];
    this.#claims.length = input.profileOf.length;
    for (const [position, { a, b, verdict }] of input.decisions.entries()) {
      if (verdict !== "different" || a === b) continue;
      for (const record of [a, b])
        this.#decisionsOf.set(record, (this.#decisionsOf.get(record) ?? new Set()).add(position));
    }
  }

  calledDifferent(a: number, b: number): boolean {
    return firstShared(this.#of(a)?.decisions, this.#of(b)?.decisions) !== undefined;
  }

  /** Why the groups of two roots can never be one, if there is a reason. */
  between(a: number, b: number): Hold | undefined {
    const left = this.#of(a);
    const right = left && this.#of(b);
    if (!left || !right) return undefined;
    if (this.calledDifferent(a, b)) return DIFFERENT;
    return this.#conflict(a, b, left, right) ?? firstShared(left.sources, right.sources)?.hold;
  }

  /** Groups with one signature are barred from the same groups. */
  signature(root: number): string {
    const claims = this.#of(root)!;
    return (claims.signature ??= JSON.stringify([
      claims.decisions ? root : NONE,
      [...(claims.sources ?? [])].map(({ number }) => number).sort((x, y) => x - y),
      [...(claims.marked?.values() ?? [])].flatMap((profiles) => [...profiles]).sort((p, q) => p - q),
    ]));
  }

  join(a: number, b: number, root: number): void {
    const left = this.#of(a);
    const right = this.#of(b);
    this.#claims[a] = this.#claims[b] = null;
    this.#claims[root] = left && right ? joined(left, right) : (left ?? right);
  }

  #of(root: number): Claims | null {
    const known = this.#claims[root];
    return known === undefined ? (this.#claims[root] = this.#ofRecord(root)) : known;
  }

  #ofRecord(record: number): Claims | null {
    const profile = this.#graph.input.profileOf[record]!;
    const decisions = this.#decisionsOf.get(record);
    const source = this.#conflicts?.sourceOf(profile);
    const kind = this.#conflicts?.kindOf(profile) ?? NO_KIND;
    if (decisions || kind !== NO_KIND) {
      const marked =
        kind === NO_KIND ? undefined : new Map<number, Set<number>>().set(kind, new Set<number>().add(profile));
      return claimsOf({ decisions, sources: source && new Set([source]), marked });
    }
    if (!source) return null;
    if (!this.#onlySource.has(source))
      this.#onlySource.set(source, claimsOf({ sources: new Set([source]), joins: new Map() }));
    return this.#onlySource.get(source)!;
  }

  #conflict(a: number, b: number, left: Claims, right: Claims): Hold | undefined {
    if (!left.marked || !right.marked) return undefined;
    if (left.marked.size * right.marked.size <= FEW_PAIRS) return this.#search(left.marked, right.marked);
    const [key, among] = [Math.min(a, b) * this.#claims.length + Math.max(a, b), left.markedCount + right.markedCount];
    const last = this.#searches.get(key);
    if (last && (last.found || last.among === among)) return last.found;
    const found = this.#search(left.marked, right.marked);
    this.#searches.set(key, { found, among });
    return found;
  }

  #search(left: Map<number, Set<number>>, right: Map<number, Set<number>>): Hold | undefined {
    for (const [leftKind, ps] of left) {
      for (const [rightKind, qs] of right) {
        const detail = leftKind === rightKind ? undefined : this.#conflictOf(ps, qs);
        if (detail !== undefined) return { reason: "conflict", detail };
      }
    }
    return undefined;
  }

  /** Profiles of one kind answer alike, so the first pair with no link of its own answers for all. */
  #conflictOf(ps: Set<number>, qs: Set<number>): string | undefined {
    for (const p of ps) {
      for (const q of qs) if (this.#graph.linkScore(p, q) === NONE) return this.#conflicts!.ofValues(p, q);
    }
    return undefined;
  }
}
