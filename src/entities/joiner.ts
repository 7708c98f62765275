// Tries links, strongest first. The result is that of trying every linked pair of records in order; pairs of twins
// whose fate is already known are stepped over, so that twins cost linear time.
import type { Barriers } from "./barriers.ts";
import { numbered, rootIn, type Forest } from "./forest.ts";
import { NONE, type LinkGraph } from "./link-graph.ts";

type Agreement = (a: number, b: number) => boolean;

export class Joiner {
  readonly #graph: LinkGraph;
  readonly #forest: Forest;
  readonly #barriers: Barriers;
  readonly #agree: Agreement;
  /** By place in the graph's records: leads to the last of a run of twins known to be in one group. */
  readonly #runs: Int32Array;
  /** By a profile and a group's signature: the places of that profile that such a group is barred from. */
  readonly #barred = new Map<string, { from: number; to: number }>();
  /** Pairs of roots that cohesion has kept apart since the last join. */
  readonly #refused = new Set<number>();

  constructor(graph: LinkGraph, forest: Forest, barriers: Barriers, agree: Agreement = () => true) {
    this.#graph = graph;
    this.#forest = forest;
    this.#barriers = barriers;
    this.#agree = agree;
    this.#runs = numbered(graph.records.length);
  }

  /** `links` are positions in the input. */
  tryLinks(links: Int32Array): void {
    if (links.length === 0) return;
    const { order, rank, record, first } = this.#graph.visits(links);
    for (let at = 0; at < order.length;) {
      const visit = order[at]!;
      const partners: number[] = [];
      for (; at < order.length && record[order[at]!] === record[visit] && rank[order[at]!] === rank[visit]; at++) {
        partners.push(first[order[at]!]!);
      }
      this.#tryPartners(record[visit]!, partners);
    }
  }

  /** Joins the groups of two roots, whatever bars them. */
  join(a: number, b: number): void {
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
    const { profileOf, onRefused } = this.#graph.input;
    const graph = this.#graph;
    let queue = firsts.toReversed();
    let skippedForCohesion = false;
    for (let partner = queue.pop(); partner !== undefined; partner = queue.pop()) {
      const a = this.#forest.root(record);
      const b = this.#forest.root(partner);
      const barred = a !== b && this.#barriers.between(a, b) !== undefined;
      const disagree = a !== b && !barred && this.#disagree(a, b);
      if (barred || disagree) onRefused?.(profileOf[record]!, profileOf[partner]!);
      else if (a !== b) {
        this.join(a, b);
        if (skippedForCohesion) {
          // The grown group may agree with twins that it was stepped past.
          const nexts = firsts.map((first) => graph.after(profileOf[first]!, partner));
          queue = nexts.filter((next) => next !== NONE).sort((x, y) => y - x);
          skippedForCohesion = false;
          continue;
        }
      }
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
}

function insertFalling(queue: number[], item: number): void {
  let at = queue.length;
  while (at > 0 && queue[at - 1]! < item) at--;
  queue.splice(at, 0, item);
}
