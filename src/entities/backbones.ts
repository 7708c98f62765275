// Most links of a large component are tried when their records are one group already, and so decide nothing. Among some
// profiles, a backbone is the tree of the links that come first in the order of trying. Where none of those is refused,
// they have joined the ends of every other link among these profiles before its turn, and grouping gives the same without it.
import type { Engine } from "../engine/types.ts";
import { groupBy } from "../group-by.ts";
import { componentsOf } from "./cliques.ts";
import { Conflicts } from "./conflicts.ts";
import { type Component, spanningTree } from "./cores.ts";
import { numbered } from "./forest.ts";
import { hundredths, LinkGraph } from "./link-graph.ts";
import type { GroupingInput } from "./types.ts";

/** Each further kind is compared with this many at most. */
const MOST_USUAL_KINDS = 100;

export type ProfilePair = [number, number];

/**
 * One at least of any two of these profiles that are in conflict. Links also lift conflicts and show rivals, so grouping
 * needs all links of the odd profiles and, under an `ambiguityMargin`, all links of their neighbours.
 */
export function oddProfiles(engine: Engine, input: GroupingInput, profiles: Iterable<number>): number[] {
  const conflicts = new Conflicts(engine, input);
  const kinds = [...groupBy(profiles, (p) => conflicts.kindOf(p)).values()].sort((x, y) => y.length - x.length);
  const usual: number[] = [];
  return kinds.flatMap((kind) => {
    if (usual.length === MOST_USUAL_KINDS || usual.some((other) => conflicts.ofValues(kind[0]!, other))) return kind;
    usual.push(kind[0]!);
    // A unique source bars without regard to links, and matters only for rivals.
    return engine.schema.ambiguityMargin === undefined ? [] : kind.filter((p) => conflicts.sourceOf(p));
  });
}

/** Those of the profiles that are in the part with most of them. */
export function largestPart(partOf: Int32Array, profiles: Iterable<number>): number[] {
  const parts = [...groupBy(profiles, (p) => partOf[p]!).values()];
  return parts.reduce((largest, part) => (part.length > largest.length ? part : largest), []);
}

/** One end of each refused link: the one that has more of them, but none that `stays`. */
function troubled(refused: ProfilePair[], stays: (profile: number) => boolean): Set<number> {
  const counts = new Map<number, number>();
  for (const p of refused.flat()) counts.set(p, (counts.get(p) ?? 0) + 1);
  const trouble = (p: number) => (stays(p) ? 0 : counts.get(p)!);
  const out = new Set<number>();
  for (const [p, q] of refused) if (p !== q && !out.has(p) && !out.has(q)) out.add(trouble(p) > trouble(q) ? p : q);
  return out;
}

/** Finds backbones in which a grouping refused no link. The input may lack the links that known backbones spare. */
export function backboneFinder(input: GroupingInput, refused: ProfilePair[], isKnown: (profile: number) => boolean) {
  const { a, b, score } = input.links;
  const graph = new LinkGraph(input);
  const out = troubled(refused, isKnown);
  const lower = (link: number) => Math.min(graph.lowest(a[link]!), graph.lowest(b[link]!));
  const higher = (link: number) => Math.max(graph.lowest(a[link]!), graph.lowest(b[link]!));
  const inTurn = (x: number, y: number) =>
    hundredths(score[y]!) - hundredths(score[x]!) || lower(x) - lower(y) || higher(x) - higher(y);
  const isSmooth = (link: number) => !out.has(a[link]!) && !out.has(b[link]!);

  const smooth = numbered(a.length).filter(isSmooth);
  const ends = (of: ArrayLike<number>) => smooth.map((link) => of[link]!);
  const partOf = componentsOf({ ...input, links: { a: ends(a), b: ends(b), score: [] } });

  /** For each profile of the component's backbone, the next on the way to its root. */
  return ({ profiles, links }: Component): Map<number, number> =>
    spanningTree(input, { profiles, links: links.filter(isSmooth).sort(inTurn) }, largestPart(partOf, profiles)[0]!);
}
