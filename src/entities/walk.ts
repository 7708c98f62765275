// Walks over the relationships between entities, breadth first and within a budget. It knows no storage.
import { groupBy } from "../group-by.ts";

/** A relationship, as the entity `from` sees it. */
export interface Edge {
  from: number;
  to: number;
  type: string;
  direction: "out" | "in" | null;
}

/**
 * The edges of some entities, the best first: at most `each` of one entity and `all` in all. `cut` says that there may
 * be more.
 */
export type EdgeSource<E extends Edge> = (
  entities: number[],
  most: { each: number; all: number },
) => Promise<{ edges: E[]; cut: boolean }>;

/** How many edges a walk reads. Hubs share what is left, so that one of them cannot hide its neighbours' edges. */
export const EDGES_A_WALK = 20_000;
const LEAST_SHARE = 100;
/** Two fronts up to this size are read together, which saves round trips. Of larger ones, only the smaller is. */
const SMALL_FRONT = 50;

class Reader<E extends Edge> {
  cut = false;

  constructor(
    private readonly source: EdgeSource<E>,
    private left: number,
  ) {}

  async edgesOf(entities: number[]): Promise<E[]> {
    const each = Math.max(LEAST_SHARE, Math.floor(this.left / entities.length));
    const { edges, cut } =
      this.left > 0 ? await this.source(entities, { each, all: this.left }) : { edges: [], cut: true };
    this.left -= edges.length;
    this.cut ||= cut;
    return edges;
  }
}

/** The entities that a search from one has reached, each with the edge by which it did. */
class Search<E extends Edge> {
  readonly reachedBy = new Map<number, E | undefined>();
  front: number[];

  constructor(start: number) {
    this.reachedBy.set(start, undefined);
    this.front = [start];
  }

  /** Moves the front one step on, and returns the edges that lead to the new one. */
  advance(edges: E[]): E[] {
    const front = new Set(this.front);
    const onward = edges.filter(({ from, to }) => front.has(from) && !this.reachedBy.has(to));
    const byEnd = groupBy(onward, ({ to }) => to);
    for (const [entity, [best]] of byEnd) this.reachedBy.set(entity, best);
    this.front = [...byEnd.keys()];
    return onward;
  }

  /** From the start to an entity that was reached. */
  wayTo(entity: number): E[] {
    const edge = this.reachedBy.get(entity);
    return edge ? [...this.wayTo(edge.from), edge] : [];
  }
}

/** Each entity within `depth` steps, at its nearest, once for each type and direction by which it is reached there. */
export async function walkAround<E extends Edge>(
  source: EdgeSource<E>,
  start: number,
  depth: number,
  budget = EDGES_A_WALK,
) {
  const [reader, search] = [new Reader(source, budget), new Search<E>(start)];
  const found: { edge: E; depth: number }[] = [];
  for (let step = 1; step <= depth && search.front.length > 0; step++) {
    const onward = search.advance(await reader.edgesOf(search.front));
    for (const [edge] of groupBy(onward, ({ to, type, direction }) => `${to} ${direction} ${type}`).values())
      found.push({ edge: edge!, depth: step });
  }
  return { found, cut: reader.cut };
}

/**
 * A shortest chain, searched from both ends at once: Pohl, "Bi-directional search", Machine Intelligence 6, 1971.
 * `turned` gives an edge as its other end sees it.
 */
export async function walkBetween<E extends Edge>(
  source: EdgeSource<E>,
  turned: (edge: E) => E,
  { from, to, maxHops }: { from: number; to: number; maxHops: number },
  budget = EDGES_A_WALK,
): Promise<{ path: E[] | undefined; cut: boolean }> {
  const [reader, ahead, back] = [new Reader(source, budget), new Search<E>(from), new Search<E>(to)];
  for (let hops = 0; ;) {
    const [meeting] = [...ahead.reachedBy.keys()]
      .filter((entity) => back.reachedBy.has(entity))
      .map((entity) => [ahead.wayTo(entity), back.wayTo(entity)] as const)
      .sort(([a, b], [c, d]) => a.length + b.length - c.length - d.length);
    if (meeting) return { path: [...meeting[0], ...meeting[1].toReversed().map(turned)], cut: reader.cut };

    const open = [ahead, back].filter(({ front }) => front.length > 0).sort((x, y) => x.front.length - y.front.length);
    // One end that has run out settles it, unless that was only for a cut.
    if (hops === maxHops || open.length < (reader.cut ? 1 : 2)) return { path: undefined, cut: reader.cut };
    const moving = open.slice(0, open.at(-1)!.front.length <= SMALL_FRONT ? maxHops - hops : 1);
    const edges = await reader.edgesOf(moving.flatMap(({ front }) => front));
    for (const search of moving) search.advance(edges);
    hops += moving.length;
  }
}
