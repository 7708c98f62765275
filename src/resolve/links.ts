// Blocks to links. A pair is scored once, in the first block that holds both of its profiles.
import { RecordPair } from "../engine/pair.ts";
import { RecentScores } from "../engine/recent-scores.ts";
import type { Engine, Outcome } from "../engine/types.ts";
import {
  FETCHED_TOGETHER,
  IntList,
  invert,
  prefetch,
  rangesOf,
  sharedCopy,
  type Lists,
  type Range,
} from "../columns/arrays.ts";
import { Links, pushLink } from "./link-list.ts";
import { tableOf, type SharedProfiles } from "../columns/profile-table.ts";
import type { StageRunner } from "./stage.ts";

const PAIRS_A_TASK = 10_000;

export interface LinkRequest {
  profiles: SharedProfiles;
  blocks: Lists;
  /** Profiles to score against themselves, since they have twins. */
  twins?: Int32Array | undefined;
  /** 1 for each new profile. Where it is given, only pairs with a new profile are scored. */
  isNew?: Uint8Array | undefined;
  /** Where it is given, only that many first profiles are scored, and only against the later ones. */
  askers?: number | undefined;
  /** Stops comparing a pair once it is sure to be an Auto-Match. Its link may then have less than its score. */
  isRough?: boolean | undefined;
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
function addPairs({ blocks, blocksOf, isNew, askers }: Context, { from, to }: Range, pairs: IntList): void {
  const { starts, items } = blocks;
  for (let block = from, fetched = 0; block < to; block++) {
    const end = starts[block + 1]!;
    if (fetched < end) {
      fetched = Math.min(starts[to]!, end + FETCHED_TOGETHER);
      prefetch(blocksOf.starts, blocksOf.items, items, starts[block]!, fetched);
    }
    let asked = askers === undefined ? end : starts[block]!;
    while (asked < end && items[asked]! < askers!) asked++;
    for (let first = starts[block]!; first < asked; first++) {
      const p = items[first]!;
      for (let second = askers === undefined ? first + 1 : asked; second < end; second++) {
        const q = items[second]!;
        if ((isNew && !isNew[p] && !isNew[q]) || metBefore(blocksOf, p, q, block)) continue;
        pairs.push(p);
        pairs.push(q);
      }
    }
  }
}

/** A range of blocks, or pairs of profiles, two numbers each. Those are scored in full. */
type Task = Range | Int32Array;

export function linksStage(engine: Engine, context: Context) {
  const { rules } = engine.parts;
  const table = tableOf(context.profiles, engine.schema.cacheSize);
  const [left, right] = [table.side(), table.side()];
  const pair = new RecordPair(left, right, new RecentScores());
  const [ofBlocks, found] = [new IntList(), new IntList()];
  let [p, q] = [-1, -1];
  const keep = (outcome: Outcome) => pushLink(found, p, q, outcome);

  return (task: Task) => {
    ofBlocks.length = found.length = 0;
    const isRange = "from" in task;
    if (isRange) addPairs(context, task, ofBlocks);
    const pairs = isRange ? ofBlocks.view() : task;
    const isRough = isRange && context.isRough;
    for (let at = 0; at < pairs.length; at += 2) {
      if (at % FETCHED_TOGETHER === 0) table.prefetch(pairs, at, Math.min(pairs.length, at + FETCHED_TOGETHER));
      if (p !== pairs[at]) table.load(left, (p = pairs[at]!));
      table.load(right, (q = pairs[at + 1]!));
      rules.eachOutcome(pair.reset(left, right), keep, isRough);
    }
    return { numbers: found.copy(), compared: ofBlocks.length / 2 };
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

function pairTasks(items: Int32Array, a: (item: number) => number, b: (item: number) => number): Int32Array[] {
  return rangesOf(items.length, PAIRS_A_TASK).map(({ from, to }) =>
    new Int32Array(2 * (to - from)).map((_, at) => (at % 2 ? b : a)(items[from + (at >> 1)]!)),
  );
}

export interface FoundLinks {
  links: Links;
  /** Gives these links their whole scores. The threads must still be open. */
  refine: (rough: Int32Array) => Promise<void>;
}

export async function findLinks(threads: StageRunner, request: LinkRequest): Promise<FoundLinks> {
  const { profiles, blocks, twins = new Int32Array(), isRough = false } = request;
  const context = { ...request, blocksOf: invert(blocks, profiles.cells.length / (profiles.texts.length + 1)) };
  async function linksOf(tasks: Task[]): Promise<Links> {
    const results = await threads.map(linksStage, context, tasks);
    const numbers = results.map((result) => result.numbers);
    const compared = results.reduce((sum, result) => sum + result.compared, 0);
    return new Links(threads.engine, sharedCopy<Int32Array>(Int32Array, numbers), compared, isRough);
  }
  const itself = (profile: number) => profile;
  const links = await linksOf([...evenRanges(blocks), ...pairTasks(twins, itself, itself)]);

  async function refine(rough: Int32Array): Promise<void> {
    const whole = await linksOf(
      pairTasks(
        rough,
        (link) => links.a(link),
        (link) => links.b(link),
      ),
    );
    // The results come in the order asked, with a link for each action that a pair reaches.
    let at = 0;
    for (const link of rough) {
      const { order } = links.outcome(link);
      while (whole.a(at) !== links.a(link) || whole.b(at) !== links.b(link) || whole.outcome(at).order !== order) at++;
      links.setScore(link, whole.outcome(at).score);
    }
  }
  return { links, refine };
}
