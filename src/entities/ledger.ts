// Decisions in force, and what a further one would contradict.
import { shortestPath } from "./path.ts";
import type { Decision } from "./types.ts";

export const otherOf = ({ a, b }: Pick<Decision, "a" | "b">, record: number): number => (a === record ? b : a);

export class Ledger<Entry extends Decision> {
  /** By verdict, record and other record. */
  readonly #entries = {
    same: new Map<number, Map<number, Entry>>(),
    different: new Map<number, Map<number, Entry>>(),
  };

  add(entry: Entry): void {
    const byRecord = this.#entries[entry.verdict];
    for (const record of [entry.a, entry.b])
      byRecord.set(record, (byRecord.get(record) ?? new Map<number, Entry>()).set(otherOf(entry, record), entry));
  }

  remove(entry: Entry): void {
    for (const record of [entry.a, entry.b]) this.#entries[entry.verdict].get(record)?.delete(otherOf(entry, record));
  }

  on(record: number, verdict: Decision["verdict"]): Entry[] {
    return [...(this.#entries[verdict].get(record)?.values() ?? [])];
  }

  between(a: number, b: number): Entry | undefined {
    return this.#entries.same.get(a)?.get(b) ?? this.#entries.different.get(a)?.get(b);
  }

  /** These records, and all that `same` decisions lead to from them without passing `except`. */
  calledSame(records: Iterable<number>, except?: number): Set<number> {
    const reached = new Set(records);
    for (const record of reached)
      for (const other of this.#entries.same.get(record)?.keys() ?? []) if (other !== except) reached.add(other);
    return reached;
  }

  /** The `different` decisions with a record on each side. */
  keepingApart(one: Set<number>, other: Set<number>): Entry[] {
    const [few, many] = one.size <= other.size ? [one, other] : [other, one];
    return [...few].flatMap((record) => this.on(record, "different").filter((each) => many.has(otherOf(each, record))));
  }

  /** The chain of decisions from `a` to `b` that, together, say the opposite. */
  against({ a, b, verdict }: Decision): Entry[] | undefined {
    const withA = this.calledSame([a]);
    const path = (among: Set<number>, from: number, to: number) =>
      shortestPath(
        [...among].flatMap((record) => this.on(record, "same")),
        from,
        to,
      )!;
    if (withA.has(b)) return verdict === "different" ? path(withA, a, b) : undefined;
    if (verdict === "different") return undefined;
    const withB = this.calledSame([b]);
    const [apart] = this.keepingApart(withA, withB);
    if (!apart) return undefined;
    const near = withA.has(apart.a) ? apart.a : apart.b;
    return [...path(withA, a, near), apart, ...path(withB, otherOf(apart, near), b)];
  }
}
