// Finds a round's blocks in one pass over the keys, a few shards at a time, and deals them out to the spans that need them.
import { addBlocks, dropBlocks, spansToLink, takeBlocks } from "../../../store/matching/bulk-tasks.ts";
import type { KeyList } from "../../../store/matching/key-list.ts";
import { addLooseKeys, endMerge, mergePages, SHARD_WIDTH } from "../../../store/matching/key-pages.ts";
import type { ProfileSpan } from "../../../store/matching/keys.ts";
import { MAX_INDEXES } from "../../../schema/types.ts";
import { lookUpBlocks, linkSpans } from "../link/link.ts";
import type { Neighbourhood } from "../link/neighbourhood.ts";
import { matchKeysOf } from "../profiles.ts";
import type { Work } from "./work.ts";

/** A block is its size and then its profiles. With this for a size, a crowded key follows. */
const CROWDED = 0;

/** The position of the span that holds a profile, or -1. */
function spanOf(spans: ProfileSpan[], profile: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (spans[middle]!.last < profile) low = middle + 1;
    else high = middle;
  }
  return low < spans.length && spans[low]!.first <= profile ? low : -1;
}

/** For each span, the blocks in which one of its profiles meets an earlier one, and its crowded keys. */
function dealBlocks(sorted: KeyList, thresholds: number[], spans: ProfileSpan[]): number[][] {
  const { keys, profiles, length } = sorted;
  const dealt = spans.map((): number[] => []);
  /** For each span, where the last key that it was dealt begins. */
  const lastDealt = new Int32Array(spans.length).fill(-1);
  for (let from = 0, to = 0; from < length; from = to) {
    to = sorted.endOfKey(from);
    const threshold = to - from > 1 ? thresholds[keys[from]! % MAX_INDEXES]! : 0;
    for (let at = from; threshold > 0 && at < to; at++) {
      const span = spanOf(spans, profiles[at]!);
      if (span < 0 || lastDealt[span] === from) continue;
      lastDealt[span] = from;
      const numbers = dealt[span]!;
      const start = numbers.push(CROWDED);
      if (to - from > threshold) {
        numbers.push(keys[from]!);
        continue;
      }
      const { last } = spans[span]!;
      for (let member = from; member < to; member++) if (profiles[member]! <= last) numbers.push(profiles[member]!);
      if (numbers.length - start > 1) numbers[start - 1] = numbers.length - start;
      else numbers.length = start - 1;
    }
  }
  return dealt;
}

function addDealt(neighbourhood: Neighbourhood, numbers: ArrayLike<number>): void {
  for (let at = 0; at < numbers.length;) {
    const size = numbers[at++]!;
    if (size === CROWDED) neighbourhood.crowded.push(numbers[at++]!);
    else neighbourhood.addBlock(numbers, at, (at += size));
  }
}

/** The task has the first and the last of its shards, and the runs to merge. */
export async function mergeShards({ transaction, schema, task }: Work): Promise<void> {
  const { generation } = task;
  const [low, high] = [task.first * SHARD_WIDTH, (task.last + 1) * SHARD_WIDTH];
  const packed = await mergePages(transaction, generation, [...task.ids], low, high);
  if (generation !== schema.generation) return;
  const all = await addLooseKeys(transaction, generation, packed, low, high);
  const spans = await spansToLink(transaction, schema.id);
  const dealt = dealBlocks(all, matchKeysOf(schema).thresholds, spans);
  for (const [at, span] of spans.entries()) await addBlocks(transaction, span, dealt[at]!);
}

export const endMerging = ({ transaction, task }: Work): Promise<void> =>
  endMerge(transaction, task.generation, [...task.ids]);

/** The task has a span, and the batches that make it. */
export function linkMerged({ transaction, core, schema, task, onScored }: Work): Promise<void> {
  if (task.generation !== schema.generation) return dropBlocks(transaction, task);
  async function findBlocks(neighbourhood: Neighbourhood): Promise<void> {
    for await (const numbers of takeBlocks(transaction, task)) addDealt(neighbourhood, numbers);
  }
  return linkSpans(transaction, core, schema, [task], [...task.ids], findBlocks, onScored);
}

export async function linkByLookup({ transaction, core, schema, task }: Work): Promise<void> {
  if (task.generation !== schema.generation) return;
  await linkSpans(transaction, core, schema, [task], [...task.ids], lookUpBlocks(transaction, schema));
}
