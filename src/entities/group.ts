// Builds entities: from links first, leaving ambiguous records out, and then from people's `same` decisions.
import type { Engine } from "../engine/types.ts";
import { findRivals, tryAmbiguous } from "./ambiguity.ts";
import { Conflicts } from "./conflicts.ts";
import { applyDecisions } from "./decisions.ts";
import { Barriers, DIFFERENT } from "./barriers.ts";
import { cliquesOf, groupCliques, withoutCliques } from "./cliques.ts";
import { cohesionTest } from "./cohesion.ts";
import { Forest, numbered } from "./forest.ts";
import { LinkGraph, NONE } from "./link-graph.ts";
import { Joiner } from "./joiner.ts";
import type { Grouping, GroupingInput, Hold } from "./types.ts";

const AMBIGUOUS: Hold = {
  reason: "ambiguous",
  detail: "One of these matches, about equally well, records that cannot be one entity.",
};

/** The links that have a pair of records in different entities, each with such a pair. */
function* linksApart(graph: LinkGraph, groupOf: Int32Array): Generator<[link: number, r: number, s: number]> {
  const { profileOf, profileCount, links } = graph.input;
  // For each profile, its first record that is not with its lowest.
  const strays = new Int32Array(profileCount).fill(NONE);
  for (let record = groupOf.length - 1; record >= 0; record--) {
    if (groupOf[record] !== groupOf[graph.lowest(profileOf[record]!)]) strays[profileOf[record]!] = record;
  }
  for (let link = 0; link < links.a.length; link++) {
    const [p, q] = [links.a[link]!, links.b[link]!];
    if (graph.size(p) === 0 || graph.size(q) === 0) continue;
    // The lower record leads, so that the reason does not depend on how a link is written.
    const r = Math.min(graph.lowest(p), graph.lowest(q));
    const s = Math.max(graph.lowest(p), graph.lowest(q));
    if (groupOf[r] !== groupOf[s]) yield [link, r, s];
    else if (strays[profileOf[s]!] !== NONE) yield [link, r, strays[profileOf[s]!]!];
    else if (strays[profileOf[r]!] !== NONE) yield [link, r, strays[profileOf[r]!]!];
  }
}

/** As `groupRecords`, for a caller that has taken the cliques out. */
export function groupByTrying(engine: Engine, input: GroupingInput): Grouping {
  const { a, b } = input.links;
  const graph = new LinkGraph(input);
  const conflicts = new Conflicts(engine, input);
  const forest = new Forest(input.profileOf.length);
  const barriers = new Barriers(graph, conflicts);
  const joiner = new Joiner(graph, forest, barriers, cohesionTest(engine, graph, forest));

  const rivals = findRivals(graph, conflicts, engine.schema.ambiguityMargin);
  const isWithheld = numbered(a.length).map((link) => Number(rivals.has(a[link]!) || rivals.has(b[link]!)));
  const { onRefused } = input;
  if (onRefused) for (const link of isWithheld.keys()) if (isWithheld[link]) onRefused(a[link]!, b[link]!);
  joiner.tryLinks(numbered(a.length).filter((link) => !isWithheld[link]));
  tryAmbiguous(graph, forest, rivals, (isReady) => {
    const ready = numbered(a.length).filter((link) => isWithheld[link] && isReady(a[link]!, b[link]!));
    for (const link of ready) isWithheld[link] = 0;
    joiner.tryLinks(ready);
  });
  const byLinks = forest.roots();
  const groupOf = applyDecisions(graph, byLinks);

  const detail = `The mean score between the two groups is under the cohesion of ${engine.schema.cohesion}.`;
  const cohesion: Hold = { reason: "cohesion", detail };
  const held = new Map<number, Hold>();
  for (const [link, r, s] of linksApart(graph, groupOf)) {
    onRefused?.(a[link]!, b[link]!);
    if (isWithheld[link]) held.set(link, AMBIGUOUS);
    else if (byLinks[r] === byLinks[s]) held.set(link, DIFFERENT);
    // If nothing bars their groups, cohesion did it.
    else held.set(link, barriers.between(byLinks[r]!, byLinks[s]!) ?? cohesion);
  }
  return { groupOf, held, rivals };
}

/** A pure function of its input, in which each connected component depends on nothing outside itself. */
export function groupRecords(engine: Engine, input: GroupingInput, cliqueOf = cliquesOf(engine, input)): Grouping {
  const open = withoutCliques(input, cliqueOf);
  const tried = groupByTrying(engine, open.input);
  const groupOf = groupCliques(input, cliqueOf);
  open.records.forEach((record, at) => (groupOf[record] = open.records[tried.groupOf[at]!]!));
  const oldLink = (link: number) => open.links[link]!;
  return {
    groupOf,
    held: new Map(Array.from(tried.held, ([link, hold]) => [oldLink(link), hold])),
    rivals: new Map(Array.from(tried.rivals, ([profile, links]) => [open.profiles[profile]!, links.map(oldLink)])),
  };
}
