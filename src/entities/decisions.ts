// A `same` decision unites two groups whole. Links give way only where that would join two records called different.
import { Barriers } from "./barriers.ts";
import { Forest, numbered, rootIn } from "./forest.ts";
import { LinkGraph } from "./link-graph.ts";
import { Joiner } from "./joiner.ts";
import type { Decision, GroupingInput } from "./types.ts";

/** The groups once every `same` has united two of them, each named by its lowest record. */
export function unitedBySame(groupOf: Int32Array, decisions: readonly Decision[]): Int32Array {
  const parents = groupOf.slice();
  for (const { a, b, verdict } of decisions) {
    if (verdict !== "same") continue;
    const [x, y] = [rootIn(parents, a), rootIn(parents, b)];
    parents[Math.max(x, y)] = Math.min(x, y);
  }
  return parents.map((_, record) => rootIn(parents, record));
}

/**
 * These records alone, with only the links that lie within a group. Twins that ended in several groups become a profile
 * for each.
 */
function withinGroups(whole: GroupingInput, records: Int32Array, groupOf: Int32Array): GroupingInput {
  const partsOf = new Map<number, Map<number, number>>();
  const wholeOf: number[] = [];
  const profileOf = records.map((record) => {
    const [profile, group] = [whole.profileOf[record]!, groupOf[record]!];
    const parts = partsOf.get(profile) ?? new Map<number, number>();
    partsOf.set(profile, parts);
    if (!parts.has(group)) parts.set(group, wholeOf.push(profile) - 1);
    return parts.get(group)!;
  });
  const links = { a: [] as number[], b: [] as number[], score: [] as number[] };
  for (let link = 0; link < whole.links.a.length; link++) {
    for (const [group, p] of partsOf.get(whole.links.a[link]!) ?? []) {
      const q = partsOf.get(whole.links.b[link]!)?.get(group);
      if (q === undefined) continue;
      links.a.push(p);
      links.b.push(q);
      links.score.push(whole.links.score[link]!);
    }
  }
  const placeOf = new Map(Array.from(records, (record, place) => [record, place]));
  const decisions = whole.decisions
    .filter(({ a, b }) => placeOf.has(a) && placeOf.has(b))
    .map(({ a, b, verdict }) => ({ a: placeOf.get(a)!, b: placeOf.get(b)!, verdict }));
  return {
    profileOf,
    profileCount: wholeOf.length,
    profile: (part) => whole.profile(wholeOf[part]!),
    links,
    decisions,
  };
}

/** Groups by the decisions first, and then by every link that they leave room for. */
function decisionsFirst(input: GroupingInput): Int32Array {
  const graph = new LinkGraph(input);
  const [forest, barriers] = [new Forest(input.profileOf.length), new Barriers(graph)];
  const joiner = new Joiner(graph, forest, barriers);
  const same = input.decisions
    .filter(({ verdict }) => verdict === "same")
    .map(({ a, b }) => [Math.min(a, b), Math.max(a, b)] as const)
    .sort((x, y) => x[0] - y[0] || x[1] - y[1]);
  for (const [r, s] of same) {
    const [a, b] = [forest.root(r), forest.root(s)];
    if (a !== b && !barriers.calledDifferent(a, b)) joiner.join(a, b);
  }
  joiner.tryLinks(numbered(input.links.a.length));
  return forest.roots();
}

/** The entities, given the groups that links made. */
export function applyDecisions({ input }: LinkGraph, byLinks: Int32Array): Int32Array {
  const groupOf = unitedBySame(byLinks, input.decisions);
  const contradicted = new Set(
    input.decisions.flatMap(({ a, b, verdict }) =>
      verdict === "different" && groupOf[a] === groupOf[b] ? groupOf[a]! : [],
    ),
  );
  if (contradicted.size === 0) return groupOf;
  const records = numbered(groupOf.length).filter((record) => contradicted.has(groupOf[record]!));
  decisionsFirst(withinGroups(input, records, byLinks)).forEach((root, at) => (groupOf[records[at]!] = records[root]!));
  return groupOf;
}
