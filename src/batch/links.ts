// Blocks to links. A pair is scored once, in the first block that holds both of its profiles.
import { RecordPair } from "../engine/pair.ts";
import { RecentScores } from "../engine/recent-scores.ts";
import type { Engine, Outcome } from "../engine/types.ts";
import { hundredths } from "../entities/group-graph.ts";
import type { Rule } from "../schema/types.ts";
import { FETCHED_TOGETHER, IntList, invert, prefetch, rangesOf, sharedCopy, type Lists, type Range } from "./arrays.ts";
import { ProfileTable, type SharedProfiles } from "./profile-table.ts";
import type { Threads } from "./threads.ts";

const PAIRS_A_TASK = 10_000;
/** Two profiles, the score in hundredths, and the deciding rule's order. */
const LINK_WIDTH = 4;

export interface LinkRequest {
  profiles: SharedProfiles;
  blocks: Lists;
  /** Profiles to score against themselves, since they have twins. */
  twins?: Int32Array | undefined;
  /** 1 for each new profile. Where it is given, only pairs with a new profile are scored. */
  isNew?: Uint8Array | undefined;
}

/** The outcomes that reach Review or Auto-Match, in no set order. */
export class Links {
  readonly length: number;
  readonly #numbers: Int32Array;
  /** By order. */
  readonly #rules: Rule[];

  constructor(
    engine: Engine,
    numbers: Int32Array,
    /** How many pairs were scored. */
    readonly compared: number,
  ) {
    this.#rules = engine.schema.Rules.toSorted((a, b) => a.order - b.order);
    this.#numbers = numbers;
    this.length = numbers.length / LINK_WIDTH;
  }

  a(link: number): number {
    return this.#numbers[link * LINK_WIDTH]!;
  }

  b(link: number): number {
    return this.#numbers[link * LINK_WIDTH + 1]!;
  }

  outcome(link: number): Outcome {
    const score = this.#numbers[link * LINK_WIDTH + 2]! / 100;
    const order = this.#numbers[link * LINK_WIDTH + 3]!;
    const { action, highScore } = this.#rules[order]!;
    return { action, score, acceptance: score >= highScore ? "Auto-Match" : "Review", order };
  }
}

interface Context extends LinkRequest {
  blocksOf: Lists;
}

function metBefore({ starts, items }: Lists, p: number, q: number, block: number): boolean {
  // Both lists rise, and both hold `block`, so the walk ends there at the latest.
  let left = starts[p]!;
  let right = starts[q]!;
  while (items[left] !== items[right]) {
    if (items[left]! < items[right]!) left++;
    else right++;
  }
  return items[left] !== block;
}

/** Adds the pairs of some blocks that no earlier block has, two numbers each. */
function addPairs({ blocks, blocksOf, isNew }: Context, { from, to }: Range, pairs: IntList): void {
  const { starts, items } = blocks;
  for (let block = from, fetched = 0; block < to; block++) {
    const end = starts[block + 1]!;
    if (fetched < end) {
      fetched = Math.min(starts[to]!, end + FETCHED_TOGETHER);
      prefetch(blocksOf.starts, blocksOf.items, items, starts[block]!, fetched);
    }
    for (let first = starts[block]!; first < end; first++) {
      const p = items[first]!;
      for (let second = first + 1; second < end; second++) {
        const q = items[second]!;
        if ((isNew && !isNew[p] && !isNew[q]) || metBefore(blocksOf, p, q, block)) continue;
        pairs.push(p);
        pairs.push(q);
      }
    }
  }
}

export function linksStage(engine: Engine, context: Context) {
  const { rules } = engine.parts;
  const { profiles, twins } = context;
  const table = new ProfileTable(profiles, engine.schema.cacheSize);
  const [left, right] = [table.side(), table.side()];
  const pair = new RecordPair(left, right, new RecentScores());
  const [pairs, found] = [new IntList(), new IntList()];
  let [p, q] = [-1, -1];

  function keep({ score, order }: Outcome): void {
    found.push(p);
    found.push(q);
    found.push(hundredths(score));
    found.push(order);
  }

  return (task: Range & { ofTwins: boolean }) => {
    pairs.length = found.length = 0;
    if (!task.ofTwins) addPairs(context, task, pairs);
    else for (let at = 2 * task.from; at < 2 * task.to; at++) pairs.push(twins![at >> 1]!);
    const { items, length } = pairs;
    for (let at = 0; at < length; at += 2) {
      if (at % FETCHED_TOGETHER === 0) table.prefetch(items, at, Math.min(length, at + FETCHED_TOGETHER));
      if (p !== items[at]) table.load(left, (p = items[at]!));
      table.load(right, (q = items[at + 1]!));
      rules.eachOutcome(pair.reset(left, right), keep);
    }
    return { numbers: found.copy(), compared: task.ofTwins ? 0 : length / 2 };
  };
}

function evenRanges({ starts }: Lists): Range[] {
  const ranges: Range[] = [];
  for (let to = 1, from = 0, pairs = 0; to < starts.length; to++) {
    const size = starts[to]! - starts[to - 1]!;
    pairs += (size * (size - 1)) / 2;
    if (pairs < PAIRS_A_TASK && to + 1 < starts.length) continue;
    ranges.push({ from, to });
    [from, pairs] = [to, 0];
  }
  return ranges;
}

export async function findLinks(threads: Threads, request: LinkRequest): Promise<Links> {
  const { profiles, blocks, twins } = request;
  const blocksOf = invert(blocks, profiles.cells.length / (profiles.texts.length + 1));
  const tasks = [
    ...evenRanges(blocks).map((range) => ({ ...range, ofTwins: false })),
    ...rangesOf(twins?.length ?? 0, PAIRS_A_TASK).map((range) => ({ ...range, ofTwins: true })),
  ];
  const results = await threads.map("links", { ...request, blocksOf }, tasks);
  const numbers = sharedCopy<Int32Array>(
    Int32Array,
    results.map((result) => result.numbers),
  );
  return new Links(
    threads.engine,
    numbers,
    results.reduce((sum, { compared }) => sum + compared, 0),
  );
}
