// Builds entities from decisions, then from links, strongest first. The result is that of trying every linked pair of
// records in order; pairs of twins whose fate is already known are stepped over, so that twins cost linear time.
import type { Engine } from "../engine/types.ts";
import { Barriers } from "./group-barriers.ts";
import { cliquesOf, withoutCliques } from "./group-cliques.ts";
import { cohesionTest } from "./group-cohesion.ts";
import { Forest, numbered, rootIn } from "./group-forest.ts";
import { LinkGraph, NONE } from "./group-graph.ts";
import type { Grouping, GroupingInput, Hold } from "./types.ts";

class Grouper {
  readonly #input: GroupingInput;
  readonly #graph: LinkGraph;
  readonly #forest: Forest;
  readonly #barriers: Barriers;
  readonly #agree: (a: number, b: number) => boolean;
  readonly #cohesionHold: Hold;
  /** By place in the graph's records: leads to the last of a run of twins known to be in one group. */
  readonly #runs: Int32Array;
  /** By a profile and a group's signature: the places of that profile that such a group is barred from. */
  readonly #barred = new Map<string, { from: number; to: number }>();
  /** Pairs of roots that cohesion has kept apart since the last join. */
  readonly #refused = new Set<number>();
  /** 1 for each profile that has a record which was refused a link. */
  readonly #wasRefused: Uint8Array;

  constructor(engine: Engine, input: GroupingInput) {
    this.#input = input;
    this.#graph = new LinkGraph(input);
    this.#forest = new Forest(input.profileOf.length);
    this.#barriers = new Barriers(engine, input, this.#graph);
    this.#agree = cohesionTest(engine, input, this.#graph, this.#forest);
    this.#wasRefused = new Uint8Array(input.profileCount);
    this.#runs = numbered(input.profileOf.length);
    const detail = `The mean score between the two groups is under the cohesion of ${engine.schema.cohesion}.`;
    this.#cohesionHold = { reason: "cohesion", detail };
  }

