// What keeps two groups apart for good: a person's decision, an NR conflict, or a unique table.
import type { Engine } from "../engine/types.ts";
import { NONE, type LinkGraph } from "./group-graph.ts";
import type { GroupingInput, Hold } from "./types.ts";

const MOST_SHARED_SOURCES = 8;
const DIFFERENT: Hold = { reason: "different", detail: "A person decided that two of these records are different." };

/** The part of a group that can clash with another group. */
interface Claims {
  /** The `different` decisions that name one of its records, by their position. */
  decisions: Set<number> | undefined;
  /** The systems of unique tables that it has a record from, each as the hold that a second one would cause. */
  sources: Set<Hold> | undefined;
  /** Its profiles that hold NR items, by their marks. */
  marked: Map<string, Set<number>> | undefined;
  signature: string | undefined;
  /** Claims of nothing but sources are shared by all groups that have them, and know what each joins with others to. */
  joins: Map<Claims, Claims> | undefined;
}

const claimsOf = (own: Partial<Claims>): Claims => ({
  decisions: own.decisions,
  sources: own.sources,
  marked: own.marked,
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
  for (const [marks, profiles] of right.marked ?? []) {
    (left.marked ??= new Map()).set(marks, united(left.marked.get(marks), profiles)!);
  }
  return left;
}

export class Barriers {
  readonly #engine: Engine;
  readonly #input: GroupingInput;
  readonly #graph: LinkGraph;
  /** By root: null where a group has no claims, and undefined for a record that has not been looked at. */
  readonly #claims: (Claims | null | undefined)[];
  readonly #decisionsOf = new Map<number, Set<number>>();
  /** By unique table, then system. */
  readonly #sources: Map<string, Map<string | undefined, Hold>>;
  readonly #onlySource = new Map<Hold, Claims>();
  readonly #conflicts = new Map<string, Map<string, string | undefined>>();

  constructor(engine: Engine, input: GroupingInput, graph: LinkGraph) {
    this.#engine = engine;
    this.#input = input;
    this.#graph = graph;
    this.#claims = [];
    this.#claims.length = input.profileOf.length;
    this.#sources = new Map(
      engine.schema.Tables.filter((table) => table.unique).map((table) => [table.tableName, new Map()]),
    );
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
    return this.#conflict(left, right) ?? firstShared(left.sources, right.sources);
  }

  /** Groups with one signature are barred from the same groups. */
  signature(root: number): string {
    const claims = this.#of(root)!;
    return (claims.signature ??= JSON.stringify([
      claims.decisions ? root : NONE,
      [...(claims.sources ?? [])].map(({ detail }) => detail).sort(),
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
    const number = this.#input.profileOf[record]!;
    const decisions = this.#decisionsOf.get(record);
    const source = this.#sources.size > 0 ? this.#sourceOf(number) : undefined;
    const marks = this.#input.marks?.(number) ?? this.#engine.marks(this.#input.profile(number));
    if (decisions || marks !== "") {
      const marked = marks === "" ? undefined : new Map([[marks, new Set([number])]]);
      return claimsOf({ decisions, sources: source && new Set([source]), marked });
    }
    if (!source) return null;
    if (!this.#onlySource.has(source))
      this.#onlySource.set(source, claimsOf({ sources: new Set([source]), joins: new Map() }));
    return this.#onlySource.get(source)!;
  }

  #sourceOf(number: number): Hold | undefined {
    const { table, system } = this.#input.origin?.(number) ?? this.#input.profile(number);
    const systems = this.#sources.get(table);
    if (systems && !systems.has(system)) {
      const detail = `The table "${table}" is unique, and both sides have a record from the system "${system}".`;
      systems.set(system, { reason: "unique", detail });
    }
    return systems?.get(system);
  }

  #conflict(left: Claims, right: Claims): Hold | undefined {
    if (!left.marked || !right.marked) return undefined;
    for (const [leftMarks, ps] of left.marked) {
      for (const [rightMarks, qs] of right.marked) {
        if (leftMarks === rightMarks) continue;
        const known = this.#conflicts.get(leftMarks) ?? new Map<string, string | undefined>();
        this.#conflicts.set(leftMarks, known);
        if (!known.has(rightMarks)) known.set(rightMarks, this.#conflictOf(ps, qs));
        const detail = known.get(rightMarks);
        if (detail !== undefined && this.#anyUnlinked(ps, qs)) return { reason: "conflict", detail };
      }
    }
    return undefined;
  }

  #conflictOf([p]: Set<number>, [q]: Set<number>): string | undefined {
    return this.#engine.conflict(this.#input.profile(p!), this.#input.profile(q!));
  }

  /** Two records that have an Auto-Match link of their own may conflict. */
  #anyUnlinked(ps: Set<number>, qs: Set<number>): boolean {
    for (const p of ps) for (const q of qs) if (this.#graph.linkScore(p, q) === NONE) return true;
    return false;
  }
}