  group(): Grouping {
    this.#applyDecisions();
    const { order, rank, record, first } = this.#graph.visits();
    for (let at = 0; at < order.length;) {
      const visit = order[at]!;
      const partners: number[] = [];
      for (; at < order.length && record[order[at]!] === record[visit] && rank[order[at]!] === rank[visit]; at++) {
        partners.push(first[order[at]!]!);
      }
      this.#tryPartners(record[visit]!, partners);
    }
    return { groupOf: this.#forest.roots(), held: this.#heldLinks() };
  }

  #applyDecisions(): void {
    const same = this.#input.decisions
      .filter(({ verdict }) => verdict === "same")
      .map(({ a, b }) => [Math.min(a, b), Math.max(a, b)] as const)
      .sort((x, y) => x[0] - y[0] || x[1] - y[1]);
    for (const [r, s] of same) {
      const [a, b] = [this.#forest.root(r), this.#forest.root(s)];
      if (a !== b && !this.#barriers.calledDifferent(a, b)) this.#join(a, b);
    }
  }

  #join(a: number, b: number): void {
    this.#barriers.join(a, b, this.#forest.join(a, b));
    if (this.#refused.size > 0) this.#refused.clear();
  }

  #disagree(a: number, b: number): boolean {
    const key = Math.min(a, b) * this.#runs.length + Math.max(a, b);
    if (this.#refused.has(key)) return true;
    if (this.#agree(a, b)) return false;
    this.#refused.add(key);
    return true;
  }

  /** Tries one record's links of one score, given the first higher record of each linked profile, in rising order. */
  #tryPartners(record: number, firsts: number[]): void {
    const { profileOf } = this.#input;
    const graph = this.#graph;
    let queue = firsts.toReversed();
    let skippedForCohesion = false;
    for (let partner = queue.pop(); partner !== undefined; partner = queue.pop()) {
      const a = this.#forest.root(record);
      const b = this.#forest.root(partner);
      const barred = a !== b && this.#barriers.between(a, b) !== undefined;
      const disagree = a !== b && !barred && this.#disagree(a, b);
      if (a !== b && !barred && !disagree) {
        this.#join(a, b);
        if (skippedForCohesion) {
          // The grown group may agree with twins that it was stepped past.
          const nexts = firsts.map((first) => graph.after(profileOf[first]!, partner));
          queue = nexts.filter((next) => next !== NONE).sort((x, y) => y - x);
          skippedForCohesion = false;
          continue;
        }
      }
      if (barred || disagree) this.#wasRefused[profileOf[record]!] = 1;
      const place = graph.placeOf[partner]!;
      const end = graph.end(profileOf[partner]!);
      if (place + 1 === end) continue;
      skippedForCohesion ||= disagree;
      const next = barred ? this.#pastBarred(a, place, end) : this.#pastRun(place, end);
      if (next < end) insertFalling(queue, graph.records[next]!);
    }
  }

  /** The first later place, up to `end`, whose record is in another group. */
  #pastRun(place: number, end: number): number {
    const { records } = this.#graph;
    const root = this.#forest.root(records[place]!);
    let last = rootIn(this.#runs, place);
    while (last + 1 < end && this.#forest.root(records[last + 1]!) === root) {
      last = this.#runs[last] = rootIn(this.#runs, last + 1);
    }
    return last + 1;
  }

  /** Groups only grow, so what has barred one group bars every like group from then on. */
  #pastBarred(root: number, place: number, end: number): number {
    const key = `${end} ${this.#barriers.signature(root)}`;
    let range = this.#barred.get(key);
    if (!range || place < range.from || place > range.to) this.#barred.set(key, (range = { from: place, to: place }));
    range.to = Math.max(range.to, this.#pastRun(place, end));
    return range.to;
  }

  /** A link is held where some pair of its records ended apart. If nothing bars their groups, cohesion did it. */
  #heldLinks(): Map<number, Hold> {
    const held = new Map<number, Hold>();
    const { a, b } = this.#input.links;
    for (let link = 0; link < a.length; link++) {
      if (!this.#wasRefused[a[link]!] && !this.#wasRefused[b[link]!]) continue;
      const apart = this.#pairApart(a[link]!, b[link]!);
      if (apart) held.set(link, this.#barriers.between(...apart) ?? this.#cohesionHold);
    }
    return held;
  }

  #pairApart(p: number, q: number): [number, number] | undefined {
    const graph = this.#graph;
    if (graph.start(p) === graph.end(p) || graph.start(q) === graph.end(q)) return undefined;
    // The profile with the lower first record leads, so that the reason does not depend on how a link is written.
    if (graph.records[graph.start(p)]! > graph.records[graph.start(q)]!) return this.#pairApart(q, p);
    const rootAt = (place: number) => this.#forest.root(graph.records[place]!);
    const root = rootAt(graph.start(p));
    if (rootAt(graph.start(q)) !== root) return [root, rootAt(graph.start(q))];
    for (const profile of [q, p]) {
      const other = this.#pastRun(graph.start(profile), graph.end(profile));
      if (other < graph.end(profile)) return [root, rootAt(other)];
    }
    return undefined;
  }
}

function insertFalling(queue: number[], item: number): void {
  let at = queue.length;
  while (at > 0 && queue[at - 1]! < item) at--;
  queue.splice(at, 0, item);
}

/** A pure function of its input, in which each connected component depends on nothing outside itself. */
export function groupRecords(engine: Engine, input: GroupingInput, cliqueOf = cliquesOf(engine, input)): Grouping {
  const { profileOf } = input;
  const open = withoutCliques(input, cliqueOf);
  const tried = new Grouper(engine, open.input).group();
  const groupOf = new Int32Array(profileOf.length);
  open.records.forEach((record, at) => (groupOf[record] = open.records[tried.groupOf[at]!]!));

  const lowest = new Int32Array(input.profileCount).fill(NONE);
  for (let record = 0; record < groupOf.length; record++) {
    const clique = cliqueOf[profileOf[record]!]!;
    if (clique === NONE) continue;
    if (lowest[clique] === NONE) lowest[clique] = record;
    groupOf[record] = lowest[clique]!;
  }
  return { groupOf, held: new Map(Array.from(tried.held, ([link, hold]) => [open.links[link]!, hold])) };
}
